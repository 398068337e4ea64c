/* global Heap, startProfiler, spawn, failureOf, specimens, specimensFoundIn */

import assert from 'node:assert/strict';
import { test } from 'node:test';

export function sharingTests(site, play) {
  test('a page and two workers make transfers at once, and none is lost or seen in part', async () => {
    const result = await play(async () => {
      const heap = Heap.create();
      const cells = heap.array('cells', 'i32', 4);
      const transfer = (handle, to) => {
        const heap = Heap.attach(handle);
        const cells = heap.array('cells', 'i32', 4);
        const arrived = heap.array('arrived', 'i32', 1);
        arrived.add(0, 1);
        while (arrived.get(0) < 3);
        let torn = 0;
        for (let round = 0; round < 20_000; round++) {
          heap.atomic(() => {
            if (cells.sum() !== 0) torn++;
            cells.set(0, cells.get(0) - 1);
            cells.set(to, cells.get(to) + 1);
          });
        }
        return torn;
      };
      const workers = [spawn(), spawn()];
      // A worker starts only while its parent is in the event loop.
      await Promise.all(workers.map((worker) => worker.run(() => {})));
      const theirs = workers.map((worker, index) => worker.run(transfer, heap.handle, index + 2));
      const torn = [transfer(heap.handle, 1), ...(await Promise.all(theirs))];
      return { torn, cells: [...cells.slice()] };
    });
    assert.deepEqual(result, { torn: [0, 0, 0], cells: [-60_000, 20_000, 20_000, 20_000] });
  });

  test('the page and a worker each read memory that the other has grown', async () => {
    const { sums, sizes } = await play(async () => {
      const heap = Heap.create();
      const worker = spawn();
      const sizes = [heap.stats().bytesReserved];
      await worker.run((handle) => {
        globalThis.heap = Heap.attach(handle);
        globalThis.heap.array('first', 'f64', 200_000).set(199_999, 1);
      }, heap.handle);
      const first = heap.array('first', 'f64', 200_000).sum();
      sizes.push(heap.stats().bytesReserved);
      heap.array('second', 'f64', 800_000).set(799_999, 2);
      sizes.push(heap.stats().bytesReserved);
      const second = await worker.run(() => globalThis.heap.array('second', 'f64', 800_000).sum());
      return { sums: [first, second], sizes };
    });
    assert.deepEqual(sums, [1, 2]);
    assert.ok(sizes[0] < sizes[1] && sizes[1] < sizes[2], `${sizes}`);
  });

  test('long strings, lone surrogates and objects come back the same on the page and in a worker', async () => {
    const found = await play(async () => {
      const heap = Heap.create();
      const [ours, theirs] = [heap.map('page'), heap.map('worker')];
      for (const [key, value] of specimens()) ours.set(key, value);
      const inWorker = await spawn().run((handle) => {
        const heap = Heap.attach(handle);
        for (const [key, value] of specimens()) heap.map('worker').set(key, value);
        return specimensFoundIn(heap.map('page'));
      }, heap.handle);
      return { inWorker, onPage: specimensFoundIn(theirs), inEmptyMap: specimensFoundIn(heap.map('empty')) };
    });
    const all = (answer) => Array(25).fill(answer);
    assert.deepEqual(found, { inWorker: all(true), onPage: all(true), inEmptyMap: all(false) });
  });

  test("a page's profiler names the key on which a worker loses, on one timeline", async () => {
    const { hotSpots, elapsedMs, slices } = await play(async () => {
      const heap = Heap.create();
      heap.map('stock').set('bolts', 0).set('nuts', 1);
      const profiler = startProfiler(heap);
      await spawn().run((handle) => {
        const heap = Heap.attach(handle);
        const [stock, rival] = [heap, Heap.attach(handle)].map((each) => each.map('stock'));
        for (let round = 0; round < 200; round++) {
          let attempts = 0;
          heap.atomic(() => {
            stock.set('bolts', stock.get('bolts') + stock.get('nuts'));
            if (attempts++ === 0) rival.set('bolts', round);
          });
        }
      }, heap.handle);
      const profile = profiler.stop();
      return { ...profile, slices: JSON.parse(profile.trace()).traceEvents.filter(({ ph }) => ph === 'X') };
    });
    assert.deepEqual(
      hotSpots.map(({ container, key, lostAttempts }) => [container, key, lostAttempts]),
      [['stock', 'bolts', 200]],
    );
    assert.equal(slices.length, 200);
    const ends = slices.flatMap(({ ts, dur }) => [ts, ts + dur]).map((time) => Math.round(time * 1000));
    assert.deepEqual(
      ends,
      ends.toSorted((a, b) => a - b),
      'Perfetto takes no slices that overlap',
    );
    assert.ok(ends[0] >= 0 && ends.at(-1) <= (elapsedMs + 1) * 1e6);
  });

  test('without isolation a heap works on one thread, and its handle names the two headers', async () => {
    const { isolated, failure, values } = await play(
      async () => {
        const heap = Heap.create();
        const cells = heap.array('cells', 'f64', 100_000);
        const before = heap.openSnapshot();
        heap.atomic(() => cells.fill(2));
        const failure = await failureOf(() => heap.handle);
        cells.add(0, 1);
        const values = [before.read(() => cells.sum()), cells.sum()];
        const map = heap.map('map');
        for (const [key, value] of specimens()) map.set(key, value);
        values.push(specimensFoundIn(map).every(Boolean));
        heap.close();
        return { isolated: globalThis.crossOriginIsolated, failure, values };
      },
      { address: site.withoutHeaders },
    );
    assert.equal(isolated, false);
    assert.deepEqual(values, [0, 200_001, true]);
    assert.equal(failure.code, 'NOT_ISOLATED');
    assert.match(failure.message, /Cross-Origin-Opener-Policy: same-origin/);
    assert.match(failure.message, /Cross-Origin-Embedder-Policy: require-corp/);
  });
}
