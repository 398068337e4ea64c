// Transactions that never conflict, on whichever build of the library is named.

import type * as Core from 'weft-stm';
import type * as Profiling from 'weft-stm/profiler';
import { WARM_UP } from '../harness/window.js';

export type Work = 'transfers' | 'map.get';
export type Profiler = 'off' | 'stopped' | 'on';

const KEYS = 1024;
/** Short enough that most batches run without being preempted. */
const BATCH = 4 * KEYS;

interface Setting {
  readonly dist: string;
  readonly profiler: Profiler;
  readonly work: Work;
}

export async function open({ dist, profiler, work }: Setting): Promise<{ time(seconds: number): number }> {
  const { Heap } = (await import(`${dist}/index.js`)) as typeof Core;
  const heap = Heap.create();
  if (profiler !== 'off') {
    const { startProfiler } = (await import(`${dist}/profiler/index.js`)) as typeof Profiling;
    const started = startProfiler(heap);
    if (profiler === 'stopped') started.stop();
  }
  const batch = work === 'transfers' ? transfers(heap) : lookups(heap);
  return {
    /** Nanoseconds for each operation of the fastest batch, since a mean is noisier than the difference sought. */
    time(seconds: number): number {
      const end = performance.now() + (1 + WARM_UP) * seconds * 1000;
      let fastest = Infinity;
      for (let start = performance.now(); start < end; start = performance.now()) {
        batch();
        fastest = Math.min(fastest, performance.now() - start);
      }
      return (fastest * 1e6) / BATCH;
    },
  };
}

function transfers(heap: Core.Heap): () => void {
  const balance = heap.array('balance', 'f64', KEYS);
  const transfer = (from: number, to: number): void =>
    heap.atomic(() => {
      balance.set(from, balance.get(from) - 1);
      balance.set(to, balance.get(to) + 1);
    });
  return () => {
    for (let done = 0; done < BATCH; done++) transfer(done % KEYS, (done + 1) % KEYS);
    if (balance.get(0) !== 0) throw new Error('A round of transfers did not cancel out');
  };
}

function lookups(heap: Core.Heap): () => void {
  const map = heap.map<string, number>('map');
  const keys = Array.from({ length: KEYS }, (_, index) => `key ${index}`);
  keys.forEach((key, index) => map.set(key, index));
  // Outside a block, a get passes no hook.
  const get = (key: string): number | undefined => heap.atomic(() => map.get(key));
  return () => {
    for (let done = 0; done < BATCH; done++) {
      if (get(keys[done % KEYS]) !== done % KEYS) throw new Error('A lookup gave the wrong value');
    }
  };
}
