import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GpuHeap } from 'weft-stm/gpu';
import { newHeap } from '../support/heaps.js';
import { device } from './support/device.js';

const COUNT = 1000;
const ids = Uint32Array.from({ length: COUNT }, (_, id) => id);
const rowsOf = ({ hotSpots }) =>
  hotSpots.map(({ array, index, reads, sets, adds }) => [array, index, reads, sets, adds]);

test('a profile names the contested indices of a batch, and no others, and changes nothing', async (t) => {
  const arrays = {
    shared: new Uint32Array(8),
    slots: new Uint32Array(COUNT),
    pairs: new Uint32Array(COUNT / 2),
  };
  const gpu = await GpuHeap.create(device, { arrays });
  t.after(() => gpu.destroy());
  const append = await gpu.define({
    args: { id: 'u32' },
    body: `
      let cursor = shared_get(3u);
      shared_set(3u, cursor + 1u);
      slots_set(cursor, shared_get(0u) + shared_get(5u) + 1u);  // a slot each; 0 is only read
      shared_add(1u, 1u);                                       // only added to
      pairs_set(args.id / 2u, 1u);
      if (args.id % 100u == 0u) { shared_add(5u, 1u); }`,
  });
  const batch = append.batch({ id: ids });

  const pending = gpu.profile([batch]);
  const later = gpu.write('shared', [COUNT], 3);
  const [profile] = await Promise.all([pending, later]);
  assert.equal(profile.transactions, COUNT);
  assert.deepEqual(rowsOf(profile), [
    ['shared', 3, 0, COUNT, 0],
    ['shared', 5, COUNT - 10, 10, 0],
    ['pairs', null, 0, COUNT, 0],
  ]);
  assert.match(
    String(profile),
    /index 3 .* use shared_add.*\n.*index 5 .* readOnly.*\n.*spread over 500 indices/,
  );
  assert.deepEqual([...(await gpu.read('shared'))], [0, 0, 0, COUNT, 0, 0, 0, 0]);
  assert.ok((await gpu.read('slots')).every((slot) => slot === 0));

  // The cursor is now out of range, so every transaction fails.
  assert.match(String(await gpu.profile([batch])), /No two of them conflict/);
  assert.deepEqual((await gpu.profile([])).hotSpots, []);
  await assert.rejects(gpu.profile(batch), { code: 'BAD_ARGUMENT', message: /^profile takes/ });
  gpu.destroy();
  await assert.rejects(gpu.profile([batch]), { code: 'CLOSED' });
});

test('on arrays that threads share, a profile starts from their values and commits nothing', async (t) => {
  const heap = newHeap(t);
  const [which, totals] = [heap.array('which', 'u32', 1), heap.array('totals', 'f32', 9)];
  const gpu = await GpuHeap.create(device, { arrays: { which, totals }, engine: 'serial' });
  t.after(() => gpu.destroy());
  const add = await gpu.define({ body: 'totals_add(which_get(0u), 0.5);', maxReads: 2, maxWrites: 1 });
  which.set(0, 7);
  const profile = await gpu.profile([add.batch({}, { count: 30 }), add.batch({}, { count: 20 })]);
  assert.deepEqual(rowsOf(profile), [['totals', 7, 0, 50, 0]]);
  assert.match(profile.hotSpots[0].remedy, /fixed point/);
  assert.equal(totals.sum(), 0);
});
