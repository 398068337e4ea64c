// The ways in which each warp of the chain can wait for the one before it: Listings 9 and 11 to 13.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { AtomicLocks } from './atomic-locks.js';
import { ADD, compute } from './instructions.js';
import { type LockUnit, OFF } from './lock-unit.js';
import { NamedBarriers } from './named-barriers.js';
import { type Locks, sharedSpinLocks, votedLockBits } from './warp-locks.js';

interface Chain {
  readonly unit: LockUnit;
  /** The cell that the lane reads, and the one that it writes. */
  inputOf(lane: Lane): number;
  outputOf(lane: Lane): number;
  /** The address of new words that are only for locks. */
  allocateLocks(words: number): number;
}

interface Scheme {
  /** Before the block's barrier. */
  claim(lane: Lane): Steps<unknown>;
  /** After it: waits for the lane's input, adds its rank, and passes the sum on. */
  reduce(lane: Lane): Steps;
}

function* addRank({ unit, inputOf, outputOf }: Chain, lane: Lane): Steps {
  const input = yield lane.load(inputOf(lane));
  yield compute(lane, unit.machine, ADD);
  yield lane.store(outputOf(lane), input + lane.rank);
}

/** Each lock is a word apart from the data, for so many lanes. */
function withLockWords(chain: Chain, locks: Locks, lanesPerLock: number): Scheme {
  const { threads, options } = chain.unit.machine;
  const first = chain.allocateLocks(threads.length / lanesPerLock);
  const lockOf = (rank: number): number => first + Math.floor(rank / lanesPerLock);
  return {
    claim: (lane) => locks.lock(lane, lockOf(lane.rank)),
    *reduce(lane) {
      const producers = lockOf(lane.rank - options.warpSize);
      if (lane.warp > 0) yield* locks.lock(lane, producers);
      yield* addRank(chain, lane);
      yield* locks.unlock(lane, lockOf(lane.rank));
      if (lane.warp > 0) yield* locks.unlock(lane, producers);
    },
  };
}

function withBarriers(chain: Chain): Scheme {
  const barriers = new NamedBarriers(chain.unit.machine);
  return {
    *claim() {},
    *reduce(lane) {
      if (lane.warp > 0) yield barriers.sync(lane, lane.warp - 1);
      yield* addRank(chain, lane);
      yield barriers.arrive(lane, lane.warp);
    },
  };
}

/** The cells are their own locks, so taking one reads it and freeing one writes it. */
function withTinyLocks({ unit, inputOf, outputOf }: Chain, claim: 'tryLock' | 'waitLock'): Scheme {
  return {
    claim: (lane) => unit[claim](lane, outputOf(lane)),
    *reduce(lane) {
      const input =
        lane.warp > 0 ? yield* unit.waitLock(lane, inputOf(lane)) : yield lane.load(inputOf(lane));
      yield compute(lane, unit.machine, ADD);
      yield unit.unlock(lane, outputOf(lane), input + lane.rank);
      yield unit.unlock(lane, lane.warp > 0 ? inputOf(lane) : OFF, input);
    },
  };
}

export const SCHEMES: Readonly<Record<string, (chain: Chain) => Scheme>> = {
  'atom-lock': (chain) => withLockWords(chain, new AtomicLocks(chain.unit), 1),
  'warp-barrier': withBarriers,
  'shared-lock': (chain) =>
    withLockWords(chain, sharedSpinLocks(chain.unit), chain.unit.machine.options.warpSize),
  'tiny-lock': (chain) => withTinyLocks(chain, 'tryLock'),
  'warp-vote': (chain) =>
    withLockWords(chain, votedLockBits(chain.unit), chain.unit.machine.options.warpSize),
  'barrier-alias': (chain) => withTinyLocks(chain, 'waitLock'),
};
