// Votes in place of barriers: the same commits, whatever the subgroups are like.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GpuHeap } from 'weft-stm/gpu';
import { FIRST_SEED, scaled } from '../../effort.js';
import { device, newDevice } from '../support/device.js';
import { assertRejects } from '../support/heaps.js';
import { ARRAY_LENGTH } from '../support/programs.js';
import { Replay } from '../support/replay.js';
import { splitAt, wholeWorkgroup, withSubgroups } from '../support/subgroups.js';

const voting = await newDevice(['subgroups']);

/** The last can overflow the record in workgroup memory. */
const JOBS = [
  { span: 2, count: 12 },
  { span: 60, count: 97 },
  { span: 2000, count: 300 },
  { span: ARRAY_LENGTH, count: 2500 },
];

/** Replays the same programs each time, and gives their course and the shaders that ran them. */
async function replayed(on, options, rewrite = (code) => code) {
  const courses = [];
  const shaders = await withSubgroups(on, rewrite, async () => {
    const engineOptions = { window: 2500, ...options };
    const replay = await Replay.create({ engine: 'csmv', engineOptions }, FIRST_SEED, { on });
    const updates = await replay.defineGenerated('writeSkew');
    for (let pass = 0; pass < scaled(1); pass++) {
      for (const job of JOBS) {
        const { order, stats } = await replay.check(updates(job));
        courses.push({ order, attempts: stats.attempts, rounds: stats.rounds });
      }
    }
    replay.gpu.destroy();
  });
  const matching = (pattern) => shaders.filter((code) => pattern.test(code)).length;
  return {
    courses,
    shaders: { voting: matching(/enable subgroups/), waiting: matching(/Barrier\(|UniformLoad\(/) },
  };
}

const withBarriers = await replayed(device, {});

test('a device without the feature, or the option, keeps the barriers', async () => {
  assert.deepEqual(withBarriers.shaders, { voting: 0, waiting: 2 });
  assert.deepEqual(await replayed(voting, { subgroups: false }), withBarriers);
});

for (const [subgroups, rewrite] of [
  ["the adapter's subgroups"],
  ['scattered subgroups that are three quarters full', splitAt(1)],
  ['scattered subgroups that are a quarter full', splitAt(3)],
  ['subgroups as wide as their workgroups', wholeWorkgroup],
]) {
  test(`with ${subgroups} no shader has a barrier, and the same transactions commit`, async () => {
    const { courses, shaders } = await replayed(voting, {}, rewrite);
    assert.deepEqual(shaders, { voting: 2, waiting: 0 });
    assert.deepEqual(courses, withBarriers.courses);
  });
}

test('votes also serve a record in global memory, and pre-validate for noCV', async () => {
  assert.deepEqual((await replayed(voting, { placement: 'gb' })).shaders, { voting: 2, waiting: 0 });
  assert.deepEqual(await replayed(voting, { variant: 'noCV' }), {
    courses: withBarriers.courses,
    shaders: { voting: 1, waiting: 1 },
  });
});

test('the option is true or false', () =>
  assertRejects(
    'BAD_ARGUMENT',
    GpuHeap.create(device, {
      arrays: { a: new Uint32Array(1) },
      engine: 'csmv',
      engineOptions: { subgroups: 32 },
    }),
    /subgroups must be one of true, false/,
  ));
