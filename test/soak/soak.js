import assert from 'node:assert/strict';
import { Heap } from 'weft-stm';
import { emptied } from '../stress/leftovers.js';
import { Round } from './round.js';

/** One heap that lives through round after round, and must be as new after each. */
export class Soak {
  #maxBytes;
  #bytesWhenNew;

  constructor(maxBytes) {
    this.#maxBytes = maxBytes;
    this.heap = Heap.create({ maxBytes });
    this.#bytesWhenNew = this.heap.stats().bytesUsed;
  }

  /** Returns the round's counts. */
  async play(seed, milliseconds) {
    const before = this.heap.stats().commits;
    const round = new Round(this.heap, { seed, maxBytes: this.#maxBytes });
    await round.play(milliseconds);
    this.heap = emptied(this.heap, round.names);
    const { commits, bytesUsed } = this.heap.stats();
    const leaked = bytesUsed - this.#bytesWhenNew;
    assert.equal(leaked, 0, `${leaked} bytes were never given back`);
    return { commits: commits - before, ...round.counts };
  }
}
