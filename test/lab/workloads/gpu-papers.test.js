import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, workloadNamed } from 'weft-stm/lab';
import { resolveOptions } from '../../../dist/lab/options.js';
import { Random } from '../../../dist/lab/random.js';
import { planRun } from '../../../dist/lab/run/plan.js';
import { Router } from '../../../dist/lab/workloads/labyrinth/router.js';
import { stampProblem } from '../../../dist/lab/workloads/scattered/stamps.js';
import { globalLock, run } from './designs.js';
import { itemNamed, scenarioOf, transactionsOf } from './scenarios.js';

function paperSize(id) {
  const workload = workloadNamed(id);
  const { settings } = planRun(designNamed('ideal'), workload, 1, { size: 'paper' });
  const size = { ...settings, ...resolveOptions(workload.options, settings) };
  return { ...size, total: Math.round(size.threads * size.transactions) };
}

/** Runs the threads one after another, with no machine. */
function serially(scenario, threads = 1) {
  const final = Float64Array.from(scenario.initial);
  const tx = {
    *read(item) {
      yield* [];
      return final[item];
    },
    write(item, value) {
      final[item] = value;
      return [];
    },
  };
  const summaries = Array.from({ length: threads }, (_, id) => {
    const program = scenario.program({
      id,
      random: new Random(1, id),
      atomic: (body) => body(tx),
      *post(body, _, ended) {
        const value = yield* body(tx);
        ended?.(value);
      },
      work() {},
    });
    for (;;) {
      const { done, value } = program.next();
      if (done) return value;
    }
  });
  assert.equal(scenario.check(final, summaries), undefined);
  return { final, summaries };
}

/** The different counts of reads and writes that a workload's transactions make. */
function shapesOf(id, settings) {
  const count = (accesses, kind) => accesses.filter((access) => access.kind === kind).length;
  const shapes = transactionsOf(run(globalLock, id, { threads: 2, transactions: 10, ...settings })).map(
    ({ accesses }) => `${count(accesses, 'read')}/${count(accesses, 'write')}`,
  );
  return [...new Set(shapes)].sort();
}

const PUBLISHED = {
  atm: { threads: 23_040, total: 122_880, accounts: 1_000_000 },
  hashtable: { threads: 23_040, total: 23_040 },
  cloth: { total: 60_200, blockThreads: 512 },
  octree: { total: 30_000, threads: 60 * 288, blockThreads: 288 },
  spmv: { threads: 13_000, total: 13_000 },
  bintree: { threads: 1000, total: 1000, elements: 1000, updates: 100, edits: 'remove' },
  vacation: { threads: 150, total: 150, relations: 500, bookings: 0 },
  kmeans: { threads: 64 * 4, blockThreads: 4, total: 2 ** 16 },
  labyrinth: { total: 512, threads: 512 },
  'random-array': { threads: 256 * 256, total: 2 ** 20, words: 8 * 2 ** 20, reads: 16, writes: 16 },
  eigenbench: { total: 2 ** 20, words: 2 ** 20, reads: 32, writes: 32 },
};

for (const [id, published] of Object.entries(PUBLISHED)) {
  test(`${id} has its published size under size=paper`, () => {
    const size = paperSize(id);
    assert.deepEqual(Object.fromEntries(Object.keys(published).map((name) => [name, size[name]])), published);
  });
}

test('kmeans and labyrinth share as many words as published', () => {
  const { clusters, dimensions } = paperSize('kmeans');
  const { side, layers } = paperSize('labyrinth');
  assert.deepEqual([clusters * (dimensions + 1), side * side * layers], [2 * 2 ** 10, 1.75 * 2 ** 20]);
});

test('transactions read and write as many words as their code says', () => {
  assert.deepEqual(shapesOf('spmv'), ['5/1']);
  assert.deepEqual(shapesOf('kmeans'), ['32/32']);
  assert.deepEqual(shapesOf('random-array', { words: 64 }), ['16/16']);
  assert.deepEqual(shapesOf('eigenbench', { words: 64, mildReads: 2, mildWrites: 1 }), ['34/33']);
  assert.deepEqual(shapesOf('cloth'), ['11/0', '11/6']);
  assert.deepEqual(shapesOf('cloth', { hoisted: true }), ['6/0', '6/6']);
});

test("the cloth's solver brings a stretched edge to its rest length, and keeps the centre of mass", () => {
  const cloth = scenarioOf('cloth', { columns: 4, rows: 4, transactions: 33 });
  const [visits] = serially(cloth).summaries;
  const length = (a, b) => Math.hypot(...a.map((each, axis) => each - b[axis]));
  const mass = ({ particle }) => 1 / cloth.initial[particle + 3];
  for (let edge = 0; edge < 33; edge++) {
    const [a, b] = visits.slice(2 * edge);
    const rest = cloth.initial[itemNamed(cloth, `edge ${edge}'s rest length`)];
    assert.ok(Math.abs(length(a.to, b.to) - Math.min(rest, length(a.from, b.from))) < 4, `edge ${edge}`);
    const moment = (when) => a[when].map((each, axis) => each * mass(a) + b[when][axis] * mass(b));
    assert.deepEqual(moment('to'), moment('from'));
  }
});

test('a particle seen with coordinates from before and after a pull breaks the invariant', () => {
  const cloth = scenarioOf('cloth', { transactions: 10 });
  const { final, summaries } = serially(cloth);
  const { particle, from, to } = summaries[0].find((visit) => visit.from[0] !== visit.to[0]);
  const torn = [to[0], from[1], from[2]];
  assert.match(
    cloth.check(final, [...summaries, [{ particle, from: torn, to: torn }]]),
    /where it never was/,
  );
});

