// A hash in software: a permutation of an array's indices, whose lowest bits are the hash.
//
// The paper indexes the array by the hash with the higher address bits above it, and so loses the bits below its
// window. Here the pivots of the hash's rows make way for the bank, and every other bit is kept, so nothing is lost.

import { applyTerms, bitLength, type Hash, lowestBit, range, reduced, type Term, termsOf } from './hash.js';

const INDEX_BITS = 32;

export class IndexFunction {
  /** The rows that give an index's bank: those of the hash, reduced, and completed if they left banks unused. */
  readonly rows: Hash;
  /** Where each index goes. Invariant: it is a permutation. */
  readonly places: Uint32Array;
  /** The arithmetic instructions of one call. */
  readonly operations: number;
  /** Indices move only within aligned blocks of this many. */
  readonly #block: number;
  readonly #terms: readonly Term[];
  /** XORed in at the end, which only renumbers the banks. */
  readonly #constant: number = 0;
  /** Indices from here on stay where they are. */
  readonly #guard: number = Infinity;

  constructor(
    hash: Hash,
    readonly words: number,
  ) {
    this.rows = completed(hash);
    const pivots = this.rows.map(lowestBit);
    const kept = range(INDEX_BITS).filter((bit) => !pivots.includes(bit));
    this.#terms = termsOf([...this.rows, ...kept.map((bit) => 1 << bit)]);
    this.#block = 2 ** (Math.max(...pivots) + 1);

    // A last block that is not whole must stay as it is. If a block is one row of the banks, it is only XORed with a
    // number of its own, so the constant can cancel that at no cost in conflicts.
    const lastBlock = words - (words % this.#block);
    if (lastBlock < words && this.#block === 2 ** hash.length)
      this.#constant = applyTerms(this.#terms, lastBlock) ^ lastBlock;
    else if (lastBlock < words) this.#guard = lastBlock;

    this.places = new Uint32Array(words).map((_, index) =>
      index < this.#guard ? applyTerms(this.#terms, index) ^ this.#constant : index,
    );
    checkPermutation(this.places);
    this.operations = this.#expression().match(/>>|<<|[&^<]|select/g)?.length ?? 0;
  }

  get leavesTail(): boolean {
    return this.#guard !== Infinity;
  }

  wgsl(): string {
    const others = this.leavesTail ? 'or more' : `or of any multiple of ${this.#block}`;
    return [
      `// One-to-one and in bounds for an array of ${this.words} four-byte elements, ${others}.`,
      'fn bank_index(i: u32) -> u32 {',
      `  return ${this.#expression()};`,
      '}',
    ].join('\n');
  }

  #expression(): string {
    const operands = [...this.#terms].sort((a, b) => Math.abs(a.shift) - Math.abs(b.shift)).map(formatTerm);
    if (this.#constant !== 0) operands.push(`${this.#constant}u`);
    const hashed = operands.join(' ^ ');
    return this.leavesTail ? `select(i, ${hashed}, i < ${this.#guard}u)` : hashed;
  }
}

/** Adds the lowest address bits that are independent. That only splits banks, so no access gets worse. */
function completed(hash: Hash): Hash {
  let rows = reduced(hash);
  for (let bit = 0; rows.length < hash.length; bit++) rows = reduced([...rows, 1 << bit]);
  return rows;
}

function formatTerm({ shift, mask }: Term): string {
  const moved = shift === 0 ? 'i' : `(i ${shift > 0 ? '>>' : '<<'} ${Math.abs(shift)}u)`;
  if (mask === ~0) return moved;
  return `(${moved} & ${bitLength(mask) === INDEX_BITS ? `0x${(mask >>> 0).toString(16)}` : mask}u)`;
}

/** A failure is a fault of Weft's, never of the input. */
export function checkPermutation(places: Uint32Array): void {
  const isTaken = new Uint8Array(places.length);
  places.forEach((place, index) => {
    if (place >= places.length)
      throw new Error(`The index function takes ${index} out of bounds, to ${place}.`);
    if (isTaken[place])
      throw new Error(`The index function takes both ${places.indexOf(place)} and ${index} to ${place}.`);
    isTaken[place] = 1;
  });
}
