// The workload's own locks in place of transactions: the baseline of Fung and others, "Hardware Transactional Memory for
// GPU Architectures" (2011), and the retry loop of its Example 2.
//
// A lane tries its locks in ascending order, and gives them back if one is taken. Whoever holds the highest lock gets
// the rest, so there is no livelock.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Warp } from '../../machine/simt/warp.js';
import { defineDesign } from '../../run/design.js';
import { lockLoop } from '../parts/lock-loop.js';
import type { Obstacle } from '../parts/obstacle.js';
import { allocatorOf, PLACEMENT_OPTIONS } from './placement.js';
import { checkLocks, underLock } from '../parts/under-lock.js';

const FREE = 0;
const HELD = 1;
/** The gate's value while a transaction that names no locks runs. Otherwise it counts those that do name some. */
const CLOSED = -1;

interface Locking {
  acquire(): Steps<Obstacle | null>;
  release(): Steps;
}

export const fineLocks = defineDesign<typeof PLACEMENT_OPTIONS, Simt>({
  id: 'fine-locks',
  summary: 'No transactions, but the locks that the workload names',
  machine: 'simt',
  guarantee: 'opacity',
  options: PLACEMENT_OPTIONS,
  create({ machine, options, items, count }) {
    const { words } = machine;
    const allocate = allocatorOf(machine, options.inScratchpad);
    const data = allocate('data', items);
    const lockWords = allocate('locks', items);
    const gate = allocate('gate', 1);

    function everything(lane: Lane): Locking {
      return {
        *acquire() {
          const value = yield lane.cas(gate, FREE, CLOSED);
          return value === FREE ? null : { address: gate, value };
        },
        *release() {
          yield lane.store(gate, FREE);
        },
      };
    }

    // They pass the gate at no cost: a program that had locks for everything would have no gate.
    function only(lane: Lane, locks: readonly number[]): Locking {
      checkLocks(locks, items);
      const addresses = [...new Set(locks)].sort((a, b) => a - b).map((item) => lockWords + item);
      const gateWord = (machine.warpOf(lane) as Warp).locate(gate);
      let held = 0;
      function* unlock(): Steps {
        while (held > 0) yield lane.store(addresses[--held], FREE);
      }
      function* lock(): Steps<Obstacle | null> {
        for (const address of addresses) {
          if ((yield lane.cas(address, FREE, HELD)) !== FREE) return { address, value: HELD };
          held++;
        }
        if (words.peek(gateWord) === CLOSED) return { address: gate, value: CLOSED };
        words.poke(gateWord, words.peek(gateWord) + 1);
        return null;
      }
      return {
        *acquire() {
          const obstacle = yield* lock();
          if (obstacle !== null) yield* unlock();
          return obstacle;
        },
        *release() {
          words.poke(gateWord, words.peek(gateWord) - 1);
          yield* unlock();
        },
      };
    }

    function* locked<T>(lane: Lane, locking: Locking, attempts: Steps<T>): Steps<T> {
      let result: T | undefined;
      function* section(): Steps {
        result = yield* attempts;
        yield lane.fence();
        yield* lane.region('unlock', locking.release(), true);
      }
      yield* lockLoop(lane, locking.acquire, section, count);
      return result as T;
    }

    return (lane) => ({
      ...underLock(lane, data),
      around: (attempts, locks) => locked(lane, locks ? only(lane, locks) : everything(lane), attempts),
    });
  },
});
