import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed } from 'weft-stm/lab';
import { FIRST_SEED, repeated } from '../../effort.js';
import { globalLock, lateValidation, noControl, run, snapshots } from './designs.js';
import { itemNamed, scenarioOf, transactionsOf } from './scenarios.js';

const CONTENDED = {
  bank: { accounts: 6, audits: 30 },
  array: { entries: 6 },
  list: { elements: 4 },
  rbtree: { elements: 8, updates: 90 },
  hashmap: { buckets: 2, perBucket: 3, updates: 90 },
  tpcc: { customers: 2, products: 20, transactions: 5 },
  capacity: { reads: 3, writes: 2, contention: 80 },
  atm: { accounts: 4 },
  hashtable: { buckets: 3, inserts: 2 },
  memcached: { slots: 4, ways: 2, gets: 40 },
  bintree: { elements: 6, updates: 90 },
  cloth: { columns: 3, rows: 3 },
  octree: { transactions: 6 },
  spmv: { rows: 8 },
  vacation: { relations: 4, customers: 2, bookings: 50, batch: 1, queries: 3, transactions: 8 },
  kmeans: { clusters: 2, dimensions: 3 },
  labyrinth: { side: 8, layers: 2, transactions: 3 },
  'random-array': { words: 8, reads: 3, writes: 3 },
  eigenbench: { words: 8, reads: 3, writes: 3, mildWords: 2, mildReads: 1, mildWrites: 1, locality: 20 },
};

function contended(design, id, seed, settings = {}) {
  return run(design, id, { threads: 4, transactions: 12, ...CONTENDED[id], ...settings }, seed);
}

function breaksInvariant(design, id, settings) {
  const isBroken = (problem) => problem.startsWith('The invariant is broken');
  return Array.from({ length: 20 }).some((_, seed) =>
    contended(design, id, seed, settings).problems.some(isBroken),
  );
}

for (const id of Object.keys(CONTENDED)) {
  test(`${id} keeps its invariant under a lock, under snapshots, and when bodies see impossible states`, () => {
    for (let seed = FIRST_SEED; seed < FIRST_SEED + repeated(4); seed++) {
      for (const design of [globalLock, snapshots, lateValidation]) {
        const { problems } = contended(design, id, seed, { scheduler: seed % 2 ? 'random' : 'timed' });
        assert.deepEqual(problems, [], `${design.id}, seed ${seed}`);
      }
    }
  });

  test(`${id} keeps its invariant in lockstep, and the locks that it names are enough`, () => {
    const machine = { cores: 2, warpSize: 2, blockThreads: 2, warpPolicy: 'random', jitter: 2000 };
    for (let seed = FIRST_SEED; seed < FIRST_SEED + repeated(1); seed++) {
      for (const design of ['ideal', 'fine-locks']) {
        const { problems } = contended(designNamed(design), id, seed, machine);
        assert.deepEqual(problems, [], `${design}, seed ${seed}`);
      }
    }
  });

  test(`${id} finds its invariant broken when there is no concurrency control`, () => {
    assert.ok(breaksInvariant(noControl, id));
  });
}

for (const id of ['list', 'rbtree', 'hashmap', 'bintree', 'vacation']) {
  test(`write skew corrupts ${id} under snapshots when guard=false`, () => {
    assert.ok(breaksInvariant(snapshots, id, { guard: false }));
  });

  test(`${id} makes its guarding writes only under snapshot isolation`, () => {
    const guards = (design) =>
      transactionsOf(contended(design, id, 1)).some(({ accesses }) =>
        accesses.some(({ site }) => /guard/.test(site)),
      );
    assert.deepEqual([guards(snapshots), guards(globalLock)], [true, false]);
  });

  test(`${id} starts well formed at every small size`, () => {
    for (let size = 1; size <= 33; size++) {
      const scenario = scenarioOf(id, {
        elements: size,
        relations: size,
        buckets: 3,
        perBucket: size,
        transactions: 0,
      });
      assert.equal(scenario.check(scenario.initial, []), undefined);
    }
  });
}

test('a wrong audit breaks the invariant even if the balances end right', () => {
  const bank = scenarioOf('bank', { accounts: 2 });
  assert.match(
    bank.check(bank.initial, [{ moves: [], sums: [1999] }]),
    /audit saw a total of 1999, not 2000/,
  );
});

test('a lost transfer breaks the invariant even though the total is right', () => {
  const bank = scenarioOf('bank', { accounts: 2 });
  assert.match(
    bank.check(bank.initial, [{ moves: [{ from: 0, to: 1, amount: 5 }], sums: [] }]),
    /account 0's balance/,
  );
});

