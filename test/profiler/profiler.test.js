// A second attachment plays the other thread, so each test knows exactly which attempts lose, and why.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { startProfiler } from 'weft-stm/profiler';
import { assertCode, attachTo, newHeap } from '../support/heaps.js';

/** The profiler starts on the rival, after the loser has attached and used its container. */
function scene(t, open, fill = () => {}) {
  const rivalHeap = newHeap(t);
  const heap = attachTo(t, rivalHeap);
  const [own, rival] = [heap, rivalHeap].map(open);
  heap.atomic(() => fill(own));
  const sink = heap.array('sink', 'f64', 1);
  heap.atomic(() => sink.get(0));
  const profiler = startProfiler(rivalHeap);
  /** Runs a block that loses once, to `interfere`, which comes between `before` and `after`. */
  function lose(before, interfere, after = () => {}, options = undefined) {
    let hasLost = false;
    heap.atomic(() => {
      sink.get(0);
      before(own);
      if (!hasLost) interfere(rival);
      hasLost = true;
      after(own);
      sink.set(0, 1);
    }, options);
  }
  const loseAt = (index) =>
    lose(
      (c) => c.get(index),
      (c) => c.add(index, 1),
    );
  return { heap, rivalHeap, own, rival, profiler, lose, loseAt };
}

const rowsOf = ({ hotSpots }) =>
  hotSpots.map(({ container, part, key, lostAttempts }) => [container, part, key, lostAttempts]);
const array = (heap) => heap.array('c', 'f64', 5000);
const map = (heap) => heap.map('c');
const sorted = (heap) => heap.sortedMap('c');
const queue = (heap) => heap.queue('c');
const count = (length) => Array.from({ length }, (_, index) => index);
const fillKeys = (c) => count(400).forEach((key) => c.set(key, { key }));
const fillTwice = (c) => count(20).forEach((step) => c.set(step % 10, step));
const getMany = (c) => count(100).forEach((key) => c.get(key));
const pushTwo = (c) => [1, 2].forEach((item) => c.push(item, item));
const nothing = () => {};

const CASES = [
  [
    'an index that is updated',
    array,
    nothing,
    (c) => c.set(7, c.get(6) + c.get(7) + c.get(8)),
    (c) => c.add(7, 1),
    'index',
    7,
    /use add/,
  ],
  ['an index within a sum', array, nothing, (c) => c.sum(), (c) => c.set(4321, 1), 'index', 4321, /snapshot/],
  [
    'a ref',
    (heap) => heap.ref('c', {}),
    nothing,
    (c) => c.update(() => [1]),
    (c) => c.set('x'),
    'value',
    undefined,
    /split the ref/,
  ],
  [
    'a key that is replaced',
    map,
    fillKeys,
    (c) => c.set(7, [c.get(6), c.get(7)]),
    (c) => c.set(7, 'x'),
    'key',
    7,
    /split the key/,
  ],
  [
    'a number that is updated in place',
    map,
    fillTwice,
    (c) => c.set(7, c.get(7) + c.get(8)),
    (c) => c.set(7, c.get(7) + 1),
    'key',
    7,
    /split the key/,
  ],
  ['a key that is deleted', map, fillKeys, (c) => c.get(7), (c) => c.delete(7), 'key', 7, /snapshot/],
  ['an early key of many', map, fillKeys, getMany, (c) => c.set(1, 'x'), 'key', 1, /snapshot/],
  ['a late key of many', map, fillKeys, getMany, (c) => c.set(77, 'x'), 'key', 77, /snapshot/],
  [
    'a key that was absent',
    (heap) => heap.set('c'),
    (c) => c.add(1),
    (c) => c.has(2n),
    (c) => c.add(2n),
    'key',
    2n,
    /snapshot/,
  ],
  [
    "a cache's key",
    (heap) => heap.cache('c', { capacity: 9 }),
    (c) => c.set('a', 1),
    (c) => c.set('a', 2),
    (c) => c.set('a', 3),
    'key',
    'a',
    /split/,
  ],
  ["a sorted map's key", sorted, fillKeys, getMany, (c) => c.set(50, 'x'), 'key', 50, /snapshot/],
  [
    'a range',
    sorted,
    fillKeys,
    (c) => [c.get(1), c.range(10, 20)],
    (c) => c.set(15, 'x'),
    'contents',
    undefined,
    /snapshot/,
  ],
  [
    'an iteration',
    map,
    fillKeys,
    (c) => [c.get(1), ...c.keys()],
    (c) => c.delete(15),
    'contents',
    undefined,
    /snapshot/,
  ],
  ['a size', map, fillKeys, (c) => c.size, (c) => c.delete(15), 'size', undefined, /size/],
  [
    'a map that grows, and not the key',
    map,
    (c) => c.set('a', 1),
    (c) => c.get('a'),
    fillKeys,
    'structure',
    undefined,
    /growing/,
  ],
  [
    "a queue's tail",
    queue,
    pushTwo,
    (c) => c.push(3),
    (c) => c.push(4),
    'tail',
    undefined,
    /split the queue/,
  ],
  [
    "a queue's tail, for its size",
    queue,
    pushTwo,
    (c) => c.size,
    (c) => c.push(4),
    'tail',
    undefined,
    /^read size/,
  ],
  ["a queue's head", queue, pushTwo, (c) => c.take(), (c) => c.take(), 'head', undefined, /split the queue/],
  [
    "a priority queue's head",
    (heap) => heap.priorityQueue('c'),
    pushTwo,
    (c) => c.peek(),
    (c) => c.push(0, 0),
    'head',
    undefined,
    /split/,
  ],
];

