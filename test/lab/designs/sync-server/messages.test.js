import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LeaderAndFollowers, Peers } from '../../../../dist/lab/designs/sync-server/receivers.js';
import { Ring } from '../../../../dist/lab/designs/sync-server/ring.js';
import { Sender } from '../../../../dist/lab/designs/sync-server/sender.js';
import { Staging } from '../../../../dist/lab/designs/sync-server/staging.js';
import { Team } from '../../../../dist/lab/designs/sync-server/team.js';
import { cyclesOf, gpuWith } from '../../machine/simt-support.js';

const SHAPE = { messageWords: 1, maskBits: 4 };

/** The figures' machine: warps of four lanes, and four bits to a word. */
function setUp(threads, entries) {
  const gpu = gpuWith(threads, { warpSize: 4 });
  const newRing = () => new Ring((words) => gpu.allocate('ring', words), { ...SHAPE, entries });
  const counts = { ringReservations: 0, consumptionReads: 0 };
  const { words } = gpu;
  return {
    gpu,
    words,
    newRing,
    ring: newRing(),
    counts,
    count: (name) => counts[name]++,
    scratchpad: (size) => gpu.allocateScratchpad(size),
    setValid(ring, indices) {
      for (const index of indices)
        words.poke(ring.maskOf(index), words.peek(ring.maskOf(index)) + ring.bitOf(index));
    },
  };
}

const upTo = (length) => Array.from({ length }, (_, index) => index);

/** Runs a receiver on slots that hold their own numbers, until it has handled `valid`'s first `expected`. */
function receive({ gpu, ring, setValid }, receiver, valid, expected) {
  cyclesOf(gpu, function* (lane) {
    if (lane.id === 0) for (const index of valid) yield* ring.write(lane, index, [index]);
  });
  setValid(ring, valid);
  const closed = gpu.allocate('closed', 1);
  const byWarp = [];
  function* handle(lane, [slot]) {
    (byWarp[lane.warp] ??= []).push(slot);
    if (byWarp.flat().length === expected) yield lane.store(closed, 1);
  }
  cyclesOf(gpu, (lane) => receiver.run(lane, lane.warp, { ring, closed, handle }));
  return byWarp.filter(Boolean);
}

test('Figure 2a: a send passes a slot that is reserved and unwritten', () => {
  const { gpu, ring, words, count, setValid } = setUp(1, 4);
  words.poke(ring.reserved, 2);
  setValid(ring, [0]);
  let message;
  cyclesOf(gpu, function* (lane) {
    yield* new Sender([ring], null, count).send(lane, 0, [77]);
    message = yield* ring.read(lane, 2);
  });
  assert.deepEqual([message, words.peek(ring.reserved), words.peek(ring.maskOf(0))], [[77], 3, 0b0101]);
});

test('Figure 2b: the basic receiver takes slot 0, clears its bit and frees it', () => {
  const stage = setUp(4, 4);
  const { ring, words } = stage;
  assert.deepEqual(receive(stage, new Peers(stage.scratchpad, 1), [0, 2], 1), [[0]]);
  assert.deepEqual([words.peek(ring.maskOf(0)), words.peek(ring.consumed)], [0b0100, 1]);
});

test('Figure 3: the leader finds 13 messages in a row, and none from the new head', () => {
  const { gpu, ring, setValid } = setUp(4, 16);
  setValid(ring, [...upTo(13), 14]);
  const runs = [];
  cyclesOf(gpu, function* (lane) {
    const team = yield* Team.of(lane);
    for (const head of [0, 6, 13]) {
      const run = yield* ring.validRun(team, head, yield* ring.loadMasks(team, head));
      (runs[lane.index] ??= []).push(run);
    }
  });
  assert.deepEqual(runs, Array(4).fill([13, 7, 0]));
});

test('Figure 3: four followers get 4, 4, 4 and 1 of them, and nothing is freed yet', () => {
  const stage = setUp(20, 64);
  const ranges = receive(stage, new LeaderAndFollowers(stage.scratchpad, 4), [...upTo(13), 14], 13);
  assert.deepEqual(ranges, [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11], [12]]);
  assert.equal(stage.words.peek(stage.ring.consumed), 0);
});

test('the leader frees whole batches, one behind those that it assigns', () => {
  const stage = setUp(8, 16);
  const { ring, words } = stage;
  assert.deepEqual(receive(stage, new LeaderAndFollowers(stage.scratchpad, 1), upTo(13), 13), [upTo(13)]);
  assert.equal(words.peek(ring.consumed), 8);
  assert.deepEqual(
    [0, 4, 8, 12].map((index) => words.peek(ring.maskOf(index))),
    [0, 0, 0b1111, 0b0001],
  );
});

for (const [index, refreshes] of [
  [12, 0],
  [13, 0],
  [14, 1],
  [15, 1],
]) {
  test(`Figure 5: with 6 cached, index ${index} of a ring of 8 reads the counter ${refreshes} times`, () => {
    const { gpu, ring, words, count, counts, scratchpad } = setUp(1, 8);
    const copy = scratchpad(1);
    words.poke(ring.reserved, index);
    words.poke(ring.consumed, 10);
    let cached;
    cyclesOf(gpu, function* (lane) {
      yield lane.store(copy, 6);
      yield* new Sender([ring], copy, count).send(lane, 0, [1]);
      cached = yield lane.load(copy);
    });
    assert.deepEqual([counts.consumptionReads, cached], [refreshes, refreshes === 0 ? 6 : 10]);
  });
}

test('staged messages leave when the rotation reaches their buffer, with one reservation', () => {
  const { gpu, newRing, words, count, counts, scratchpad } = setUp(4, 64);
  const rings = [newRing(), newRing(), newRing()];
  const staging = new Staging(scratchpad, { ...SHAPE, entries: 16 }, new Sender(rings, null, count));
  const sent = [];
  cyclesOf(gpu, function* (lane) {
    for (let turn = 0; turn < 3; turn++) {
      yield* staging.send(lane, 2, [turn], false);
      sent[turn] = words.peek(rings[2].reserved);
    }
  });
  assert.deepEqual([sent, counts.ringReservations], [[0, 0, 12], 1]);
});
