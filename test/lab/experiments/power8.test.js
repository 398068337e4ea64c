import assert from 'node:assert/strict';
import { test } from 'node:test';
import { HTM, SI_HTM } from '../../../dist/lab/experiments/power8-sweep.js';
import { measureSweeps } from '../../../dist/lab/experiments/sweep.js';
import { POWER8_EXPERIMENTS } from '../../../dist/lab/experiments/power8.js';
import { measureTiny, testFigures } from './support.js';

const MOST = { threads: 2, transactions: 1, buckets: 2, perBucket: 4, warehouses: 1, reads: 70 };

testFigures(
  POWER8_EXPERIMENTS,
  measureTiny(MOST, () => ({ l1KiB: 1, l2KiB: 1 })),
);

test('a ratio of peaks compares the best of each design, and a lead compares them at one point', async () => {
  const COMMITS = {
    first: { htm: { 2: 1, 8: 1 }, 'si-htm': { 2: 1, 8: 1 } },
    second: { htm: { 2: 20, 8: 10 }, 'si-htm': { 2: 5, 8: 60 } },
  };
  const sweeps = Object.keys(COMMITS).map((workload) => ({
    workload,
    series: { ...HTM, ...SI_HTM },
    xs: [2, 8],
    settingsAt: (threads) => ({ threads }),
  }));
  const measure = async (runs) =>
    runs.map(({ design, workload, settings }) => ({
      commits: COMMITS[workload][design][settings.threads],
      cycles: 1e6,
    }));
  const [, curves] = await measureSweeps(measure, sweeps);
  assert.equal(curves.peakRatio('SI-HTM', 'HTM'), 3);
  assert.deepEqual(
    [curves.lead('SI-HTM', 'HTM'), curves.lead('HTM', 'SI-HTM'), curves.lead('SI-HTM', 'HTM', [2])],
    [6, 4, 0.25],
  );
  assert.deepEqual(
    curves.chart('HTM').points.map(({ y }) => y),
    [1, 1, 0.25, 6],
  );
});
