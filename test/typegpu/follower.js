// One of the threads that take turns to run a batch in the GPU's order.

import { parentPort, workerData } from 'node:worker_threads';
import { Heap } from 'weft-stm';

const { handle, url, wanted, lengths, rows, order, first, stride } = workerData;
// TypeGPU remarks on every mixture of i32 and u32.
console.warn = () => {};
const heap = Heap.attach(handle);
const run = (await import(url)).combined(wanted).bind(heap, lengths);
const turn = heap.array('turn', 'u32', 1);

const outcomes = [];
for (let position = first; position < order.length; position += stride) {
  const index = order[position];
  const outcome = heap.atomic(() => {
    if (turn.get(0) !== position) heap.retry();
    turn.set(0, position + 1);
    try {
      return run(rows[index]);
    } catch (error) {
      if (error.code !== 'BAD_INDEX') throw error;
      return 'index';
    }
  });
  outcomes.push([index, outcome]);
}
parentPort.postMessage(outcomes);
