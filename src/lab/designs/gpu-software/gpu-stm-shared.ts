// GPU-STM's options, and what the threads of every variant share.

import type { Steps } from '../../machine/operation.js';
import type { Collective, Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Options, ValuesOf } from '../../options.js';
import type { DesignContext } from '../../run/design.js';
import { COVERAGE_OPTIONS, type Heap } from './heap.js';
import type { LogSpace } from '../parts/logs.js';

export const GPU_STM_OPTIONS = {
  stmVariant: {
    default: 'adaptive',
    choices: ['value-only', 'timestamp-only', 'hierarchical', 'backoff', 'adaptive'],
    help: 'How it validates, and how it keeps the lanes of a warp from livelock',
  },
  versionLocks: { default: 2 ** 20, min: 1, help: 'The most locks in the global table' },
  ...COVERAGE_OPTIONS,
  // One register says which buckets are in use.
  lockBuckets: { default: 32, min: 1, max: 32, help: "Buckets in a transaction's table of its locks" },
  lockAttempts: { default: 0, help: 'A commit aborts after so many tries for its locks, or never if 0' },
  compareBeforeLocking: {
    default: true,
    help: 'Whether a commit compares values before each try for its locks',
  },
  printed: {
    default: false,
    help: 'Leaves out the pause that keeps two warps of the backoff variant from livelock',
  },
} as const satisfies Options;

export interface GpuStm {
  readonly context: DesignContext<ValuesOf<typeof GPU_STM_OPTIONS>, Simt>;
  readonly heap: Heap;
  /** The address of the global clock. */
  readonly clock: number;
  readonly spaces: Readonly<Record<'reads' | 'writes' | 'buckets' | 'locks', LogSpace>>;
  readonly setLockBit: Collective;
}

// A lock is a version above one bit, which is set while it is held.
export const isHeld = (word: number): boolean => word % 2 === 1;
export const versionIn = (word: number): number => Math.floor(word / 2);
export const freeAt = (version: number): number => 2 * version;

/** Spins until the lock is free, and gives its word. Only commits hold locks, so no lane of this warp is the holder. */
export function* whenFree(lane: Lane, address: number): Steps<number> {
  let word = yield lane.load(address);
  while (isHeld(word)) word = yield lane.waitWhile(address, word);
  return word;
}
