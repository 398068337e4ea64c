// A multiprocessor whose threads advance one operation at a time, in an order that a scheduler chooses. Memory is
// sequentially consistent. Each thread has a clock, which an operation advances by what the caches say that it costs.

import { Random, Stream } from '../../random.js';
import type { Machine, Stall } from '../machine.js';
import { Memory } from '../memory.js';
import { Kind, type Operation, type Steps } from '../operation.js';
import { Caches } from './caches.js';
import { CpuThread } from './cpu-thread.js';
import type { CpuOptions } from './options.js';
import { NOBODY, randomScheduler, type Readiness, type Scheduler, timedScheduler } from './schedulers.js';

const WORD_BYTES = 8;
const NOWHERE = -1;

/** Simulated hardware that sees each load, store, compare-and-swap, add and wait first. */
export interface Interceptor {
  /** Returns the operation's result to take it over, or `undefined` to let the machine do it. */
  intercept(thread: number, operation: Operation): number | undefined;
}

interface Context {
  readonly core: number;
  clock: number;
  /** The address that it spins on. */
  waitsOn: number;
  paused: boolean;
  /** What to throw into it, in place of its next operation. */
  interruption: object | null;
  /** The count of operations when it last ran. */
  ranAt: number;
}

export class Cpu implements Machine, Readiness {
  readonly threads: readonly CpuThread[];
  readonly memory: Memory;
  readonly lineWords: number;
  /** More would multiply the schedules of an exhaustive search. */
  readonly finalReaders = 1;
  readonly readyAt: Float64Array;
  scheduler: Scheduler;
  interceptor: Interceptor | null = null;
  operations = 0;
  readonly #contexts: readonly Context[];
  readonly #caches: Caches;
  readonly #lineShift: number;
  #waiting = 0;
  #progressAt = 0;
  /** When the operation that is being done started. */
  #now = 0;

