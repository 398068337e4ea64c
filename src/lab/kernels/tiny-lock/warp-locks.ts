// Locks that a whole warp takes and frees as one.

import type { Steps } from '../../machine/operation.js';
import type { Collective, Lane } from '../../machine/simt/lane.js';
import { AtomicLocks } from './atomic-locks.js';
import { compute, retry } from './instructions.js';
import { type LockUnit, OFF } from './lock-unit.js';

/** Reading the lane's index, and comparing it with 0. */
const ELECT = 2;

export interface Locks {
  lock(lane: Lane, word: number): Steps<unknown>;
  unlock(lane: Lane, word: number): Steps<unknown>;
}

/** Lane 0 works an atomic spin lock for the rest. */
export function sharedSpinLocks(unit: LockUnit): Locks {
  const locks = new AtomicLocks(unit);
  function* byFirstLane(lane: Lane, steps: () => Steps): Steps {
    yield compute(lane, unit.machine, ELECT);
    yield* lane.when(lane.index === 0, steps);
  }
  return {
    lock: (lane, word) => byFirstLane(lane, () => locks.lock(lane, word)),
    unlock: (lane, word) => byFirstLane(lane, () => locks.unlock(lane, word)),
  };
}

/** Listing 9: all the lanes try for one bit, and vote on whether any has it. Lane 0 frees it, and so clears the word. */
export function votedLockBits(unit: LockUnit): Locks {
  const { machine } = unit;
  // Unlike a ballot, this serves warps of more than 32 lanes.
  const voteAny: Collective = ({ lanes, finish }) => {
    const result = Number(lanes.some(({ operation }) => operation.value === 1));
    for (const lane of lanes) lane.result = result;
    finish(machine.cycles + machine.options.aluCycles, 'compute');
  };
  return {
    lock: (lane, word) =>
      retry(lane, machine, function* () {
        const { value, isTaken } = yield* unit.tryLock(lane, word);
        return { value, isTaken: (yield lane.together(voteAny, Number(isTaken))) === 1 };
      }),
    *unlock(lane, word) {
      yield compute(lane, machine, ELECT);
      yield unit.unlock(lane, lane.index === 0 ? word : OFF, 0);
    },
  };
}
