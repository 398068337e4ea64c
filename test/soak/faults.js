// Plants a flaw in every thread, for the soak to find: `node --import ./test/soak/faults.js?leak test/soak/main.js`.

import { isMainThread, workerData } from 'node:worker_threads';
import { Heap } from 'weft-stm';
import { Member } from '../../dist/heap/member.js';

const { atomic } = Heap.prototype;

const FAULTS = {
  leak() {
    Member.prototype.reap = () => false;
  },
  'moving-snapshots'() {
    if (!isMainThread) return;
    Heap.prototype.openSnapshot = function () {
      return { read: (body) => this.snapshot(body), close() {} };
    };
  },
  'write-skew'() {
    if (workerData?.role !== 'registrar') return;
    Heap.prototype.atomic = function (body) {
      return atomic.call(this, body, { isolation: 'snapshot' });
    };
  },
  'torn-commits'() {
    if (workerData?.options.accounts !== undefined) Heap.prototype.atomic = (body) => body();
  },
};

FAULTS[new URL(import.meta.url).search.slice(1)]();