for (const [title, open, fill, use, interfere, part, key, remedy] of CASES) {
  test(`it names ${title}`, (t) => {
    const { profiler, lose } = scene(t, open, fill);
    lose(use, interfere);
    const profile = profiler.stop();
    assert.deepEqual(rowsOf(profile), [['c', part, key, 1]]);
    assert.match(profile.hotSpots[0].remedy, remedy);
  });
}

test('an attempt that loses before its write still counts as a writer', (t) => {
  const { profiler, lose } = scene(t, array);
  lose(
    (c) => c.get(7),
    (c) => c.add(7, 1),
    (c) => c.set(7, c.get(8)),
  );
  assert.match(profiler.stop().hotSpots[0].remedy, /use add/);
});

test('under snapshot isolation it names what was set, and not what was read', (t) => {
  const { profiler, lose } = scene(t, array);
  lose(
    (c) => c.set(3, c.get(2)),
    (c) => c.fill(1, 2, 4),
    nothing,
    { isolation: 'snapshot' },
  );
  assert.deepEqual(rowsOf(profiler.stop()), [['c', 'index', 3, 1]]);
});

test("a program's drop is reported, and the profiler's own start is not", (t) => {
  const { rivalHeap, profiler, lose } = scene(t, array);
  lose(nothing, nothing);
  assert.match(String(profiler.read()), /commits: 1\. No attempt was lost/);
  rivalHeap.ref('brief', 0);
  lose(nothing, nothing);
  lose(nothing, () => rivalHeap.drop('brief'));
  assert.deepEqual(rowsOf(profiler.stop()), [[null, 'names', undefined, 1]]);
});

test('clears conflict over the names, and the remedy says so', (t) => {
  const { rivalHeap, profiler, lose } = scene(t, map, fillKeys);
  const other = rivalHeap.map('other').set(1, []);
  lose(
    (c) => c.clear(),
    () => other.clear(),
  );
  const profile = profiler.stop();
  assert.deepEqual(rowsOf(profile), [[null, 'names', undefined, 1]]);
  assert.match(profile.hotSpots[0].remedy, /clear/);
});

test('takers of a priority queue always lose at its head', (t) => {
  const fill = (c) => count(80).forEach((item) => c.push(item, item));
  const { profiler, lose } = scene(t, (heap) => heap.priorityQueue('c'), fill);
  const take = (c) => c.take();
  count(30).forEach(() => lose(take, take));
  assert.deepEqual(rowsOf(profiler.stop()), [['c', 'head', undefined, 30]]);
});

test('appends to a sorted map are told apart from slow blocks', (t) => {
  const { profiler, lose } = scene(t, sorted, fillKeys);
  for (const key of count(150))
    lose(
      (c) => c.set(1001 + 2 * key, 0),
      (c) => c.set(1000 + 2 * key, 0),
    );
  const profile = profiler.stop();
  assert.deepEqual(rowsOf(profile), [['c', 'elsewhere', undefined, 150]]);
  assert.match(profile.hotSpots[0].remedy, /neighbours/);
});

test('a name that is cut within a character leaves no half of one in the timeline', (t) => {
  const { profiler, lose } = scene(t, (heap) => heap.ref(`x${'🧵'.repeat(40)}`, 0));
  lose(
    (c) => c.get(),
    (c) => c.set(1),
  );
  const { name } = JSON.parse(profiler.stop().trace()).traceEvents.at(-1);
  assert.ok(name.startsWith('"x🧵') && name.isWellFormed(), name);
});

