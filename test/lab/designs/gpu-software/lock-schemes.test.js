// Algorithm 1 of GPU-STM. The deadlock of scheme 1 and the livelock of scheme 3 are in machine/simt-lockstep.test.js.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cyclesOf, gpuWith } from '../../machine/simt-support.js';

/** Has two warps pass through a critical section, and returns who entered it, with the lanes that were active then. */
function entriesUnder(scheme) {
  const gpu = gpuWith(64, { patience: 100_000 });
  const [lock, count] = [gpu.allocate('lock', 1), gpu.allocate('count', 1)];
  const entries = [];
  cyclesOf(gpu, (lane) =>
    scheme(lane, lock, function* () {
      entries.push({ warp: lane.warp, index: lane.index, active: yield lane.ballot(true) });
      yield lane.store(count, (yield lane.load(count)) + 1);
      yield lane.store(lock, 0);
    }),
  );
  assert.equal(gpu.words.peek(count), 64);
  return { entries, ...gpu.counters() };
}

const LANES = Array.from({ length: 32 }, (_, index) => index);

test("scheme 2 frees scheme 1's spin lock of deadlock, by running one lane of a warp at a time", () => {
  const { entries, instructions, laneOperations } = entriesUnder(function* (lane, lock, critical) {
    for (const turn of LANES) {
      yield* lane.when(lane.index === turn, function* () {
        yield* lane.loop(function* () {
          return (yield lane.cas(lock, 0, 1)) !== 0;
        });
        yield* critical();
      });
    }
  });
  for (const warp of [0, 1]) {
    assert.deepEqual(
      entries.filter((entry) => entry.warp === warp).map(({ index }) => index),
      LANES,
    );
  }
  assert.equal(laneOperations, instructions);
});

test('scheme 3 works with one lock: all lanes try together, and the winner goes on alone', () => {
  const { entries, instructions, laneOperations } = entriesUnder((lane, lock, critical) =>
    lane.loop(function* () {
      const isTaken = (yield lane.cas(lock, 0, 1)) === 0;
      yield* lane.when(isTaken, critical);
      return !isTaken;
    }),
  );
  assert.ok(entries.every(({ index, active }) => active === 2 ** index));
  assert.ok(laneOperations > instructions);
});
