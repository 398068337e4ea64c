// The transactional memory of IBM's POWER8, as Filipe and others (section 2.2) and Issa and others (section 3)
// describe it. Conflicts are found at once, a cache line at a time:
//
//   any read of a line that another transaction has written    the writer dies, and the read sees the old value
//   a transaction's write to such a line                       the later writer dies
//   a transaction's write to a line that a plain one has read  the reader dies
//   an ordinary write to a tracked line                        every transaction that tracks it dies
//
// A rollback-only transaction tracks no reads, where the real one tracks a few. Nothing aborts for interrupts or page
// faults. Neither paper says what the instructions cost, so each costs a fence.

import { WeftError } from '../../../errors.js';
import type { Cpu, Interceptor } from '../../machine/cpu/cpu.js';
import { Kind, type Operation, type Thread } from '../../machine/operation.js';
import { Abort } from '../../run/design.js';

/** The defaults of the machine: the 8284-22A of both papers. */
export const POWER8 = { cores: 10, lineBytes: 128 } as const;

/** How many lines the threads of one core can track between them. */
export const TRACKED_LINES = 64;
export const CAPACITY = 'capacity';
const THREADS_PER_CORE = 8;

type TransactionKind = 'plain' | 'rollback-only';

/** For the reasons of aborts. */
interface Names {
  threadName(thread: number): string;
  addressName(address: number): string;
}

interface Speculation {
  readonly thread: number;
  readonly core: number;
  readonly kind: TransactionKind;
  readonly lines: number[];
  /** By address. Memory has none of them until the commit. */
  readonly writes: Map<number, number>;
  suspended: boolean;
  /** What killed it while it was suspended. It then tracks nothing. */
  failure: Abort | null;
}

/** A line has one holder that has written it, or any number that have only read it. */
interface TrackedLine {
  holders: Speculation[];
  written: boolean;
}

export class Power8 implements Interceptor {
  readonly #running: (Speculation | null)[];
  readonly #tracked = new Map<number, TrackedLine>();
  /** For each core, how many lines it tracks. */
  readonly #used: number[];

  constructor(
    private readonly cpu: Cpu,
    private readonly names: Names,
  ) {
    const { cores } = cpu.options;
    if (cpu.threads.length > cores * THREADS_PER_CORE) {
      throw new WeftError(
        'BAD_ARGUMENT',
        `A POWER8 core runs ${THREADS_PER_CORE} threads, so ${cpu.threads.length} do not fit with cores=${cores}. Set fewer threads or more cores.`,
      );
    }
    this.#running = cpu.threads.map(() => null);
    this.#used = new Array<number>(cores).fill(0);
    cpu.interceptor = this;
  }