test('the time of an attempt runs from the start of its body, and waiting is no loss', async (t) => {
  const { heap, own, rival, profiler } = scene(t, array);
  const waiting = heap.atomicAsync(() => own.get(0) || heap.retry());
  rival.set(0, 1);
  await waiting;
  let attempts = 0;
  heap.atomic(() => {
    if (attempts === 0) for (const until = performance.now() + 5; performance.now() < until;);
    own.set(1, own.get(1));
    if (attempts++ === 0) rival.add(1, 1);
  });
  const profile = profiler.stop();
  assert.deepEqual(rowsOf(profile), [['c', 'index', 1, 1]]);
  assert.ok(profile.wastedMs >= 5 && profile.wastedMs <= profile.elapsedMs);
  assert.equal(profile.hotSpots[0].wastedMs, profile.wastedMs);
});

test('memory is fixed, the counts add up, and a key that turns hot late is found', (t) => {
  const { heap, profiler, loseAt } = scene(t, array);
  loseAt(0);
  const { bytesUsed } = heap.stats();
  count(3000).forEach((index) => loseAt(index + 1));
  // Odds go by time, and a busy machine may have stretched the cold attempts.
  const until = performance.now() + profiler.read().wastedMs / 2;
  let hot = 0;
  for (; hot < 2000 || performance.now() < until; hot++) loseAt(4999);
  const profile = profiler.stop();
  assert.equal(heap.stats().bytesUsed, bytesUsed);
  assert.equal(profile.lostAttempts, 3001 + hot);
  assert.equal(
    profile.hotSpots.reduce((sum, spot) => sum + spot.lostAttempts, 0),
    profile.lostAttempts,
  );
  const keyed = profile.hotSpots.filter(({ part }) => part === 'index');
  assert.deepEqual(
    keyed.map(({ key }) => key),
    [4999],
  );
  assert.ok(keyed[0].lostAttempts > hot / 2 && keyed[0].lostAttempts <= hot);
  assert.deepEqual(JSON.parse(profile.trace()).otherData, { lostAttempts: 3001 + hot, shown: 4096 });
});

test('odd and long keys stay text, and stay apart', (t) => {
  const keys = [
    '\u001b[2J\n"\u009b\u200f\ud800',
    '1',
    1,
    1n,
    NaN,
    `${'k'.repeat(900)}a`,
    `${'k'.repeat(900)}b`,
  ];
  const { profiler, lose } = scene(t, map, (c) => keys.forEach((key) => c.set(key, [])));
  for (const key of keys)
    lose(
      (c) => c.get(key),
      (c) => c.set(key, []),
    );
  const profile = profiler.stop();
  const found = new Set(profile.hotSpots.map(({ key }) => key));
  assert.equal(found.size, keys.length);
  for (const key of keys.slice(0, 5)) assert.ok(found.has(key));
  assert.equal(String(profile).split('\n').length, 3 + keys.length);
  assert.ok(String(profile).includes(String.raw`key "\u001b[2J\n\"\u009b\u200f\ud800"`));
  assert.equal(inspect(profile), String(profile));
  assert.deepEqual(structuredClone(profile).hotSpots, profile.hotSpots);
  const slices = JSON.parse(profile.trace()).traceEvents.filter(({ ph }) => ph === 'X');
  assert.deepEqual(
    slices.slice(1, 4).map(({ name }) => name),
    ['"c" key "1"', '"c" key 1', '"c" key 1n'],
  );
  assert.ok(slices.every(({ ts, dur }, at) => dur > 0 && ts >= (at === 0 ? 0 : slices[at - 1].ts)));
});

test('a stopped profile stays as it is, and the next starts empty in the same memory', (t) => {
  const { heap, profiler, loseAt } = scene(t, array);
  loseAt(1);
  const first = profiler.stop();
  loseAt(2);
  const { bytesUsed } = heap.stats();
  const replaced = startProfiler(heap);
  const last = startProfiler(heap);
  assertCode('CLOSED', () => replaced.stop(), /replaced/);
  loseAt(3);
  assert.deepEqual(rowsOf(last.stop()), [['c', 'index', 3, 1]]);
  assert.equal(profiler.stop(), first);
  assert.deepEqual(rowsOf(first), [['c', 'index', 1, 1]]);
  assert.equal(heap.stats().bytesUsed, bytesUsed);
});

test('misuse is refused, and leaves the heap usable', (t) => {
  const heap = newHeap(t, { maxBytes: 2 ** 18 });
  for (const other of [undefined, {}, heap.handle]) assertCode('BAD_ARGUMENT', () => startProfiler(other));
  assertCode('IN_TRANSACTION', () => heap.atomic(() => startProfiler(heap)));
  assertCode('HEAP_FULL', () => startProfiler(heap), /profiler's \d+ KiB/);
  assert.equal(heap.ref('r', 1).get(), 1);
  heap.close();
  assertCode('CLOSED', () => startProfiler(heap));
});
