import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, simulate, workloadNamed } from 'weft-stm/lab';
import { EARLY_ABORT_EXPERIMENT } from '../../../dist/lab/experiments/early-abort.js';
import { KILO_EXPERIMENT } from '../../../dist/lab/experiments/kilo.js';
import { WARPTM_EXPERIMENT } from '../../../dist/lab/experiments/warptm.js';

const SMALLER = { accounts: 100, contention: 'high' };

/** The experiment's own run, cut down to a few milliseconds. */
function measureTiny({ design, workload, settings }) {
  const small = { ...settings, threads: 4, cores: 2 };
  for (const name in SMALLER) if (name in small) small[name] = SMALLER[name];
  const run = simulate(designNamed(design), workloadNamed(workload), { settings: small });
  assert.deepEqual(run.problems, []);
  return run;
}

for (const experiment of [KILO_EXPERIMENT, WARPTM_EXPERIMENT, EARLY_ABORT_EXPERIMENT]) {
  test(`each run of ${experiment.id} is valid, and each claim and point gets a figure`, async () => {
    const { findings, charts } = await experiment.run(async (runs) => runs.map(measureTiny));
    assert.ok(findings.length > 0 && charts.length > 0);
    for (const { claim, expectation } of findings) assert.ok(Number.isFinite(expectation.measured), claim);
    for (const { title, points } of charts)
      assert.ok(
        points.every(({ y }) => Number.isFinite(y)),
        title,
      );
  });
}
