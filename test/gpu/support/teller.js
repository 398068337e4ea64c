// A worker beside a bank that GPU batches change. It audits the whole bank, and moves money among the last accounts.

import { parentPort, workerData } from 'node:worker_threads';
import { Heap } from 'weft-stm';

const { handle, accounts, ownAccounts, total } = workerData;
const heap = Heap.attach(handle);
const balance = heap.array('balance', 'i32', accounts);
const batches = heap.array('batches', 'u32', 2);
const moves = heap.array('moves', 'u32', 1);
const stop = heap.ref('stop', false);
const pause = new Int32Array(new SharedArrayBuffer(4));

/** A batch adds as much to one count as to the other, but in different transactions. */
const look = () => ({ sum: balance.sum(), first: batches.get(0), second: batches.get(1) });
const torn = [];
const states = new Set();
let made = 0;
parentPort.postMessage('started');
for (; !stop.get(); made++) {
  const seen = made % 2 === 0 ? heap.snapshot(look) : heap.atomic(look);
  if (seen.sum !== total || seen.first !== seen.second) torn.push(seen);
  states.add(seen.first);
  heap.atomic(() => {
    balance.add(accounts - 1 - (made % ownAccounts), -1);
    balance.add(accounts - 1 - ((made * 7 + 1) % ownAccounts), 1);
    moves.add(0, 1);
  });
  // Leaves the software adapter a core.
  if (made % 16 === 0) Atomics.wait(pause, 0, 0, 0.2);
}
parentPort.postMessage({ torn, states: states.size, made });
