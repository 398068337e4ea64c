import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, simulate, workloadNamed } from 'weft-stm/lab';
import { noControl, snapshots } from '../../workloads/designs.js';
import { localTm, run } from './support.js';

const SHAPES = { probing: { buckets: 3 }, queue: { queues: 2 } };

for (const [id, shape] of Object.entries(SHAPES)) {
  const workload = workloadNamed(id);

  test(`${id} keeps its invariant under transactions, its own locks and snapshot isolation`, () => {
    for (const design of [localTm, designNamed('fine-locks'), snapshots])
      assert.ok(run(workload, { ...shape, threads: 7, transactions: 3 }, design).commits >= 21);
  });

  test(`${id}'s invariant fails with no protection`, () => {
    const { problems } = simulate(noControl, workload, {
      settings: { ...shape, threads: 7, transactions: 1 },
    });
    assert.match(problems.at(-1), /invariant is broken/);
  });
}
