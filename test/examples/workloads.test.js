import assert from 'node:assert/strict';
import { test } from 'node:test';
import { requestDevice } from 'weft-stm/gpu';
import { bank } from '../../build/examples/workloads/bank.js';
import { hashTable } from '../../build/examples/workloads/hash-table.js';
import { keyPool } from '../../build/examples/workloads/key-pool.js';
import { kMeans } from '../../build/examples/workloads/k-means.js';
import { emptyCache, get, MISS, put, Put } from '../../build/examples/workloads/memcached/cache.js';
import { memcached } from '../../build/examples/workloads/memcached/index.js';
import { Random, zipf } from '../../build/examples/workloads/random.js';
import { wideBank } from '../../build/examples/workloads/wide-bank.js';
import { checkRun, LoadedWorkload } from '../../build/examples/workloads/workload.js';
import { napWhileCompiling } from '../support/polling.js';

const device = napWhileCompiling(await requestDevice());
const distinct = (results) => [...new Set(results)].sort((a, b) => a - b);
const cache = { items: 64, ways: 4, count: 600, getPercent: 80 };

// Each is small enough to be contended. `covers` shows that the run took every branch of its bodies.
const CASES = {
  'the bank': {
    make: (seed) => bank({ accounts: 50, count: 1000, auditPercent: 10, seed }),
    array: 'balance',
    covers([moved, totals]) {
      assert.deepEqual([distinct(moved), distinct(totals), totals.length], [[0, 1], [5000], 100]);
    },
  },
  'the wide bank': {
    make: (seed) => wideBank({ accounts: 400, count: 600, size: 8, readOnlyPercent: 20, seed }),
    array: 'balance',
    covers: ([moved, sums]) => assert.ok(moved.includes(4) && moved.includes(3) && sums.length === 120),
  },
  'the wide bank with adjacent accounts': {
    make: (seed) => wideBank({ accounts: 400, count: 600, size: 8, adjacent: true, seed }),
    array: 'balance',
    covers: ([moved]) => assert.ok(moved.includes(4) && moved.includes(3)),
  },
  memcached: { make: (seed) => memcached({ ...cache, seed }), array: 'values', covers: coversCache },
  'memcached with exact LRU': {
    make: (seed) => memcached({ ...cache, getsRefresh: true, seed }),
    array: 'values',
    covers: coversCache,
  },
  'the hash table': {
    make: (seed) => hashTable({ buckets: 512, count: 300, seed }),
    array: 'keys',
    covers: ([inserted]) => assert.ok(inserted.includes(4) && inserted.includes(3)),
  },
  'the pool of keys': {
    make: (seed) => keyPool({ keys: 40, count: 300, seed }),
    array: 'links',
    covers: ([heads]) => assert.ok(heads.includes(0) && heads.some((head) => head > 0)),
  },
  'k-means': {
    make: (seed) => kMeans({ clusters: 4, dimensions: 3, count: 500, seed }),
    array: 'sums',
    covers: ([clusters]) => assert.deepEqual(distinct(clusters), [0, 1, 2, 3]),
  },
};

function coversCache([digests, puts]) {
  assert.ok(digests.includes(MISS) && distinct(digests).length > 20);
  assert.deepEqual(distinct(puts), [Put.Updated, Put.Inserted]);
}

for (const [name, { make, array, covers }] of Object.entries(CASES)) {
  test(`${name} passes its check on the GPU, and fails it once anything is falsified`, async () => {
    const loaded = await LoadedWorkload.load(device, make(1));
    await loaded.run();
    await loaded.reset();
    const outcome = await loaded.run();
    const memory = await loaded.read();
    loaded.destroy();
    covers(outcome.results);

    const workload = make(1);
    checkRun(workload, outcome, memory);
    assert.throws(() => checkRun(make(2), outcome, memory), /in the replay/);

    const { order, results } = outcome;
    const reordered = (changed) => () => checkRun(workload, { results, order: changed }, memory);
    assert.throws(reordered(order.toReversed()), /in the replay/);
    assert.throws(reordered(order.with(1, order[0])), /no permutation/);
    const wrongResults = results.with(0, results[0].with(5, results[0][5] + 1));
    assert.throws(
      () => checkRun(workload, { results: wrongResults, order }, memory),
      /Transaction 5 returned/,
    );

    memory[array][1] += 7;
    assert.throws(() => checkRun(workload, outcome, memory), new RegExp(`${array}\\[1\\] is`));
    assert.throws(() => workload.checkInvariant(memory), /accounts hold|torn|stray|along axis 1/);
  });
}

test('a full set evicts the item used longest ago, and a GET counts as a use only if it refreshes', () => {
  const [first, second, third] = [1, 2, 3].map((word) => [9, 9, 9, word]);
  const survivors = (refreshes) => {
    const oneSet = emptyCache(2, 2);
    for (const key of [first, second]) put(oneSet, key, [0]);
    get(oneSet, first, refreshes);
    put(oneSet, third, [0]);
    return [first, second, third].filter((key) => get(oneSet, key, false) !== MISS);
  };
  assert.deepEqual(survivors(true), [first, third]);
  assert.deepEqual(survivors(false), [second, third]);
});

test("Zipf's ranks come up in inverse proportion to their number", () => {
  const draw = zipf(new Random(1), 3, 1);
  const counts = [0, 0, 0];
  for (let turn = 0; turn < 110_000; turn++) counts[draw()]++;
  assert.deepEqual(
    counts.map((count) => Math.round(count / 2000) * 2),
    [60, 30, 20],
  );
});
