import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, simulate, workloadNamed } from 'weft-stm/lab';
import { GPU_SOFTWARE_EXPERIMENTS } from '../../../dist/lab/experiments/gpu-software.js';
import { prStmBank } from '../../../dist/lab/experiments/pr-stm.js';
import { verdictOf } from '../../../dist/lab/experiments/verdict.js';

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
    // A share may be zero.
    for (const { claim, expectation } of findings)
      assert.ok(
        isFigure(expectation.measured) || (expectation.kind === 'range' && expectation.measured === 0),
        claim,
      );
    for (const { title, points } of charts)
      assert.ok(
        points.every(({ y }) => isFigure(y)),
        title,
      );
  });
}

/** The verdict on a claim of PR-STM's, if each run had the throughput that `speedOf` gives it. */
async function verdictOn(claim, speedOf) {
  const measure = async (runs) => runs.map((run) => ({ commits: 1, cycles: 1 / speedOf(run) }));
  const { findings } = await prStmBank.run(measure);
  return verdictOf(findings.find((finding) => claim.test(finding.claim)).expectation);
}

test('PR-STM does not win almost all cases by winning one by far', async () => {
  const winning =
    (wins) =>
    ({ design, settings }) =>
      design === 'gpu-stm' ? 2 : wins(settings) ? 1e9 : 1;
  assert.equal(
    await verdictOn(
      /almost all/,
      winning(({ threads }) => threads === 64),
    ),
    'not reproduced',
  );
  assert.equal(
    await verdictOn(
      /almost all/,
      winning(({ threads }) => threads !== 64),
    ),
    'reproduced',
  );
});

test('PR-STM does not improve again by falling less than GPU-STM', async () => {
  const growing =
    (power) =>
    ({ design, settings }) =>
      settings.threads ** (design === 'pr-stm' ? power : -2);
  assert.equal(await verdictOn(/improves again/, growing(-1)), 'not reproduced');
  assert.equal(await verdictOn(/improves again/, growing(1)), 'reproduced');
});
