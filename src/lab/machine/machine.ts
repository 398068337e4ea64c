// What a run needs of a machine, whatever its kind.

import type { Options, Settings } from '../options.js';
import type { Steps, Thread } from './operation.js';

export type MachineId = 'cpu' | 'simt';

/** Why a run could not finish. */
export interface Stall {
  readonly kind: 'deadlock' | 'livelock';
  readonly threads: readonly number[];
  readonly message: string;
}

export interface Machine {
  readonly threads: readonly Thread[];
  /** How many words a cache line holds. */
  readonly lineWords: number;
  /** @internal How many threads should share the reading of a run's final state. */
  readonly finalReaders: number;
  /** @internal */
  readonly cycles: number;
  /** @internal */
  readonly operations: number;
  /** Returns the address of new words, all zero, that start a cache line. Reports of deadlock use the name. */
  allocate(name: string, words: number): number;
  /** @internal Runs a program on each of the first threads, to the end. It can be called again. */
  run(programs: readonly Steps<unknown>[]): Stall | null;
  /** @internal Call when useful work has been done. A long time with none is livelock. */
  noteProgress(): void;
  /** @internal Counts of the machine's own events. */
  counters(): Record<string, number>;
}

/** A machine that is driven from outside, one thread at a time. Threads `park` until they are wanted. */
export interface Script {
  readonly machine: Machine;
  start(programs: readonly Steps<unknown>[]): void;
  isFinished(thread: number): boolean;
  unpark(thread: number): void;
  /** Runs the thread until it pauses, reaches the `mark` or cannot go on. True if that may have let others go on. */
  proceed(thread: number, mark: () => string | undefined): boolean;
  isAt(thread: number, mark: string | undefined): boolean;
  /** What it spins on, if it does. */
  describeWait(thread: number): string | null;
}

export interface MachineKind {
  readonly options: Options;
  /** Its own defaults for the options of the run. */
  readonly defaults?: Settings;
  /** How many threads it may have. */
  readonly mostThreads: number;
  create(threads: number, seed: number, settings: Settings): Machine;
  /** A machine on which no two threads are in lockstep. */
  script(threads: number, seed: number, settings: Settings): Script;
}