  /** From here to the commit, any operation of the thread may throw an `Abort`, unless it is suspended. */
  begin(thread: Thread, kind: TransactionKind): Operation {
    const { id } = thread;
    return this.#instruction(thread, () => {
      const core = this.cpu.coreOf(id);
      this.#running[id] = {
        thread: id,
        core,
        kind,
        lines: [],
        writes: new Map(),
        suspended: false,
        failure: null,
      };
    });
  }

  /** Until `resume`, the thread's accesses are ordinary ones. */
  suspend(thread: Thread): Operation {
    const own = this.#running[thread.id] as Speculation;
    return this.#instruction(thread, () => void (own.suspended = true));
  }

  resume(thread: Thread): Operation {
    const own = this.#running[thread.id] as Speculation;
    return this.#instruction(thread, () => {
      own.suspended = false;
      if (own.failure !== null) this.#kill(own, own.failure);
    });
  }

  commit(thread: Thread): Operation {
    const own = this.#running[thread.id] as Speculation;
    return this.#instruction(thread, () => {
      for (const [address, value] of own.writes) this.cpu.poke(address, value);
      this.discard(thread);
    });
  }

  /** Ends the thread's transaction, if it has one. It is no operation, so that no conflict can strike before it. */
  discard(thread: Thread): void {
    const own = this.#running[thread.id];
    if (own !== null) this.#release(own);
    this.#running[thread.id] = null;
  }

  intercept(thread: number, { kind, address, value, expected }: Operation): number | undefined {
    const own = this.#running[thread];
    const buffered = own?.writes.get(address);
    const old = buffered ?? this.cpu.memory.read(address);
    const writes = kind === Kind.Store || kind === Kind.Add || (kind === Kind.Cas && old === expected);
    if (own === null || own.suspended) {
      this.#killRivals(thread, address, writes, 'non-transactional');
      if (writes) return undefined;
    } else if (writes) {
      if (this.#claim(own, address)) own.writes.set(address, kind === Kind.Add ? old + value : value);
    } else if (own.kind === 'rollback-only' || this.#hasRoom(own, address)) {
      this.#killRivals(thread, address, false, 'conflict');
      if (own.kind === 'plain') this.#track(own, address);
    }
    if (!writes && buffered === undefined) return undefined;
    this.cpu.charge(thread, address, writes);
    return old;
  }

  #instruction(thread: Thread, action: () => void): Operation {
    return thread.special(() => (action(), 0), this.cpu.options.fenceCycles);
  }

  /** Makes the transaction the line's writer, or kills it. */
  #claim(own: Speculation, address: number): boolean {
    const line = this.#tracked.get(this.cpu.lineOf(address));
    if (line?.written && line.holders[0] !== own) {
      const { threadName, addressName } = this.names;
      const reason = `it wrote ${addressName(address)}, whose line ${threadName(line.holders[0].thread)} had written and not yet committed`;
      this.#kill(own, new Abort('conflict', reason));
      return false;
    }
    if (!this.#hasRoom(own, address)) return false;
    this.#killRivals(own.thread, address, true, 'conflict');
    this.#track(own, address).written = true;
    return true;
  }

  /** Kills the transaction if its core cannot track the line. */
  #hasRoom(own: Speculation, address: number): boolean {
    if (this.#used[own.core] < TRACKED_LINES) return true;
    if (isOnCore(this.#tracked.get(this.cpu.lineOf(address)), own.core)) return true;
    const reason = `its core can track ${TRACKED_LINES} lines, of which it had ${own.lines.length}, and ${this.names.addressName(address)} needed one more`;
    this.#kill(own, new Abort(CAPACITY, reason));
    return false;
  }

  #killRivals(thread: number, address: number, writes: boolean, cause: string): void {
    const line = this.#tracked.get(this.cpu.lineOf(address));
    if (line === undefined || !(writes || line.written)) return;
    for (const holder of line.holders) {
      // A suspended transaction's own ordinary write is a conflict like any other.
      if (holder.thread === thread && !(holder.suspended && writes)) continue;
      const access = `${this.names.threadName(thread)} ${writes ? 'wrote' : 'read'} ${this.names.addressName(address)}`;
      const held = line.written ? 'written and not yet committed' : 'read';
      this.#kill(holder, new Abort(cause, `${access}, whose line it had ${held}`));
    }
  }

  #kill(victim: Speculation, abort: Abort): void {
    this.#release(victim);
    victim.failure = abort;
    if (victim.suspended) return;
    this.#running[victim.thread] = null;
    this.cpu.interrupt(victim.thread, abort);
  }

  #track(own: Speculation, address: number): TrackedLine {
    const number = this.cpu.lineOf(address);
    let line = this.#tracked.get(number);
    if (line === undefined) this.#tracked.set(number, (line = { holders: [], written: false }));
    if (line.holders.includes(own)) return line;
    if (!isOnCore(line, own.core)) this.#used[own.core]++;
    line.holders.push(own);
    own.lines.push(number);
    return line;
  }

  #release(own: Speculation): void {
    for (const number of own.lines.splice(0)) {
      const line = this.#tracked.get(number) as TrackedLine;
      // A new array, because `#killRivals` may be going through the old one.
      line.holders = line.holders.filter((holder) => holder !== own);
      if (!isOnCore(line, own.core)) this.#used[own.core]--;
      if (line.holders.length === 0) this.#tracked.delete(number);
    }
    own.writes.clear();
  }
}

function isOnCore(line: TrackedLine | undefined, core: number): boolean {
  return line !== undefined && line.holders.some((holder) => holder.core === core);
}
