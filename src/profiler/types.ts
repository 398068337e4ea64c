// The public types of weft-stm/profiler.

import type { SharedKey } from '../collections/interfaces.js';

/** A place at which attempts were lost. docs/profiler.md describes each part. */
export interface HotSpot {
  /** Null for the parts `'names'` and `'unknown'`. */
  readonly container: string | null;
  readonly part:
    | 'index'
    | 'key'
    | 'value'
    | 'size'
    | 'head'
    | 'tail'
    | 'contents'
    | 'structure'
    | 'elsewhere'
    | 'names'
    | 'unknown';
  /** For the parts `'index'` and `'key'`. */
  readonly key?: SharedKey;
  readonly lostAttempts: number;
  readonly wastedMs: number;
  /** What usually helps, in words that may change. */
  readonly remedy: string;
}

/** What all the threads of a heap lost to conflicts while a profiler ran. */
export interface Profile {
  readonly elapsedMs: number;
  readonly commits: number;
  readonly lostAttempts: number;
  /** The time that the lost attempts took, summed over the threads. */
  readonly wastedMs: number;
  /** The most wasteful first. */
  readonly hotSpots: readonly HotSpot[];
  /** A table for a terminal. */
  toString(): string;
  /** The latest lost attempts, as JSON that Perfetto opens. */
  trace(): string;
}

export interface Profiler {
  /** The profile so far. */
  read(): Profile;
  /** Ends the profile on all threads. Later calls give the same one again. */
  stop(): Profile;
}
