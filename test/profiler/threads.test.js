import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { startProfiler } from 'weft-stm/profiler';
import { newHeap } from '../support/heaps.js';

const slicesOf = (profile) => JSON.parse(profile.trace()).traceEvents.filter(({ ph }) => ph === 'X');

test(
  'it names the hot index and key, and no other, for workers that are early, late and killed',
  { timeout: 60_000 },
  async (t) => {
    const heap = newHeap(t);
    heap.map('settings').set('rate', 3);
    // Twice, since the first change of a number moves it.
    for (const value of [1, 2]) {
      for (const key of ['bolts', 'own 0', 'own 1', 'own 2']) heap.map('stock').set(key, value);
    }
    async function startWorker(id) {
      const worker = new Worker(new URL('./worker.js', import.meta.url), {
        workerData: { handle: heap.handle, id },
      });
      t.after(() => worker.terminate());
      await once(worker, 'message');
      return worker;
    }

    const early = await Promise.all([0, 1].map(startWorker));
    const profiler = startProfiler(heap);
    const late = await startWorker(2);
    const hasSeenAll = (profile) =>
      new Set(
        slicesOf(profile)
          .map(({ tid, name }) => (name === 'unknown' ? '' : `${tid} ${name}`))
          .filter(Boolean),
      ).size >= 6;
    while (!hasSeenAll(profiler.read())) await sleep(10);
    await Promise.all([...early, late].map((worker) => worker.terminate()));

    const profile = profiler.stop();
    assert.ok(hasSeenAll(profile), 'what dead workers recorded stays');
    const named = profile.hotSpots.filter(({ part }) => part !== 'unknown' && part !== 'elsewhere');
    assert.deepEqual(named.map(({ container, part, key }) => `${container} ${part} ${key}`).sort(), [
      'cells index 42',
      'stock key bolts',
    ]);
    assert.ok(profile.hotSpots.every(({ container }) => container !== 'settings'));
    for (const { lostAttempts, wastedMs, remedy } of named) {
      assert.ok(lostAttempts >= 3 && wastedMs > 0);
      assert.match(remedy, /add/);
    }
    assert.ok(profile.commits > 0 && profile.lostAttempts <= heap.stats().aborts + 3);
  },
);
