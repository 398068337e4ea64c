// Bank hashes, after van den Braak and others, "Configurable XOR Hash Functions for Banked Scratchpad Memories in GPUs".
// All four of their families are linear over bits, so one form holds them all.

import { describe, WeftError } from '../errors.js';

/** Bit `b` of the result is the XOR of the address bits that are set in row `b`. */
export type Hash = readonly number[];

/** `(address >> shift) & mask`, where a negative shift is to the left. */
export interface Term {
  readonly shift: number;
  readonly mask: number;
}

/** Of a word's address. This is 4 MiB, far more than any scratchpad, and little enough to check every word. */
export const MOST_ADDRESS_BITS = 20;
export const MOST_WORDS = 2 ** MOST_ADDRESS_BITS;

export function range(count: number, first: number = 0): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

export function bitLength(value: number): number {
  return 32 - Math.clz32(value);
}

export function lowestBit(value: number): number {
  return bitLength(value & -value) - 1;
}

export function bitsOf(row: number): number[] {
  const bits: number[] = [];
  for (let rest = row; rest !== 0; rest &= rest - 1) bits.push(lowestBit(rest));
  return bits;
}

/** The address bits from `k1` on, XORed with those from `k2` on that `mask` selects. */
export function windowHash(bankBits: number, k1: number = 0, k2: number = 0, mask: number = 0): Hash {
  const rows: number[] = [];
  for (let bit = 0; bit < bankBits; bit++) rows.push((1 << (k1 + bit)) ^ ((mask & (1 << bit)) << k2));
  return rows;
}

/** The paper's baseline: the lowest bits, XORed with the next as many. */
export function fixedHash(bankBits: number): Hash {
  return windowHash(bankBits, 0, bankBits, 2 ** bankBits - 1);
}

/** The same function in few operations: the bits that move equally far share a term. */
export function termsOf(hash: Hash): Term[] {
  const masks = new Map<number, number>();
  hash.forEach((row, to) => {
    for (const from of bitsOf(row)) masks.set(from - to, (masks.get(from - to) ?? 0) | (1 << to));
  });
  return [...masks].map(([shift, mask]) => ({ shift, mask }));
}

export function applyTerms(terms: readonly Term[], address: number): number {
  let result = 0;
  for (let at = 0; at < terms.length; at++) {
    const { shift, mask } = terms[at];
    result ^= (shift >= 0 ? address >>> shift : address << -shift) & mask;
  }
  return result;
}

/**
 * The reduced echelon form, which groups addresses into the same banks under other numbers. Its length is the rank.
 * Each row's lowest bit, its pivot, is in no other row, and the pivots rise.
 */
export function reduced(hash: Hash): Hash {
  let basis: number[] = [];
  for (const given of hash) {
    const row = basis.reduce((rest, other) => (rest & other & -other ? rest ^ other : rest), given);
    if (row !== 0) basis = [...basis.map((other) => (other & row & -row ? other ^ row : other)), row];
  }
  return basis.sort((a, b) => lowestBit(a) - lowestBit(b));
}

/** As in `0^5 1^6 2 3 4`, from the bank's lowest bit up. A bit that is always zero is `-`. */
export function formatHash(hash: Hash): string {
  return hash.map((row) => bitsOf(row).join('^') || '-').join(' ');
}

export function parseHash(text: string, bankBits: number): Hash {
  const rows = text.trim().split(/[\s,]+/);
  const isRow = (row: string): boolean =>
    row === '-' || row.split('^').every((bit) => /^\d+$/.test(bit) && Number(bit) < MOST_ADDRESS_BITS);
  if (rows.length !== bankBits || !rows.every(isRow)) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `A hash for ${2 ** bankBits} banks is ${bankBits} address bits below ${MOST_ADDRESS_BITS}, or XORs of them, ` +
        `as in "${formatHash(fixedHash(bankBits))}", not ${describe(text)}.`,
    );
  }
  return rows.map((row) =>
    row === '-' ? 0 : row.split('^').reduce((sum, bit) => sum ^ (1 << Number(bit)), 0),
  );
}
