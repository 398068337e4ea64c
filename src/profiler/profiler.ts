// Starting and stopping a profile, for all the threads of a heap.

import { describe, hasCode, WeftError } from '../errors.js';
import type { Heap } from '../heap.js';
import { type Ledger, LEDGER_BYTES } from '../heap/profiling/ledger.js';
import { Beacon, ledgerOf, sharedTime } from '../heap/profiling/recorder.js';
import { ALIVE } from '../heap/store.js';
import { transactionsOf } from '../heap/registry.js';
import type { Transactions } from '../heap/transactions.js';
import { Form } from '../kernel/abi.js';
import { hotSpotsOf } from './hot-spots.js';
import { readLedger } from './reading.js';
import { printable } from './table.js';
import { textOf } from './text.js';
import { traceOf } from './trace.js';
import type { Profile, Profiler } from './types.js';

const KiB = 1024;

/** Has every thread of the heap record the attempts that it loses. It replaces any profiler that is running. */
export function startProfiler(heap: Heap): Profiler {
  const transactions = transactionsOf(heap);
  if (transactions === undefined) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `startProfiler takes a Heap, not ${describe(heap)}. For a GpuHeap, call its profile method.`,
    );
  }
  if (transactions.isRunning()) {
    throw new WeftError('IN_TRANSACTION', 'A profiler cannot start inside a transaction. Start it before.');
  }
  const { beacon, kernel } = transactions;
  const ledger = openLedger(transactions);
  const number = announce(transactions, ledger);
  const [start, commitsBefore] = [performance.now(), kernel.commits()];
  let last: Profile | undefined;

  function read(): Profile {
    if (last) return last;
    const reading = readLedger(ledger);
    if (Atomics.load(beacon, Beacon.LastNumber) !== number) {
      throw new WeftError(
        'CLOSED',
        'A later profiler of this heap has replaced this one. Read that one instead.',
      );
    }
    const figures = {
      elapsedMs: performance.now() - start,
      commits: kernel.commits() - commitsBefore,
      lostAttempts: reading.lostAttempts,
      wastedMs: reading.wastedMs,
      hotSpots: hotSpotsOf(reading),
    };
    return printable(figures, () => textOf(figures), { trace: () => traceOf(reading, sharedTime(start)) });
  }

  function stop(): Profile {
    Atomics.compareExchange(beacon, Beacon.Running, number, 0);
    return (last = read());
  }

  return { read, stop };
}

function openLedger(transactions: Transactions): Ledger {
  const { beacon, kernel, store } = transactions;
  if (Atomics.load(beacon, Beacon.LedgerAddress) !== 0) return ledgerOf(transactions);
  try {
    const [object, address] = housekeep(transactions, () => {
      const created = store.create(Form.OneCell, LEDGER_BYTES, ALIVE);
      return [created, store.startOf(created, LEDGER_BYTES)];
    });
    if (Atomics.compareExchange(beacon, Beacon.LedgerAddress, 0, address) !== 0) {
      housekeep(transactions, () => kernel.freeObject(object));
    }
  } catch (cause) {
    if (!hasCode(cause, 'HEAP_FULL')) throw cause;
    throw new WeftError(
      'HEAP_FULL',
      `The heap has no room for the profiler's ${Math.ceil(LEDGER_BYTES / KiB)} KiB. Start it earlier, or raise maxBytes.`,
      { cause },
    );
  }
  return ledgerOf(transactions);
}

/** Returns the profile's number. The drop of nothing sends each thread down a slow path, where it finds the beacon. */
function announce(transactions: Transactions, ledger: Ledger): number {
  const { beacon, kernel } = transactions;
  const number = Atomics.add(beacon, Beacon.LastNumber, 1) + 1;
  Atomics.store(beacon, Beacon.Running, 0);
  ledger.words.fill(0n);
  Atomics.store(beacon, Beacon.Running, number);
  try {
    housekeep(transactions, () => {
      transactions.revokePasses();
      kernel.announceDrop();
    });
  } catch (error) {
    Atomics.compareExchange(beacon, Beacon.Running, number, 0);
    throw error;
  }
  Atomics.store(beacon, Beacon.Announced, number);
  // This thread has no drop left to expect.
  transactions.recorder = null;
  transactions.followProfile();
  return number;
}

function housekeep<T>(transactions: Transactions, body: () => T): T {
  const result = transactions.atomic(body);
  transactions.kernel.discountCommit();
  return result;
}
