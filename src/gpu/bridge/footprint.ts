// Which words a run has touched, and how. Every attempt leaves its marks, whether it commits, loses, aborts or fails,
// so a footprint may be too large and is never too small.

import type { Layout, Region } from '../layout.js';

export const enum Mark {
  /** The run holds only if the word still has the value that it started from. */
  Relied = 1,
  Written = 2,
}

const MARK_BITS = 2;
/** Every array starts at a multiple of this, so no two share a word of marks. */
const MARKS_PER_WORD = 32 / MARK_BITS;
/** The lowest bit of every word's marks. */
const LOWEST_BITS = 0x55555555;

export function footprintWords({ words }: Layout): number {
  return words / MARKS_PER_WORD;
}

export class Footprint {
  readonly #marks: Uint32Array;

  /** Joins the marks that each definition of a run has kept. */
  constructor(parts: readonly ArrayBuffer[]) {
    const [marks = new Uint32Array(), ...others] = parts.map((part) => new Uint32Array(part));
    for (const other of others) for (let at = 0; at < marks.length; at++) marks[at] |= other[at];
    this.#marks = marks;
  }

  has({ base }: Region, index: number, mark: Mark): boolean {
    const word = this.#marks[Math.floor((base + index) / MARKS_PER_WORD)];
    return ((word >>> ((index % MARKS_PER_WORD) * MARK_BITS)) & mark) !== 0;
  }

  /** The indices of the array that have the mark, rising. */
  indices({ base, length }: Region, mark: Mark): number[] {
    const indices: number[] = [];
    const wanted = LOWEST_BITS * mark;
    for (let first = 0; first < length; first += MARKS_PER_WORD) {
      for (let bits = this.#marks[(base + first) / MARKS_PER_WORD] & wanted; bits !== 0; bits &= bits - 1) {
        indices.push(first + Math.floor((31 - Math.clz32(bits & -bits)) / MARK_BITS));
      }
    }
    return indices;
  }
}
