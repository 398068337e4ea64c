import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, simulate, workloadNamed } from 'weft-stm/lab';
import { commitStages, tabledStages } from '../../../dist/lab/experiments/csmv-setting.js';
import { CSMV_EXPERIMENTS } from '../../../dist/lab/experiments/csmv.js';

const MOST = {
  threads: 6,
  transactions: 2,
  accounts: 24,
  transferAccounts: 3,
  auditAccounts: 2,
  audits: 50,
  slots: 8,
  ways: 4,
};
const measured = new Map();

/** The experiment's own run, cut down to a few milliseconds. Many then coincide. */
function measureTiny({ design, workload, settings }) {
  const small = { ...settings, warpSize: 4, ...(workload === 'memcached' && { gets: 50 }) };
  for (const name in MOST) if (name in small) small[name] = Math.min(small[name], MOST[name]);
  const key = JSON.stringify([design, workload, small]);
  if (!measured.has(key))
    measured.set(key, simulate(designNamed(design), workloadNamed(workload), { settings: small }));
  assert.deepEqual(measured.get(key).problems, [], key);
  return measured.get(key);
}

for (const experiment of CSMV_EXPERIMENTS) {
  test(`each run of ${experiment.id} is valid, and each claim and point gets a figure`, async () => {
    const { findings, charts } = await experiment.run(async (runs) => runs.map(measureTiny));
    assert.ok(findings.length > 0 && charts.length > 0);
    for (const { claim, caveat, expectation } of findings) {
      const { kind, published, measured } = expectation;
      const figures = kind === 'ranking' ? published.map((name) => measured[name]) : [measured];
      assert.ok(
        figures.every((figure) => Number.isFinite(figure) && figure > 0),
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

test("the wait for the server leaves out the server's own work, so that no time is counted twice", () => {
  const counters = {
    updates: 2,
    'phase.validation': 40,
    'phase.insertion': 20,
    'phase.write-back': 10,
    'phase.clock': 4,
  };
  const stagesWith = (more) => Object.values(commitStages({ counters: { ...counters, ...more } }));
  assert.deepEqual(
    stagesWith({ 'phase.pre-validation': 6, 'phase.await-reply': 100 }),
    [3, 20, 20, 10, 5, 2],
  );
  assert.deepEqual(stagesWith({ 'phase.await-reply': 100 }), [0, 13, 20, 10, 5, 2]);
  assert.deepEqual(stagesWith({}), [0, 0, 20, 10, 5, 2]);
});

test("the thesis's tables count pre-validation as validation, and write-back as insertion", () => {
  const counters = {
    updates: 1,
    'phase.pre-validation': 1,
    'phase.validation': 20,
    'phase.insertion': 300,
    'phase.write-back': 4000,
    'phase.await-reply': 325,
  };
  assert.deepEqual(tabledStages({ counters }), {
    validation: 21,
    'waiting for the server': 5,
    insertion: 4300,
  });
});
