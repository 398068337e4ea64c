import assert from 'node:assert/strict';
import { test } from 'node:test';
import { postDate, UNSET } from '../../../../dist/lab/designs/gpu-si/post-dating.js';
import { bitOf, leafOf, ReaderList } from '../../../../dist/lab/designs/gpu-si/reader-list.js';
import { versionAt, VersionedMemory } from '../../../../dist/lab/designs/gpu-si/versioned-memory.js';
import { Events } from '../../../../dist/lab/machine/simt/events.js';

const PRINTED = { increment: 10, unsetIsInfinite: false, neverLowers: false };
const REPAIRED = { increment: 10, unsetIsInfinite: true, neverLowers: true };
const FIGURE_8 = { A: [0, 1], B: [1, 2], C: [2, 0] };
const ORDERS = ['ABC', 'ACB', 'BAC', 'BCA', 'CAB', 'CBA'];

/** `loopAt` is the index of the edge that declares a loop, or -1. */
function addEdges(edges, rules) {
  const stamps = [0, 1, 2, 3].map(() => ({ current: 1, postDated: UNSET }));
  const loopAt = edges.findIndex(([from, to]) => !postDate(stamps[from], stamps[to], rules));
  return { loopAt, stamps };
}

const figure8 = (order, rules) =>
  addEdges(
    [...order].map((name) => FIGURE_8[name]),
    rules,
  );

test('figure 8: the order A, B, C gives the published stamps, and a loop at C', () => {
  for (const rules of [PRINTED, REPAIRED]) {
    const { loopAt, stamps } = figure8('ABC', rules);
    assert.equal(loopAt, 2);
    assert.deepEqual(stamps.slice(0, 3).map(Object.values), [
      [1, 11],
      [12, 22],
      [23, 33],
    ]);
  }
});

test('figure 8: in the order A, C, B the midpoint is 6, and 23 does not fit below it', () => {
  const { loopAt, stamps } = figure8('ACB', REPAIRED);
  assert.deepEqual([loopAt, stamps[2].postDated, stamps[1].postDated + 1], [2, 6, 23]);
});

test('figure 8: the printed rules miss three of the six orders, and the repaired ones none', () => {
  assert.deepEqual(
    ORDERS.filter((order) => figure8(order, PRINTED).loopAt < 0),
    ['ACB', 'BAC', 'CBA'],
  );
  for (const order of ORDERS) assert.equal(figure8(order, REPAIRED).loopAt, 2, order);
});

test('of all sequences of up to five edges among four transactions, only both repairs find every loop', () => {
  const nodes = [0, 1, 2, 3];
  const all = nodes.flatMap((from) => nodes.filter((to) => to !== from).map((to) => [from, to]));
  const variants = [PRINTED, { ...PRINTED, unsetIsInfinite: true }, REPAIRED];
  const missed = [0, 0, 0];
  let cyclic = 0;
  /** `reach` has for each node a bit for each node that it leads to. */
  function extend(edges, reach) {
    if (reach.some((bits, node) => bits & (1 << node))) {
      cyclic++;
      variants.forEach((rules, index) => (missed[index] += Number(addEdges(edges, rules).loopAt < 0)));
    }
    if (edges.length === 5) return;
    for (const edge of all.filter((each) => !edges.includes(each))) {
      const [from, to] = edge;
      const gained = (1 << to) | reach[to];
      extend(
        [...edges, edge],
        reach.map((bits, node) => (node === from || bits & (1 << from) ? bits | gained : bits)),
      );
    }
  }
  extend([], [0, 0, 0, 0]);
  assert.deepEqual([cyclic, ...missed], [89_916, 11_448, 1872, 0]);
});

test('section 4.2: bit 11 of leaf 21 is transaction 683', () => {
  assert.deepEqual([leafOf(683), bitOf(683)], [21, 1 << 11]);
});

test('the reader list has one entry for three readers, and else a root and the leaves in use', () => {
  const list = new ReaderList();
  const ids = [683, 1023, 31, 0, 672];
  const after = (change) => ids.map((id) => (change(id), list.entries));
  assert.deepEqual(
    after((id) => list.add(7, id)),
    [1, 1, 1, 4, 4],
  );
  assert.deepEqual([list.readersOf(7), list.readersOf(8)], [[0, 31, 672, 683, 1023], []]);
  assert.deepEqual(
    after((id) => list.remove(7, id)),
    [4, 1, 1, 1, 0],
  );
});

test('a word that all transactions read takes 33 entries', () => {
  const list = new ReaderList();
  for (let id = 0; id < 1024; id++) list.add(0, id);
  assert.deepEqual([list.entries, list.readersOf(0).length], [33, 1024]);
});

test('figure 6: the times from 123 to 192 select the second version', () => {
  const index = [17, 123, 193, 255].map((createdAt, serial) => ({ state: 'readable', serial, createdAt }));
  assert.deepEqual(
    [122, 123, 192, 193].map((time) => versionAt(index, time).serial),
    [0, 1, 1, 2],
  );
});

test('a version is copied, written, read and recycled, and commits that wait for room share one', () => {
  const events = new Events();
  const memory = new VersionedMemory(events, { versions: 2, copyCycles: 95, timeBits: 32, count() {} });
  const published = [];
  const commit = (item, value) =>
    memory.commit({
      store: (version) => (memory.write(version, item, value), events.now + 10),
      published: () => published.push(events.now),
    });
  const states = () => memory.index.map(({ state }) => state);
  const settle = () => {
    while (events.step());
  };

  const old = memory.open(1);
  commit(0, 5);
  assert.deepEqual(states(), ['readable', 'copying']);
  events.step();
  assert.deepEqual(states(), ['readable', 'writable']);
  settle();
  commit(0, 6);
  commit(1, 7);
  settle();
  assert.deepEqual([states(), published, memory.read(old, 0)], [['readable', 'readable'], [105], 0]);

  memory.close(old);
  assert.deepEqual(states(), ['copying', 'readable']);
  settle();
  const latest = memory.open(1);
  assert.deepEqual([published, latest.serial], [[105, 210, 210], 2]);
  assert.deepEqual([memory.read(latest, 0), memory.read(latest, 1)], [6, 7]);
});