  constructor(
    threads: number,
    seed: number,
    readonly options: CpuOptions,
  ) {
    this.threads = Array.from(
      { length: threads },
      (_, id) => new CpuThread(id, new Random(seed, Stream.Thread, id)),
    );
    this.#contexts = this.threads.map(({ id }) => ({
      core: id % options.cores,
      clock: 0,
      waitsOn: NOWHERE,
      paused: false,
      interruption: null,
      ranAt: 0,
    }));
    this.readyAt = new Float64Array(threads).fill(Infinity);
    this.lineWords = options.lineBytes / WORD_BYTES;
    this.#lineShift = 31 - Math.clz32(this.lineWords);
    this.memory = new Memory(this.lineWords);
    this.#caches = new Caches(options);
    const schedulerOf = options.scheduler === 'timed' ? timedScheduler : randomScheduler;
    this.scheduler = schedulerOf(new Random(seed, Stream.Scheduler));
  }

  get cycles(): number {
    return Math.max(...this.#contexts.map(({ clock }) => clock));
  }

  allocate(name: string, words: number): number {
    return this.memory.allocate(name, words);
  }

  counters(): Record<string, number> {
    return { cacheMisses: this.#caches.misses, lineTransfers: this.#caches.transfers };
  }

  noteProgress(): void {
    this.#progressAt = this.operations;
  }

  run(programs: readonly Steps<unknown>[]): Stall | null {
    programs.forEach((program, thread) => this.start(thread, program));
    for (let thread = NOBODY; (thread = this.scheduler(this, thread)) !== NOBODY;) {
      this.step(thread);
      if (this.operations - this.#progressAt > this.options.patience) return this.#livelock();
    }
    return this.#waiting > 0 ? this.#deadlock() : null;
  }

  /** Takes a program as far as its first operation. */
  start(thread: number, program: Steps<unknown>): void {
    this.threads[thread].program = program;
    this.#advance(thread, 0, null);
  }

  /** Does one operation of a thread that is ready. */
  step(thread: number): void {
    const context = this.#contexts[thread];
    this.#now = context.clock;
    context.ranAt = ++this.operations;
    context.paused = false;
    const result = context.interruption === null ? this.#execute(thread, context) : 0;
    const { interruption } = context;
    context.interruption = null;
    if (interruption !== null || context.waitsOn === NOWHERE) this.#advance(thread, result, interruption);
  }

  hasPaused(thread: number): boolean {
    return this.#contexts[thread].paused;
  }

  isLocal(thread: number): boolean {
    return this.threads[thread].operation.kind >= Kind.Fence;
  }

  isFinished(thread: number): boolean {
    return this.threads[thread].program === null;
  }

  /** What the thread spins on, if it does. */
  describeWait(thread: number): string | null {
    const { waitsOn } = this.#contexts[thread];
    return waitsOn === NOWHERE
      ? null
      : `${this.memory.describe(waitsOn)} to change from ${this.memory.read(waitsOn)}`;
  }

  /** Lets a thread go on that has parked, or makes one that spins look again. */
  wake(thread: number): void {
    const context = this.#contexts[thread];
    if (this.isFinished(thread) || this.readyAt[thread] !== Infinity) return;
    if (context.waitsOn !== NOWHERE) this.#waiting--;
    context.waitsOn = NOWHERE;
    this.readyAt[thread] = context.clock = Math.max(context.clock, this.#now);
  }

  // What simulated hardware is made from.

  clockOf(thread: number): number {
    return this.#contexts[thread].clock;
  }

  coreOf(thread: number): number {
    return this.#contexts[thread].core;
  }

  lineOf(address: number): number {
    return address >> this.#lineShift;
  }

  /** Advances the thread's clock by the cost of an access. */
  charge(thread: number, address: number, writes: boolean): void {
    const context = this.#contexts[thread];
    context.clock = this.#caches.access(context.core, this.lineOf(address), writes, context.clock);
  }

  delay(thread: number, cycles: number): void {
    this.#contexts[thread].clock += cycles;
  }

  /** Changes a word at no cost, and wakes those who spin on it. */
  poke(address: number, value: number): void {
    this.memory.write(address, value);
    if (this.#waiting === 0) return;
    for (let thread = 0; thread < this.#contexts.length; thread++) {
      if (this.#contexts[thread].waitsOn === address) this.wake(thread);
    }
  }

  /** Throws `error` into the thread: in place of its next operation, or of the result of the one that it is in. */
  interrupt(thread: number, error: object): void {
    this.#contexts[thread].interruption ??= error;
    this.wake(thread);
  }

  #advance(id: number, result: number, interruption: object | null): void {
    const thread = this.threads[id];
    thread.resume(result, interruption);
    const stops = thread.program === null || thread.operation.kind === Kind.Park;
    this.readyAt[id] = stops ? Infinity : this.#contexts[id].clock;
  }

  #execute(thread: number, context: Context): number {
    const { operation } = this.threads[thread];
    const { kind, address, value } = operation;
    if (kind >= Kind.Special) {
      context.clock += kind === Kind.Fence ? this.options.fenceCycles : value;
      context.paused = kind === Kind.Pause;
      return kind === Kind.Special ? (operation.action as () => number)() : 0;
    }
    this.memory.check(address);
    const intercepted = this.interceptor?.intercept(thread, operation);
    if (intercepted !== undefined || context.interruption !== null) return intercepted ?? 0;
    const old = this.memory.read(address);
    this.charge(thread, address, kind !== Kind.Load && kind !== Kind.WaitWhile);
    if (kind === Kind.Store) {
      this.poke(address, value);
    } else if (kind === Kind.Cas || kind === Kind.Add) {
      context.clock += this.options.fenceCycles;
      if (kind === Kind.Add) this.poke(address, old + value);
      else if (old === operation.expected) this.poke(address, value);
    } else if (kind === Kind.WaitWhile && old === value) {
      context.waitsOn = address;
      this.readyAt[thread] = Infinity;
      this.#waiting++;
    }
    return old;
  }

  #deadlock(): Stall {
    const threads = this.threads.map(({ id }) => id).filter((id) => this.describeWait(id) !== null);
    const waits = threads.map((id) => `thread ${id} waits for ${this.describeWait(id)}`);
    return { kind: 'deadlock', threads, message: `Deadlock: ${waits.join('; ')}.` };
  }

  #livelock(): Stall {
    const { patience } = this.options;
    const since = this.operations - patience / 2;
    const threads = this.threads.map(({ id }) => id).filter((id) => this.#contexts[id].ranAt > since);
    const who = threads.length === 1 ? `thread ${threads[0]} keeps` : `threads ${threads.join(', ')} keep`;
    return {
      kind: 'livelock',
      threads,
      message: `Livelock: ${who} running, with no commit in ${patience} operations.`,
    };
  }
}
