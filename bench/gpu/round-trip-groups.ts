// What it costs to run a batch on a threads' heap: against arrays that stay on the GPU, and against staying on a thread.

import { Heap, type SharedArray } from 'weft-stm';
import { type Batch, GpuHeap } from 'weft-stm/gpu';
import { bank, checkAccounts, OPENING_BALANCE } from '../../examples/workloads/bank.js';
import { checkRun } from '../../examples/workloads/workload.js';
import type { Case, Group } from '../harness/suite.js';
import { hardware, sharedDevice } from './device.js';
import { countReadings, rateReading } from './figures.js';
import { LARGE_BANK, SMALL_BANK } from './sizes.js';
import { medianSeconds } from './timing.js';
import { WorkloadCase } from './workload-case.js';

type Bank = ReturnType<typeof bank>;

const ON_GPU = "the GPU's own arrays";
const ROUND_TRIP = "a threads' heap";
const ON_THREAD = 'one thread, no GPU';
const LARGE_BATCH = 262_144;
const SMALL_BATCH = 1024;

/** A bank in a threads' heap. */
class SharedBank {
  readonly heap = Heap.create();
  readonly balance: SharedArray<'i32'>;

  constructor(readonly workload: Bank) {
    this.balance = this.heap.array('balance', 'i32', workload.arrays.balance.length);
    this.reopen();
  }

  /** Puts the opening balances back, and gives those that it found. */
  reopen(): { balance: Int32Array } {
    const found = this.balance.slice();
    found.forEach(
      (value, account) => value === OPENING_BALANCE || this.balance.set(account, OPENING_BALANCE),
    );
    return { balance: found };
  }
}

/** Times the snapshot, the upload, the run, the read-back and the commit. */
function roundTripCase(make: () => Bank): Case {
  let loaded: { shared: SharedBank; gpu: GpuHeap; batches: Batch[] } | undefined;
  return {
    name: ROUND_TRIP,
    async prepare() {
      const device = await sharedDevice();
      const shared = new SharedBank(make());
      const gpu = await GpuHeap.create(device, { arrays: { balance: shared.balance } });
      loaded = { shared, gpu, batches: await shared.workload.batches(gpu) };
      await this.run(0);
    },
    async run(seconds) {
      const { shared, gpu, batches } = loaded as NonNullable<typeof loaded>;
      const { count } = shared.workload;
      let counts: ReturnType<typeof countReadings> = [];
      const taken = await medianSeconds(
        seconds,
        () => gpu.run(batches),
        async (outcome) => {
          counts = countReadings(ROUND_TRIP, count, outcome.stats);
          checkRun(shared.workload, outcome, shared.reopen());
        },
      );
      return [rateReading(ROUND_TRIP, count, taken), ...counts];
    },
    release() {
      loaded?.gpu.destroy();
      loaded?.shared.heap.close();
      loaded = undefined;
    },
  };
}

/** Each transfer is an atomic block of its own. */
function threadCase(make: () => Bank): Case {
  let loaded: SharedBank | undefined;
  return {
    name: ON_THREAD,
    async prepare() {
      // With no adapter there is nothing to compare it with.
      await sharedDevice();
      loaded = new SharedBank(make());
      await this.run(0);
    },
    async run(seconds) {
      const shared = loaded as SharedBank;
      const taken = await medianSeconds(
        seconds,
        async () => transferAll(shared),
        async () => checkAccounts(shared.reopen()),
      );
      return [rateReading(ON_THREAD, shared.workload.count, taken)];
    },
    release() {
      loaded?.heap.close();
      loaded = undefined;
    },
  };
}

function transferAll({ heap, balance, workload }: SharedBank): void {
  const { src, dst, amount } = workload.transfers;
  for (let index = 0; index < src.length; index++) {
    heap.atomic(() => {
      const have = balance.get(src[index]);
      if (have < amount[index]) return;
      balance.set(src[index], have - amount[index]);
      balance.set(dst[index], balance.get(dst[index]) + amount[index]);
    });
  }
}

function group(accounts: number, count: number): Group {
  const make = (): Bank => bank({ accounts, count });
  const size = `${count.toLocaleString('en-US')} transfers on ${accounts.toLocaleString('en-US')} accounts`;
  return {
    name: `gpu-round-trip-${accounts}-${count}`,
    title: `The round trip: ${size}`,
    repeats: 3,
    hardware,
    cases: [new WorkloadCase(ON_GPU, make), roundTripCase(make), threadCase(make)],
    rows: [{ title: `${ROUND_TRIP} / ${ON_GPU}, ${size}`, figure: ROUND_TRIP, against: [ON_GPU] }],
  };
}

/** The first has little to copy and commit, the second much of both, and the third much to copy for little work. */
export const ROUND_TRIP_GROUPS: readonly Group[] = [
  group(SMALL_BANK, LARGE_BATCH),
  group(LARGE_BANK, LARGE_BATCH),
  group(LARGE_BANK, SMALL_BATCH),
];
