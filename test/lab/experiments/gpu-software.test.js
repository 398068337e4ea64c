import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, simulate, workloadNamed } from 'weft-stm/lab';
import { GPU_SOFTWARE_EXPERIMENTS } from '../../../dist/lab/experiments/gpu-software.js';

const MOST = {
  threads: 3,
  transactions: 1,
  words: 16,
  side: 4,
  inserts: 1,
  buckets: 4,
  accounts: 8,
  transferAccounts: 2,
  auditAccounts: 2,
};
const measured = new Map();

/** The experiment's own run, cut down to a few milliseconds. Many then coincide. */
function measureTiny({ design, workload, settings }) {
  const small = { ...settings };
  for (const name in MOST) if (name in small) small[name] = Math.min(small[name], MOST[name]);
  const key = JSON.stringify([design, workload, small]);
  if (!measured.has(key))
    measured.set(key, simulate(designNamed(design), workloadNamed(workload), { settings: small }));
  assert.deepEqual(measured.get(key).problems, [], key);
  return measured.get(key);
}

for (const experiment of GPU_SOFTWARE_EXPERIMENTS) {
  test(`each run of ${experiment.id} is valid, and each claim and point gets a figure`, async () => {
    const { findings, charts } = await experiment.run(async (runs) => runs.map(measureTiny));
    assert.ok(findings.length > 0 && charts.length > 0);
    const isFigure = (figure) => Number.isFinite(figure) && figure > 0;
    for (const { claim, expectation } of findings) assert.ok(isFigure(expectation.measured), claim);
    for (const { title, points } of charts)
      assert.ok(
        points.every(({ y }) => isFigure(y)),
        title,
      );
  });
}
