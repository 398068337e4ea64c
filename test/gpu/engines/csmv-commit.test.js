// Who commits in which round of 'csmv'. A fixed window puts transaction `n` in slot `n` of the first round.

import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { GpuHeap } from 'weft-stm/gpu';
import { device, newDevice } from '../support/device.js';
import { column } from '../support/heaps.js';

const CELLS = 16_384;
const NONE = 0xffffffff;
/** The cells from here on are for transactions that conflict with nobody. */
const FIRST_SPARE = 1000;

/** Adds up two cells, and writes its own mark in `writes` cells from `write` on. */
const SCRIPTED = {
  args: { mark: 'u32', read0: 'u32', read1: 'u32', write: 'u32', writes: 'u32' },
  returns: 'u32',
  maxWrites: 200,
  body: `
    var sum = 0u;
    if (args.read0 != ${NONE}u) { sum += cells_get(args.read0); }
    if (args.read1 != ${NONE}u) { sum += cells_get(args.read1); }
    for (var index = 0u; index < args.writes; index++) { cells_set(args.write + index, args.mark); }
    return sum;`,
};

const heaps = [];
after(() => heaps.forEach((gpu) => gpu.destroy()));

/** Gives a function that runs `{ reads, write, writes }` scripts on zeroed cells. Script `n` has the mark `n + 1`. */
async function scriptedHeap(engineOptions, on = device) {
  const zeros = new Uint32Array(CELLS);
  const gpu = await GpuHeap.create(on, {
    arrays: { cells: zeros },
    engine: 'csmv',
    engineOptions: { window: 4200, ...engineOptions },
  });
  heaps.push(gpu);
  const transaction = await gpu.define(SCRIPTED);
  const store = GpuHeap.storeOf(gpu);
  const readClock = async () => (await store.read(store.memory, { type: 'u32', base: 0, length: 1 }))[0];

  return async (scripts) => {
    const field = (valueOf) => column(scripts.length, (index) => valueOf(scripts[index], index));
    await gpu.write('cells', zeros);
    const started = await readClock();
    const { results, order, stats } = await transaction.run({
      mark: field((_, index) => index + 1),
      read0: field(({ reads }) => reads?.[0] ?? NONE),
      read1: field(({ reads }) => reads?.[1] ?? NONE),
      write: field(({ write }) => write),
      writes: field(({ writes = 1 }) => writes),
    });
    return {
      results: [...results],
      order: [...order],
      rounds: stats.rounds,
      retries: stats.attempts - scripts.length,
      cells: await gpu.read('cells'),
      ticks: (await readClock()) - started,
    };
  };
}

function disjoint(count, writes = 1) {
  return Array.from({ length: count }, (_, index) => ({ write: FIRST_SPARE + index * writes, writes }));
}

/** `scripts` has those of some slots, and the slots between them conflict with nobody. */
function inSlots(scripts) {
  return Object.assign(disjoint(Math.max(...Object.keys(scripts)) + 1), scripts);
}

const full = await scriptedHeap({});
const noCV = await scriptedHeap({ variant: 'noCV', placement: 'ts' });
const onlyCS = await scriptedHeap({ variant: 'onlyCS' });
const global = await scriptedHeap({ placement: 'gb' });
const jvstm = await scriptedHeap({ variant: 'jvstm-gpu' });
const voting = await scriptedHeap({}, await newDevice(['subgroups']));
const WITH_SERVER = [full, voting, noCV, onlyCS, global];

function testBothPaths(name, check) {
  test(`${name}, with barriers`, () => check(full));
  test(`${name}, with votes`, () => check(voting));
}

testBothPaths('if 1 conflicts with 0 and 2 only with 1, then 0 and 2 survive pre-validation', async (run) => {
  const { order, retries, results } = await run([
    { write: 0 },
    { reads: [0], write: 1 },
    { reads: [1], write: 2 },
  ]);
  assert.deepEqual({ order, retries, results }, { order: [0, 2, 1], retries: 1, results: [0, 1, 0] });
});

testBothPaths(
  'in a chain of conflicts through a whole warp, every other transaction survives',
  async (run) => {
    const chain = Array.from({ length: 32 }, (_, index) => ({ reads: [index], write: index + 1 }));
    const { order, retries } = await run(chain);
    const withParity = (parity) => [...chain.keys()].filter((index) => index % 2 === parity);
    assert.deepEqual({ order, retries }, { order: [...withParity(0), ...withParity(1)], retries: 16 });
  },
);

