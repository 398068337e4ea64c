import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, simulate, workloadNamed } from 'weft-stm/lab';
import { GPU_SI_EXPERIMENTS } from '../../../dist/lab/experiments/gpu-si.js';

const MOST = { threads: 4, elements: 8, relations: 8 };

/** The experiment's own run, cut down to a few milliseconds. */
function measureTiny({ design, workload, settings }) {
  const small = { ...settings, cores: 1 };
  for (const name in MOST) if (name in small) small[name] = Math.min(small[name], MOST[name]);
  const run = simulate(designNamed(design), workloadNamed(workload), { settings: small });
  assert.deepEqual(run.problems, [], JSON.stringify([design, workload, small]));
  return run;
}

for (const experiment of GPU_SI_EXPERIMENTS) {
  test(`${experiment.id} has valid runs, and a figure for every claim and point`, async () => {
    const { findings, charts } = await experiment.run(async (runs) => runs.map(measureTiny));
    const measured = findings.map(({ expectation }) => expectation.measured);
    const plotted = charts.flatMap(({ points }) => points.map(({ y }) => y));
    assert.ok(measured.length > 0 && measured.every((figure) => Number.isFinite(figure) && figure > 0));
    assert.ok(plotted.length > 0 && plotted.every(Number.isFinite));
  });
}