test('a lookup that misses a key which nobody changed breaks the invariant', () => {
  const list = scenarioOf('list', { elements: 1 });
  const summary = { inserted: [], removed: [], present: [], absent: [0, 1] };
  assert.match(list.check(list.initial, [summary]), /always present, but a transaction found it absent/);
});

test("a change to any node's colour, key or link is no red-black tree of the same keys", () => {
  const tree = scenarioOf('rbtree', { elements: 7, transactions: 0, padded: false });
  const first = itemNamed(tree, "node 0's key");
  for (let item = first; item < first + 7 * 5; item++) {
    const final = tree.initial.with(item, tree.initial[item] + 1);
    assert.notEqual(tree.check(final, []), undefined, tree.itemName(item));
  }
});

test("a change to any of TPC-C's derived columns breaks a consistency condition", () => {
  const tpcc = scenarioOf('tpcc', { warehouses: 1, customers: 2, products: 2, transactions: 1 });
  assert.equal(tpcc.check(tpcc.initial, []), undefined);
  const names = [
    "warehouse's takings",
    "district 3's takings",
    "district 3's nextOrder",
    "district 3's nextDelivery",
    "customer 1's balance",
    "customer 1's paid",
    "stock 1's sold",
    "order 1's carrier",
    "order 1's lines",
    "order 1's delivered in line 2",
  ];
  for (const name of names) {
    const item = itemNamed(tpcc, name);
    assert.notEqual(tpcc.check(tpcc.initial.with(item, tpcc.initial[item] + 1), []), undefined, name);
  }
  const nothing = { ordered: 0, paid: 0, delivered: 0, tornOrders: 0 };
  for (const count of Object.keys(nothing)) {
    assert.notEqual(tpcc.check(tpcc.initial, [{ ...nothing, [count]: 1 }]), undefined, count);
  }
});

test('TPC-C runs all five transactions, and rolls back a mistyped order', () => {
  const settings = { threads: 2, transactions: 150, customers: 2, products: 20 };
  // Only one order in a hundred is mistyped, so not every seed has one.
  let result = run(snapshots, 'tpcc', settings);
  for (let seed = 2; seed < 10 && result.commits === 300; seed++)
    result = run(snapshots, 'tpcc', settings, seed);
  assert.deepEqual(result.problems, []);
  const labels = [...new Set(transactionsOf(result).map(({ label }) => label))].sort();
  assert.deepEqual(labels, ['delivery', 'new-order', 'order-status', 'payment', 'stock-level']);
  assert.ok(result.commits < 300);
});

test("with alternate=true a thread's updates insert and remove in turn", () => {
  const result = run(globalLock, 'list', { threads: 1, elements: 8, updates: 50, alternate: true });
  const updates = transactionsOf(result).filter(({ label }) => label !== 'lookup');
  assert.ok(updates.length > 4);
  for (const [turn, { label }] of updates.entries()) assert.equal(label, turn % 2 ? 'remove' : 'insert');
});

test('capacity touches exactly the lines asked for, and without contention threads share none', () => {
  const result = run(globalLock, 'capacity', {
    threads: 2,
    transactions: 3,
    reads: 9,
    writes: 4,
    lineBytes: 128,
  });
  const owners = new Map();
  for (const { accesses, thread } of transactionsOf(result)) {
    const lines = (list) => new Set(list.map(({ item }) => Math.floor(item / 16)));
    assert.equal(lines(accesses).size, 13);
    assert.equal(lines(accesses.filter(({ kind }) => kind === 'write')).size, 4);
    for (const line of lines(accesses)) {
      assert.equal(owners.get(line) ?? thread, thread);
      owners.set(line, thread);
    }
  }
  assert.ok(owners.size >= 26);
});

test('a node has a cache line to itself unless padded=false', () => {
  const gap = (settings) => {
    const list = scenarioOf('list', settings);
    return itemNamed(list, "node 1's key") - itemNamed(list, "node 0's key");
  };
  assert.deepEqual([gap({}), gap({ padded: false })], [8, 2]);
});

test('sets have room for twenty thousand threads', () => {
  for (const id of ['list', 'rbtree', 'hashmap']) {
    const { initial } = scenarioOf(id, { transactions: 2 }, 20_000);
    assert.ok(initial.length > 20_000 * 8 && initial.length < 20_000 * 20, id);
  }
});

test('a workload too large for the machine is refused before it is built', () => {
  assert.throws(() => scenarioOf('hashmap', { buckets: 1e6, perBucket: 1e9 }), { code: 'TOO_LARGE' });
  assert.throws(() => scenarioOf('tpcc', { warehouses: 1e6 }), { code: 'TOO_LARGE' });
  assert.throws(() => scenarioOf('bank', { accounts: 2e9 }), { code: 'TOO_LARGE' });
});
