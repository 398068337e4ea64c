import assert from 'node:assert/strict';
import { test } from 'node:test';
import { measureRun } from '../../../dist/lab/experiments/measure-run.js';

/**
 * Measures an experiment's own runs, cut down to a few milliseconds: each setting to at most its `most`, and then with
 * those of `changes`. Many then coincide.
 */
export function measureTiny(most, changes = () => ({})) {
  const measured = new Map();
  const measureOne = (run) => {
    const settings = { ...run.settings, ...changes(run) };
    for (const name in most) if (name in settings) settings[name] = Math.min(settings[name], most[name]);
    const key = JSON.stringify([run.design, run.workload, settings]);
    if (!measured.has(key)) measured.set(key, measureRun({ ...run, settings }));
    assert.deepEqual(measured.get(key).problems, [], key);
    return measured.get(key);
  };
  return async (runs) => runs.map(measureOne);
}

export function testFigures(experiments, measure) {
  for (const experiment of experiments) {
    test(`each run of ${experiment.id} is valid, and each claim and point gets a figure`, async () => {
      const { findings, charts } = await experiment.run(measure);
      assert.ok(findings.length > 0 && charts.length > 0);
      for (const { claim, caveat, expectation } of findings) {
        const { kind, published, measured } = expectation;
        const figures = kind === 'ranking' ? published.map((name) => measured[name]) : [measured];
        assert.ok(
          figures.every(
            (figure) => Number.isFinite(figure) && (figure > 0 || (kind === 'range' && figure === 0)),
          ),
          claim,
        );
        assert.doesNotMatch(caveat, /undefined/);
      }
      for (const { title, points } of charts)
        assert.ok(
          points.every(({ y }) => Number.isFinite(y) && y >= 0),
          title,
        );
    });
  }
}
