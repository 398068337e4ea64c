import assert from 'node:assert/strict';
import { workloadNamed } from 'weft-stm/lab';
import { resolveOptions } from '../../../dist/lab/options.js';
import { Random } from '../../../dist/lab/random.js';

export function scenarioOf(id, settings, threads = 1) {
  const workload = workloadNamed(id);
  const options = resolveOptions(workload.options, settings);
  return workload.create({ options, threads, random: new Random(1), lineWords: 8, guarantee: 'opacity' });
}

export function transactionsOf({ history }) {
  return history.transactions.filter(({ label }) => label !== 'final read');
}

export function itemNamed(scenario, name) {
  const item = scenario.initial.findIndex((_, index) => scenario.itemName(index) === name);
  assert.notEqual(item, -1, name);
  return item;
}
