// Producers and consumers, and readers of what others are writing.

import assert from 'node:assert/strict';

export const END = 'end';

export function producer(heap, shift, { method, id, random }) {
  const queue = heap[method]('queue');
  const count = shift.repeat((number) =>
    queue.push({ id, number, padding: ' '.repeat(random.pick([0, 0, 1500])) }, 0),
  );
  heap.ref('producers', 0).update((left) => left - 1);
  return count;
}

/** Takes until the producers are done. Returns the numbers that it got from each. */
export function consumer(heap, shift, { method, isolation }) {
  const [queue, producers] = [heap[method]('queue'), heap.ref('producers', 0)];
  const received = [[], []];
  const next = () =>
    heap.orElse(
      () => queue.take(),
      () => (producers.get() === 0 ? END : heap.retry()),
    );
  let item;
  const receive = () =>
    (item = heap.atomic(next, { isolation })) === END || received[item.id].push(item.number);
  shift.repeat(receive);
  while (item !== END) receive();
  return received;
}

/** A body that waits for the baton, and passes it on. */
export function batonPass(heap, own, players) {
  const batons = heap.map('batons');
  return () => {
    if (!batons.delete(own)) heap.retry();
    batons.set((own + 1) % players, 'baton');
  };
}

/** Sleeps until it is its turn, so one lost wake-up stops everybody. */
export function relay(heap, shift, { own, players, laps }) {
  const pass = batonPass(heap, own, players);
  shift.repeat((lap) => {
    heap.atomic(pass);
    if (lap + 1 === laps) shift.end();
  });
}

const pageOf = (key) => `${key};`.padEnd(key.endsWith('0') ? 70_000 : 9000, key);
export const MOST_PAGES = 600;

/** Each entry needs memory that the heap does not have yet. */
export function grower(heap, shift, { id }) {
  const [pages, sorted, news] = [heap.map('pages'), heap.sortedMap('sorted'), heap.queue('news')];
  shift.repeat((number) => {
    if (number >= MOST_PAGES) return void heap.atomic(() => heap.ref('followed', 0).get() || heap.retry());
    const key = `${id} ${number}`;
    heap.atomic(() => [pages.set(key, pageOf(key)), sorted.set(key, number), news.push(key)]);
  });
}

export function follower(heap, shift, { growers }) {
  const [pages, sorted, news] = [heap.map('pages'), heap.sortedMap('sorted'), heap.queue('news')];
  let followed = 0;
  shift.repeat(() => {
    for (; followed < growers * MOST_PAGES; followed++) {
      const key = news.take();
      assert.ok(pages.get(key) === pageOf(key) && sorted.has(key), `the page of ${key} is wrong`);
    }
    heap.ref('followed', 0).set(followed);
  });
  return followed;
}

/** On either side of the sizes that are copied out, and that get a slab to themselves. */
const LENGTHS = [100, 1900, 2100, 20_000, 100_000];

export const TEXTS = ['text', 'texts', 'sorted texts', 'cached texts'];

export function openTexts(heap) {
  const ref = heap.ref('text', 'a');
  const maps = [
    heap.map('texts'),
    heap.sortedMap('sorted texts'),
    heap.cache('cached texts', { capacity: 2 }),
  ];
  return [...maps, { get: () => ref.get(), set: (_, text) => ref.set(text) }];
}

export function scribe(heap, shift, { random }) {
  const texts = openTexts(heap);
  shift.repeat(() =>
    random.pick(texts).set(random.below(3), random.pick([...'abc€Ω']).repeat(random.pick(LENGTHS))),
  );
}

/** Returns how many different texts it has seen. */
export function proofreader(heap, shift, { random }) {
  const texts = openTexts(heap);
  const seen = new Set();
  let torn = 0;
  const check = () => {
    const text = random.pick(texts).get(random.below(3)) ?? 'a';
    if (text !== text[0].repeat(text.length) || !(text === 'a' || LENGTHS.includes(text.length))) torn++;
    seen.add(text[0] + text.length);
  };
  shift.repeat(() => {
    check();
    heap.atomic(check);
    heap.snapshot(check);
    assert.equal(torn, 0, 'a text was torn');
  });
  return seen.size;
}
