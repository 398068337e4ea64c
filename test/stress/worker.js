// The other end of crew.js.

import { setTimeout as delay } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { Heap } from 'weft-stm';
import { Random } from '../random.js';
import { Shift } from './shift.js';

const { handle, roles, role, options, seed } = workerData;
const shift = new Shift(workerData.shift);
let heap;
while (!shift.tries(() => (heap = Heap.attach(handle)))) await delay(5);
const play = (await import(roles))[role];
parentPort.postMessage('ready');
parentPort.postMessage(play(heap, shift, { ...options, random: new Random(seed) }));