testBothPaths('two conflicts with one transaction do not cancel out', async (run) => {
  const { retries, results } = await run([
    { write: 0, writes: 2 },
    { reads: [0, 1], write: 2 },
  ]);
  assert.deepEqual({ retries, results }, { retries: 1, results: [0, 2] });

  // A long footprint is compared sixteen addresses at a time, and these two are in different parts.
  const long = await run([
    { write: 15, writes: 2 },
    { write: 0, writes: 17 },
  ]);
  assert.equal(long.retries, 1);
});

test('two blind writes of one word conflict, in one warp or in two', async () => {
  for (const run of [...WITH_SERVER, jvstm]) {
    for (const slot of [1, 40]) {
      const { retries, order, cells } = await run(inSlots({ 0: { write: 0 }, [slot]: { write: 0 } }));
      assert.equal(retries, 1);
      assert.equal(cells[0], order.at(-1) + 1);
    }
  }
});

test('a write of what a lower slot only read is no conflict', async () => {
  for (const run of WITH_SERVER) {
    const { retries } = await run(
      inSlots({ 0: { reads: [0, 1], write: 2 }, 1: { write: 0 }, 40: { write: 1 } }),
    );
    assert.equal(retries, 0);
  }
});

test('pre-validation comes before the server, so a transaction may lose to one that the server refuses', async () => {
  const scripts = inSlots({ 0: { write: 0 }, 32: { reads: [0], write: 1 }, 33: { reads: [1], write: 2 } });
  const tailOf = async (run) => {
    const { order, rounds } = await run(scripts);
    return { last: order.slice(-2), rounds };
  };
  assert.deepEqual(await tailOf(full), { last: [32, 33], rounds: 3 });
  assert.deepEqual(await tailOf(noCV), { last: [32, 33], rounds: 3 });
  assert.deepEqual(await tailOf(onlyCS), { last: [33, 32], rounds: 2 });
});

test('the server finds a conflict in any cell of its record', async () => {
  // More cells than the workers hold at once, and entries of which some are not filled.
  const writers = disjoint(352, 3).map((script, index) => ({ ...script, writes: 3 - (index % 5 === 0) }));
  const written = writers.flatMap(({ write, writes }) => [write, write + 1, write + 2].slice(0, writes));
  const readers = written.map((cell, index) => ({ reads: [CELLS - 1, cell], write: 4000 + index }));
  for (const run of WITH_SERVER) {
    const { retries, results } = await run([...writers, ...readers]);
    assert.equal(retries, readers.length);
    assert.ok(results.slice(writers.length).every((sum) => sum > 0));
  }
});

test('the clock advances by one for each commit, and one for each snapshot', async () => {
  const scripts = inSlots({ 0: { write: 0 }, 5: { write: 0 }, 9: { write: 0, writes: 0 }, 99: { write: 1 } });
  for (const run of [...WITH_SERVER, jvstm]) {
    const { ticks, rounds } = await run(scripts);
    assert.deepEqual({ ticks, rounds }, { ticks: 99 + 2, rounds: 2 });
  }
});

test('once the record has overwritten an entry, the rest of the round aborts without any conflict', async () => {
  const retriesOf = async (run, count, writes) => (await run(disjoint(count, writes))).retries;
  // 'sh' has 1,360 entries of two writes. The batch that passes that number ends at 1,376.
  assert.equal(await retriesOf(full, 1376, 2), 0);
  assert.equal(await retriesOf(full, 1500, 2), 1500 - 1376);
  assert.equal(await retriesOf(voting, 1376, 2), 0);
  assert.equal(await retriesOf(voting, 1500, 2), 1500 - 1376);
  assert.equal(await retriesOf(onlyCS, 1500, 2), 1500 - 1361);
  // 'ts' has 4,080 entries, and 'gb' more than any window.
  assert.equal(await retriesOf(noCV, 4200, 2), 4200 - 4096);
  assert.equal(await retriesOf(global, 4200, 2), 0);
});

testBothPaths('write sets too wide for the record to hold a batch commit a batch a round', async (run) => {
  const { rounds, retries, cells } = await run(disjoint(70, 200));
  assert.deepEqual({ rounds, retries }, { rounds: 3, retries: 38 + 6 });
  assert.deepEqual(
    cells.subarray(FIRST_SPARE, FIRST_SPARE + 70 * 200),
    column(70 * 200, (index) => Math.floor(index / 200) + 1),
  );
});

test('unless it is fixed, the window shrinks to suit wide transactions, and so spares the record', async () => {
  const run = await scriptedHeap({ window: undefined });
  const [narrow, wide] = [await run(disjoint(832, 2)), await run(disjoint(832, 16))];
  assert.deepEqual([narrow.rounds, narrow.retries], [3, 0]);
  assert.deepEqual([wide.rounds, wide.retries], [832 / 64, 0]);
});
