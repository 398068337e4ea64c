import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GPU_SOFTWARE_EXPERIMENTS } from '../../../dist/lab/experiments/gpu-software.js';
import { prStmBank } from '../../../dist/lab/experiments/pr-stm.js';
import { verdictOf } from '../../../dist/lab/experiments/verdict.js';
import { measureTiny, testFigures } from './support.js';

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

testFigures(GPU_SOFTWARE_EXPERIMENTS, measureTiny(MOST));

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
