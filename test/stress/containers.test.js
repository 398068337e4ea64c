import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { Heap } from 'weft-stm';
import { assertNothingLeft, tentatively, upTo } from '../collections/support.js';
import { FIRST_SEED, scaled } from '../effort.js';
import { Random } from '../random.js';
import { Crew, HANG_GUARD } from './crew.js';
import { ITEMS, kindOf } from './roles/casualties.js';
import { assertAllThere, NAMES, stock } from './roles/depot.js';
import { hoardNames } from './roles/hoarders.js';
import { batonPass, MOST_PAGES, TEXTS } from './roles/messages.js';

const DEPOT = new URL('./roles/depot.js', import.meta.url);
const MESSAGES = new URL('./roles/messages.js', import.meta.url);

test('parcels that move between containers are always in exactly one', HANG_GUARD, async (t) => {
  const heap = Heap.create();
  stock(heap);
  const crew = new Crew(t, heap, DEPOT);
  for (const isolation of ['serializable', 'snapshot']) crew.hire('mover', { isolation });
  crew.hire('restocker');
  crew.hire('auditor');
  await crew.work(300, 3);
  assertAllThere(heap);
  assertNothingLeft(heap, NAMES);
});

test(
  'workers terminated while they change, drop or wait lose no parcel and no memory',
  HANG_GUARD,
  async (t) => {
    const random = new Random(FIRST_SEED);
    for (let round = 0; round < scaled(1); round++) {
      const heap = Heap.create();
      stock(heap);
      const crew = new Crew(t, heap, DEPOT);
      const victims = ['mover', 'mover', 'restocker', 'auditor', 'demolisher', 'idler'].map((role) =>
        crew.hire(role),
      );
      await crew.assemble();
      for (const { shift } of victims) shift.begin();
      while (victims.length > 0) {
        const [{ worker, shift, done }] = victims.splice(random.below(victims.length), 1);
        // The survivors must get on.
        const rounds = shift.rounds;
        do await Promise.race([done, delay(random.below(20))]);
        while (shift.rounds === 0 || (shift.rounds === rounds && rounds > 1));
        await Promise.all([worker.terminate(), done]);
      }
      assertAllThere(heap);
      assertNothingLeft(heap, NAMES);
    }
  },
);

for (const [method, capacity] of [
  ['queue', 8],
  ['priorityQueue', 20],
]) {
  test(
    `a ${method} of ${capacity} delivers every item once, in its producer's order`,
    HANG_GUARD,
    async (t) => {
      const heap = Heap.create();
      heap[method]('queue', { capacity });
      heap.ref('producers', 2);
      const crew = new Crew(t, heap, MESSAGES);
      for (const id of [0, 1]) crew.hire('producer', { method, id });
      for (const isolation of ['serializable', 'snapshot']) crew.hire('consumer', { method, isolation });
      const results = await crew.work(100);
      const ascending = (numbers) => numbers.toSorted((a, b) => a - b);
      for (const id of [0, 1]) {
        const shares = results.slice(2).map((received) => received[id]);
        assert.deepEqual(shares, shares.map(ascending));
        assert.deepEqual(ascending(shares.flat()), upTo(results[id]));
      }
      assertNothingLeft(heap, ['queue', 'producers']);
    },
  );
}

test(
  'a baton goes round sleeping threads, and one that awaits, with no wake-up lost',
  HANG_GUARD,
  async (t) => {
    const [players, laps] = [3, scaled(500)];
    const heap = Heap.create();
    const batons = heap.map('batons').set(0, 'baton');
    const crew = new Crew(t, heap, MESSAGES);
    for (const own of [1, 2]) crew.hire('relay', { own, players, laps });
    const working = crew.work(0, laps);
    for (let lap = 0; lap < laps; lap++) await heap.atomicAsync(batonPass(heap, 0, players));
    await working;
    assert.deepEqual([...batons], [[0, 'baton']]);
  },
);

test('a thread follows new entries while two others grow the heap', HANG_GUARD, async (t) => {
  for (let round = 0; round < scaled(1); round++) {
    const heap = Heap.create();
    heap.ref('followed', 0);
    const crew = new Crew(t, heap, MESSAGES);
    crew.hire('follower', { growers: 2 });
    for (const id of [0, 1]) crew.hire('grower', { id });
    const [followed] = await crew.work(0, MOST_PAGES);
    assert.deepEqual([followed, heap.map('pages').size], [2 * MOST_PAGES, 2 * MOST_PAGES]);
    assertNothingLeft(heap, ['pages', 'sorted', 'news', 'followed']);
  }
});

test('long strings are read whole while writers replace them', HANG_GUARD, async (t) => {
  const heap = Heap.create();
  const crew = new Crew(t, heap, MESSAGES);
  for (const role of ['proofreader', 'scribe', 'scribe']) crew.hire(role);
  const [seen] = await crew.work(200, 300);
  assert.ok(seen > 5, `the reader saw only ${seen} texts`);
  assertNothingLeft(heap, TEXTS);
});

test(
  'members that die between any two kernel calls of a drop, clear or fill leave it whole or undone',
  HANG_GUARD,
  async (t) => {
    const count = 24;
    for (let round = 0; round < scaled(1); round++) {
      const heap = Heap.create();
      const crew = new Crew(t, heap, new URL('./roles/casualties.js', import.meta.url));
      const { worker, shift, done } = crew.hire('casualties', { count, seed: FIRST_SEED + round });
      shift.begin();
      while (shift.rounds === 0) await Promise.race([done, delay(10)]);
      await Promise.all([worker.terminate(), done]);
      const names = upTo(count).map(String);
      for (const name of names) {
        const kind = kindOf(Number(name));
        const { length } = [...tentatively(heap, () => kind.contents(kind.open(heap, name)))];
        assert.ok(length === 0 || length === ITEMS, `container ${name} has ${length} items`);
      }
      assertNothingLeft(heap, [...names, 'silence']);
    }
  },
);

test('threads that keep running into a full heap lose nothing', HANG_GUARD, async (t) => {
  const options = { maxBytes: 2 ** 20 };
  const heap = Heap.create(options);
  const crew = new Crew(t, heap, new URL('./roles/hoarders.js', import.meta.url));
  for (const id of upTo(3)) crew.hire('hoarder', { id });
  const refusals = await crew.work(150, 1000);
  assert.ok(
    refusals.some((count) => count > 0),
    'the heap was never full',
  );
  assertNothingLeft(heap, hoardNames(3), options);
});
