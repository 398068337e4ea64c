// Channels from one thread to others of its block: a word that its producer keeps locked until it holds the value.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { AtomicLocks } from './atomic-locks.js';
import type { Attempt } from './instructions.js';
import { type LockUnit, OFF } from './lock-unit.js';

export interface Channels {
  /** The producer's first step. A barrier must follow, or a consumer could get there first. */
  claim(lane: Lane, word: number): Steps<unknown>;
  publish(lane: Lane, word: number, value: number): Steps<unknown>;
  /** One look, after which the lane holds nothing, so the producer may be of its own warp. `word` may be OFF. */
  poll(lane: Lane, word: number): Steps<Attempt>;
}

/** Listing 6. A consumer puts the value back for the others. */
export function tinyChannels(unit: LockUnit): Channels {
  return {
    claim: (lane, word) => unit.tryLock(lane, word),
    *publish(lane, word, value) {
      yield unit.unlock(lane, word, value);
    },
    *poll(lane, word) {
      const attempt = yield* unit.tryLock(lane, word);
      yield unit.unlock(lane, attempt.isTaken ? word : OFF, attempt.value);
      return attempt;
    },
  };
}

/** Listings 5 and 14. Each word's mutex lies `distance` words after it. */
export function atomicChannels(locks: AtomicLocks, distance: number): Channels {
  return {
    claim: (lane, word) => locks.lock(lane, word + distance),
    *publish(lane, word, value) {
      yield lane.store(word, value);
      yield* locks.unlock(lane, word + distance);
    },
    *poll(lane, word) {
      let value = 0;
      let isTaken = false;
      yield* lane.when(word !== OFF, function* () {
        ({ isTaken } = yield* locks.tryLock(lane, word + distance, 'exchange'));
        yield* lane.when(isTaken, function* () {
          value = yield lane.load(word);
          yield* locks.unlock(lane, word + distance);
        });
      });
      return { value, isTaken };
    },
  };
}