test('in the octree, each body is found by its coordinates, and no cell is needless', () => {
  const octree = scenarioOf('octree', { transactions: 50 }, 4);
  const { final } = serially(octree, 4);
  const firstBody = itemNamed(octree, "body 0's x");
  const bodiesIn = new Map();
  for (let body = firstBody; body < firstBody + 3 * 200; body += 3) {
    let node = 0;
    do {
      bodiesIn.set(node, (bodiesIn.get(node) ?? 0) + 1);
      const octant = [0, 1, 2].reduce(
        (sum, axis) => sum + (final[body + axis] >= final[node + axis]) * 2 ** axis,
        0,
      );
      node = final[node + 3 + octant];
    } while (node > 0 && node < firstBody);
    assert.equal(node, body);
  }
  assert.ok(Math.min(...bodiesIn.values()) >= 2);
});

test("the router's routes are as short as a flood finds, and it fails only when a flood does", () => {
  const router = new Router(6, 2);
  const cells = [...Array(72).keys()];
  const outcomes = new Set();
  for (let seed = 0; seed < 60; seed++) {
    const random = new Random(seed);
    const free = cells.map((cell) => cell === 71 || random.chance(0.55));
    const steps = new Map([[14, 0]]);
    for (const [cell, count] of steps) {
      for (const next of cells)
        if (free[next] && !steps.has(next) && router.distance(cell, next) === 1) steps.set(next, count + 1);
    }
    const { route } = router.search(14, 71, (cell) => free[cell]);
    assert.equal(route === null ? undefined : route.length + 1, steps.get(71), `seed ${seed}`);
    outcomes.add(route === null ? 'none' : steps.get(71) > router.distance(14, 71) ? 'detour' : 'direct');
  }
  assert.equal(outcomes.size, 3);
});

test('a wire with a gap, or one given up for no reason, breaks the invariant', () => {
  const maze = scenarioOf('labyrinth', { transactions: 1 });
  const [[{ route }]] = serially(maze).summaries;
  assert.match(maze.check(maze.initial, [[{ wire: 1, route: route.slice(1) }]]), /has a gap/);
  assert.match(maze.check(maze.initial, [[{ wire: 1, route: null }]]), /given up, but has a route/);
});

test("a change to any of the agency's counts, trees or lists breaks its invariant", () => {
  const agency = scenarioOf('vacation', { relations: 3, bookings: 100, transactions: 4 });
  const { final, summaries } = serially(agency);
  const names = [
    "car 1's used",
    "flight 0's free",
    "room 2's total",
    "the room tree's root",
    "the customer tree's root",
  ];
  const heads = [0, 1, 2].map((customer) => itemNamed(agency, `customer ${customer}'s head`));
  for (const item of [
    ...names.map((name) => itemNamed(agency, name)),
    heads.find((head) => final[head] !== 0),
  ]) {
    const changed = final.with(item, final[item] === 0 ? 1 : 0);
    assert.notEqual(agency.check(changed, summaries), undefined, agency.itemName(item));
  }
});

test('stamps show each way in which a transaction can fail to be atomic, and allow write skew', () => {
  const tx = (stamp, written, seenByItem = {}) => {
    const reads = Object.entries(seenByItem).map(([item, seen]) => ({
      item: Number(item),
      seen,
      isOwn: false,
    }));
    return { stamp, written, reads };
  };
  const problem = (final, ...footprints) => stampProblem(final, footprints, String);
  assert.match(problem([1, 1], tx(1, [0])), /nobody wrote/);
  assert.match(problem([1, 0], tx(1, [0, 1])), /is lost/);
  assert.match(problem([1, 2], tx(1, [0, 1]), tx(2, [0, 1])), /no place in an order/);
  assert.match(problem([1, 1], tx(1, [0, 1]), tx(2, [], { 0: 1, 1: 0 })), /only part/);
  assert.match(problem([1, 0], tx(1, [0]), tx(2, [], { 1: 1 })), /cannot have held/);
  assert.match(problem([2], tx(1, [0], { 0: 0 }), tx(2, [0], { 0: 0 })), /both replaced/);
  assert.equal(problem([1, 2], tx(1, [0], { 1: 0 }), tx(2, [1], { 0: 0 })), undefined);
});

test("eigenbench's locality sends accesses back to recent words, and no thread uses another's mild words", () => {
  const itemsOf = (settings) =>
    transactionsOf(
      run(globalLock, 'eigenbench', { threads: 2, transactions: 1, words: 999, ...settings }),
    ).map(({ accesses }) => new Set(accesses.map(({ item }) => item)));
  assert.deepEqual(
    itemsOf({ locality: 100 }).map(({ size }) => size),
    [1, 1],
  );
  const [first, second] = itemsOf({ reads: 0, writes: 0, mildWords: 2, mildWrites: 30 });
  assert.equal(new Set([...first, ...second]).size, 4);
});

test('sizes that do not go together are refused, and a run with nothing to do is valid', () => {
  const refusal = { code: 'BAD_ARGUMENT' };
  assert.throws(() => scenarioOf('spmv', { rows: 3, transactions: 10 }), refusal);
  assert.throws(() => scenarioOf('labyrinth', { side: 2, layers: 1, transactions: 3 }), refusal);
  assert.throws(() => scenarioOf('vacation', { relations: 3, customers: 4 }), refusal);
  assert.throws(() => scenarioOf('kmeans', { transactions: 2 ** 20 }), refusal);
  assert.throws(() => scenarioOf('octree', { transactions: 2 ** 20 }, 1000), { code: 'TOO_LARGE' });
  for (const id of Object.keys(PUBLISHED)) {
    const scenario = scenarioOf(id, { transactions: 0, words: 8, accounts: 8 });
    assert.deepEqual(serially(scenario).final, scenario.initial, id);
  }
});
