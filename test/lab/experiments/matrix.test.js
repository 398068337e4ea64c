import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designs, workloads } from 'weft-stm/lab';
import { MATRIX_EXPERIMENT } from '../../../dist/lab/experiments/matrix.js';
import { figures } from '../../../dist/lab/report/figure.js';
import { measureTiny } from './support.js';

const SMALLER = {
  array: { entries: 8 },
  atm: { accounts: 8 },
  bank: { accounts: 8 },
  capacity: { reads: 4 },
  hashtable: { buckets: 2 },
  tpcc: { threads: 2, warehouses: 1, customers: 2, products: 20 },
};

test('every SIMT design runs every workload validly, and has a cell in each table', async () => {
  const measure = measureTiny({}, ({ workload }) => ({
    threads: 3,
    transactions: 1,
    l1KiB: 1,
    l2KiB: 1,
    ...SMALLER[workload],
  }));
  const { charts } = await MATRIX_EXPERIMENT.run(measure);
  const cells = designs.filter(({ machine }) => machine === 'simt').length * workloads.length;
  for (const { points } of charts) assert.equal(points.filter(({ y }) => y > 0).length, cells);
  assert.equal(figures(charts).source.match(/class="shaded"/g).length, charts.length * cells);
});
