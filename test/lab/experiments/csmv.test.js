import assert from 'node:assert/strict';
import { test } from 'node:test';
import { commitStages, tabledStages } from '../../../dist/lab/experiments/csmv-setting.js';
import { CSMV_EXPERIMENTS } from '../../../dist/lab/experiments/csmv.js';
import { measureTiny, testFigures } from './support.js';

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

testFigures(
  CSMV_EXPERIMENTS,
  measureTiny(MOST, ({ workload }) => ({ warpSize: 4, ...(workload === 'memcached' && { gets: 50 }) })),
);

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
