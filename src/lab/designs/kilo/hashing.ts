// The hashes of the family's tables, and the recency Bloom filter that is built on them.

import { Random } from '../../random.js';

export type Hash = (key: number) => number;

const BYTE_VALUES = 256;
const KEY_BYTES = 4;
/** The functions are wired in, so they do not depend on a run's seed. */
const WIRING_SEED = 1;

/** The `nth` member of the H3 family: the exclusive or of one fixed word for each set bit of the key. */
export function h3(nth: number, buckets: number): Hash {
  const random = new Random(WIRING_SEED, nth);
  const byByte = new Int32Array(KEY_BYTES * BYTE_VALUES);
  for (let first = 0; first < byByte.length; first += BYTE_VALUES) {
    for (let bit = 1; bit < BYTE_VALUES; bit *= 2) {
      const word = random.word();
      for (let lower = 0; lower < bit; lower++) byByte[first + bit + lower] = byByte[first + lower] ^ word;
    }
  }
  return (key) => {
    let hash = 0;
    for (let byte = 0; byte < KEY_BYTES; byte++)
      hash ^= byByte[byte * BYTE_VALUES + ((key >>> (8 * byte)) & 0xff)];
    return (hash >>> 0) % buckets;
  };
}

/** One hash for each sub-array of a table, which gives a place in the whole table. */
export function subArrays(entries: number, count: number): Hash[] {
  const each = Math.ceil(entries / count);
  return Array.from({ length: count }, (_, nth) => {
    const hash = h3(nth, each);
    return (key) => nth * each + hash(key);
  });
}

/** Remembers the latest stamp of each key. It may answer with a later one, but never with an earlier. */
export class RecencyFilter {
  readonly #stamps: Float64Array;

  constructor(
    entries: number,
    private readonly hashes: readonly Hash[],
  ) {
    this.#stamps = new Float64Array(Math.ceil(entries / hashes.length) * hashes.length);
  }

  record(key: number, stamp: number): void {
    for (const hash of this.hashes) {
      const at = hash(key);
      this.#stamps[at] = Math.max(this.#stamps[at], stamp);
    }
  }

  latest(key: number): number {
    let stamp = Infinity;
    for (const hash of this.hashes) stamp = Math.min(stamp, this.#stamps[hash(key)]);
    return stamp;
  }
}
