// A commit unit's last-writer history: which older transaction may be about to write a word.

import { h3, type Hash, RecencyFilter, subArrays } from './hashing.js';

/** Commit IDs start at 1. */
export const NO_WRITER = 0;

export interface LastWriters {
  /** Call in the order of commit IDs. */
  record(item: number, cid: number): void;
  /** The youngest writer of the item, or one younger still. If that is no later than `retired`, any such ID will do. */
  youngest(item: number, retired: number): number;
}

const WAYS = 4;
const SUB_ARRAYS = 4;
const SIGNATURE_BITS = 512;

/** Recent writes exactly, and those that they push out in a recency filter. */
class TableAndFilter implements LastWriters {
  readonly #items: Int32Array;
  readonly #cids: Float64Array;
  readonly #setOf: Hash;
  readonly #evicted: RecencyFilter;

  constructor(entries: number, buckets: number) {
    this.#items = new Int32Array(entries).fill(-1);
    this.#cids = new Float64Array(entries);
    this.#setOf = h3(SUB_ARRAYS, entries / WAYS);
    this.#evicted = new RecencyFilter(buckets, subArrays(buckets, SUB_ARRAYS));
  }

  record(item: number, cid: number): void {
    const at = this.#placeOf(item);
    if (this.#items[at] !== item && this.#cids[at] !== NO_WRITER)
      this.#evicted.record(this.#items[at], this.#cids[at]);
    this.#items[at] = item;
    this.#cids[at] = cid;
  }

  youngest(item: number): number {
    const at = this.#placeOf(item);
    return this.#items[at] === item ? this.#cids[at] : this.#evicted.latest(item);
  }

  /** Where the item is, or else the oldest entry of its set. */
  #placeOf(item: number): number {
    const first = this.#setOf(item) * WAYS;
    let oldest = first;
    for (let at = first; at < first + WAYS; at++) {
      if (this.#items[at] === item) return at;
      if (this.#cids[at] < this.#cids[oldest]) oldest = at;
    }
    return oldest;
  }
}

function perfect(): LastWriters {
  const writers = new Map<number, number>();
  return {
    record: (item, cid) => void writers.set(item, cid),
    youngest: (item) => writers.get(item) ?? NO_WRITER,
  };
}

/** A Bloom filter of each transaction's writes, all of which the hardware tests at once. */
function signatures(): LastWriters {
  const hashes = subArrays(SIGNATURE_BITS, SUB_ARRAYS);
  const all: { readonly cid: number; readonly bits: Set<number> }[] = [];
  return {
    record(item, cid) {
      if (all.at(-1)?.cid !== cid) all.push({ cid, bits: new Set() });
      for (const hash of hashes) all[all.length - 1].bits.add(hash(item));
    },
    youngest(item, retired) {
      const wanted = hashes.map((hash) => hash(item));
      for (let at = all.length - 1; at >= 0 && all[at].cid > retired; at--) {
        if (wanted.every((bit) => all[at].bits.has(bit))) return all[at].cid;
      }
      return NO_WRITER;
    },
  };
}

export const LAST_WRITERS: Readonly<Record<string, () => LastWriters>> = {
  '5kB': () => new TableAndFilter(512, 1024),
  '512B': () => new TableAndFilter(64, 64),
  perfect,
  signatures,
};
