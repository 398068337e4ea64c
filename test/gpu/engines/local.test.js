// What is particular to the engine. replay.test.js shows that it is right.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GpuHeap } from 'weft-stm/gpu';
import { device } from '../support/device.js';
import { assertRejects, column, INCREMENT } from '../support/heaps.js';

const ROOM = 3648;
const heapOf = (length) =>
  GpuHeap.create(device, { engine: 'local', arrays: { cells: new Int32Array(length) } });
const gpu = await heapOf(ROOM);
const increment = await gpu.define(INCREMENT);
const spin = await gpu.define({
  args: { turns: 'u32' },
  returns: 'u32',
  body: 'var x = 1u; for (var i = 0u; i < args.turns; i++) { x = x * 3u + i; } return x;',
});

test('arrays that do not fit in workgroup memory are refused, with what would', () =>
  assertRejects('TOO_LARGE', heapOf(ROOM + 1), /holds 3648 elements. These take 3712.*'auto'/));

test('the largest heap runs many rounds in one dispatch, and every word of it comes back', async () => {
  const { stats } = await increment.run({ cell: column(ROOM, (index) => index) });
  assert.deepEqual([stats.serialized, stats.readbacks], [0, 1]);
  assert.ok(stats.rounds >= ROOM / 32);
  assert.deepEqual(await gpu.read('cells'), new Int32Array(ROOM).fill(1));
});

test('a hot spot falls back on serial execution, and the rounds resume after it', async () => {
  const [hot, count] = [1000, 10_000];
  const { stats } = await increment.run({ cell: column(count, (index) => (index < hot ? 0 : index % 200)) });
  assert.ok(stats.serialized >= 0.9 * hot && stats.serialized <= 2 * hot, JSON.stringify(stats));
  assert.ok(stats.attempts <= 2 * count);
});

async function finishedAfterFrame(transaction, columns) {
  const encoder = device.createCommandEncoder();
  transaction.encode(encoder, columns, { rounds: 1 });
  device.queue.submit([encoder.finish()]);
  return (await transaction.progress()).finished;
}

test('long attempts end a dispatch, though each falls to another invocation', async () => {
  const turns = column(256, (index) => (index % 33 === 0 ? 2 ** 17 : 0));
  assert.equal(await finishedAfterFrame(spin, { turns }), 64);
  assert.equal((await spin.flush()).finished, 256);
});

test('a render loop that has fallen behind catches up in its next frame', async () => {
  const { finished } = await spin.flush();
  const turns = column(40, (index) => (index === 0 ? 2 ** 18 : 0));
  assert.equal(await finishedAfterFrame(spin, { turns }), finished + 32);
  assert.equal(await finishedAfterFrame(spin, { turns: new Uint32Array(100) }), finished + 140);
});
