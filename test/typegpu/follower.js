// One of the threads that take turns to run a batch in the GPU's order.

import { parentPort, workerData } from 'node:worker_threads';
import { Heap } from 'weft-stm';

const ROWS_IN_A_TURN = 100;

const { handle, url, wanted, lengths, rows, order, first, stride } = workerData;
// TypeGPU remarks on every mixture of i32 and u32.
console.warn = () => {};
const heap = Heap.attach(handle);
const run = (await import(url)).combined(wanted).bind(heap, lengths);
const turn = heap.array('turn', 'u32', 1);

function outcomeOf(index) {
  try {
    return [index, run(rows[index])];
  } catch (error) {
    if (error.code !== 'BAD_INDEX') throw error;
    return [index, 'index'];
  }
}

const outcomes = [];
for (let mine = first; mine * ROWS_IN_A_TURN < order.length; mine += stride) {
  heap.atomic(() => turn.get(0) === mine || heap.retry());
  outcomes.push(...Array.from(order.subarray(mine * ROWS_IN_A_TURN, (mine + 1) * ROWS_IN_A_TURN), outcomeOf));
  turn.set(0, mine + 1);
}
parentPort.postMessage(outcomes);
