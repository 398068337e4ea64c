// Changes one hot place in every block, among places of its own and places that everybody only reads.

import { parentPort, workerData } from 'node:worker_threads';
import { Heap } from 'weft-stm';

const { handle, id } = workerData;
const heap = Heap.attach(handle);
const cells = heap.array('cells', 'f64', 100);
const stock = heap.map('stock');
const settings = heap.map('settings');
const nap = new Int32Array(new SharedArrayBuffer(4));

function block(readHot, writeHot) {
  heap.atomic(() => {
    const own = cells.get(id) + cells.get(99) + settings.get('rate') + stock.get(`own ${id}`);
    const hot = readHot();
    // Lets the others run, however few cores there are.
    Atomics.wait(nap, 0, 0, 0.05);
    cells.set(id, own % 7);
    stock.set(`own ${id}`, 1 + (own % 5));
    writeHot(hot + 1);
  });
}

for (let round = 0; ; round++) {
  block(
    () => cells.get(42),
    (value) => cells.set(42, value),
  );
  block(
    () => stock.get('bolts'),
    (value) => stock.set('bolts', value),
  );
  if (round === 0) parentPort.postMessage('running');
}
