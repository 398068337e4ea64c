// The accesses of a critical section, which a lock already protects.

import { describe, WeftError } from '../../../errors.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Protocol } from '../../run/design.js';

export function checkLocks(locks: readonly number[], items: number): void {
  const stray = locks.findIndex((item) => item >>> 0 !== item || item >= items);
  if (stray >= 0) {
    throw new WeftError(
      'BAD_INDEX',
      `A transaction names the lock ${describe(locks[stray])}, and there are ${items} items.`,
    );
  }
}

/** The stores come last, so that a body that cancels has nothing to undo. They are as many as in place. */
export function underLock(lane: Lane, data: number): Protocol {
  const buffered = new Map<number, number>();
  return {
    *read(item) {
      return buffered.get(item) ?? (yield lane.load(data + item));
    },
    write: (item, version) => void buffered.set(item, version),
    *commit(attempt) {
      attempt.decide();
      for (const [item, version] of buffered) yield lane.store(data + item, version);
      buffered.clear();
    },
    abort: () => buffered.clear(),
  };
}
