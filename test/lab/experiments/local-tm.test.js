import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, simulate, workloadNamed } from 'weft-stm/lab';
import { LOCAL_TM_EXPERIMENTS } from '../../../dist/lab/experiments/local-tm.js';

const TINY = { threads: 8, warpSize: 4, partitions: 1, l2KiB: 1 };

function measureTiny({ design, workload, settings }) {
  const result = simulate(designNamed(design), workloadNamed(workload), {
    settings: { ...settings, ...TINY },
  });
  assert.deepEqual(result.problems, [], `${design} on ${workload}`);
  assert.equal(result.counters.memoryRequests, 0, `${design} left the scratchpad on ${workload}`);
  return result;
}

for (const experiment of LOCAL_TM_EXPERIMENTS) {
  test(`each run of ${experiment.id} is valid, each claim gets a figure, and the modes add up`, async () => {
    const { findings, charts } = await experiment.run(async (runs) => runs.map(measureTiny));
    const [speedUps, ...modes] = charts;
    assert.ok(findings.length > 0 && modes.length > 0);
    for (const { claim, expectation } of findings) assert.ok(Number.isFinite(expectation.measured), claim);
    assert.ok(speedUps.points.every(({ y }) => Number.isFinite(y) && y > 0));
    for (const { title, points } of modes) {
      for (const { x } of points) {
        const total = points.reduce((sum, point) => sum + (point.x === x ? point.y : 0), 0);
        assert.equal(Math.round(total), 100, `${title}: ${x}`);
      }
    }
  });
}
