// What is particular to the engine. replay.test.js shows that it is right.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GpuHeap } from 'weft-stm/gpu';
import { device } from '../support/device.js';
import { assertRejects, column } from '../support/heaps.js';

const CELLS = 4096;
const COUNT = 60;
const heapOf = (engineOptions) =>
  GpuHeap.create(device, { engine: 'delegate', engineOptions, arrays: { cells: new Uint32Array(CELLS) } });
const gpu = await heapOf({});

/** Raises `width` words that are `stride` apart. Neighbouring words have different owners, and those 8 apart the same. */
const raise = await gpu.define({
  args: { first: 'u32', width: 'u32', stride: 'u32' },
  body: /* wgsl */ `
    for (var nth = 0u; nth < args.width; nth++) {
      let cell = args.first + nth * args.stride;
      cells_set(cell, cells_get(cell) + 1u);
    }
    cells_add(${CELLS - 1}u, 1u);`,
});

async function runFresh(transaction, columns) {
  await gpu.write('cells', new Uint32Array(CELLS));
  const { stats, results, order } = await transaction.run(columns);
  return { ...stats, results, order, cells: await gpu.read('cells') };
}

/** Ten groups of words, each raised by six transactions. */
const raising = (width, stride) =>
  runFresh(raise, {
    first: column(COUNT, (index) => 65 * (index % 10)),
    width: column(COUNT, () => width),
    stride: column(COUNT, () => stride),
  });

for (const [owners, width, stride] of [
  ['one owner', 4, 8],
  ['two owners', 2, 1],
  ['two owners of several words each', 4, 4],
]) {
  test(`losers with ${owners} are served within the round, though all add to one word`, async () => {
    const { rounds, serialized, attempts, cells } = await raising(width, stride);
    assert.deepEqual([rounds, serialized, cells[65 + stride], cells[CELLS - 1]], [1, 0, 6, COUNT]);
    assert.ok(attempts >= COUNT + 50, 'the servers ran the losers again');
  });
}

test('a round takes only the steps that it uses, so those of a long run stay within 30 bits', async () => {
  const store = GpuHeap.storeOf(gpu);
  const step = async () => (await store.read(store.memory, { type: 'u32', base: 0, length: 1 }))[0];
  const before = await step();
  const { attempts } = await raising(2, 1);
  assert.ok((await step()) - before <= 2 * attempts);
});

test('a command buffer holds no more than 16 dispatches of servers', async (t) => {
  const pass = device.createCommandEncoder().beginComputePass();
  const dispatches = t.mock.method(Object.getPrototypeOf(pass), 'dispatchWorkgroupsIndirect').mock;
  await raising(2, 1);
  const perPass = new Map();
  for (const { this: recorder } of dispatches.calls) perPass.set(recorder, (perPass.get(recorder) ?? 0) + 1);
  // Two rounds, each of eight servings and five other dispatches.
  assert.equal(Math.max(...perPass.values()), 2 * (8 + 5));
});

test('a loser with three owners commits by the general path', async () => {
  const { rounds, serialized, cells } = await raising(3, 1);
  assert.ok(rounds > 1 || serialized === 50);
  assert.equal(cells[67], 6);
});

test("a request takes its private words along, and may follow the links of its server's others", async () => {
  const push = await gpu.define({
    args: { head: 'u32', node: 'u32' },
    returns: 'u32',
    body: /* wgsl */ `
      var length = 0u;
      for (var at = cells_get(args.head); at != 0u; at = cells_get(at)) { length++; }
      cells_set(args.node, cells_get(args.head));
      cells_set(args.head, args.node);
      return length;`,
  });
  const { rounds, serialized, results } = await runFresh(push, {
    head: column(COUNT, (index) => index % 10),
    node: column(COUNT, (index) => 100 + index),
  });
  assert.deepEqual([rounds, serialized], [1, 0]);
  assert.deepEqual(
    results.toSorted(),
    column(COUNT, (index) => Math.floor(index / 10)),
  );
});

test('a request that strays from its words is not served, reports no fault, and commits later', async () => {
  const claim = await gpu.define({
    args: { id: 'u32' },
    body: 'let next = cells_get(0u) + 1u; cells_set(0u, next); cells_set(next, args.id);',
  });
  const { serialized, rounds, order, cells } = await runFresh(claim, { id: column(COUNT, (index) => index) });
  assert.ok(serialized > 0 || rounds > 1);
  assert.deepEqual(cells.slice(0, COUNT + 1), Uint32Array.of(COUNT, ...order));
});

test('the number of servers is a small power of two', () =>
  assertRejects('BAD_ARGUMENT', heapOf({ servers: 3 }), /servers must be one of 1, 2, 4, 8, 16/));
