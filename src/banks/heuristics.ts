// The two greedy searches, which choose a hash's rows one at a time from candidates. Ties go to the earlier candidate.

import type { Pattern } from './conflicts.js';
import { type Hash, range } from './hash.js';

/** Sums of the same ratios in another order must still tie. */
const ROUNDING = 1e-9;

export function singleBits(addressBits: number): number[] {
  return range(addressBits).map((bit) => 1 << bit);
}

/** Each bit, followed by its XORs with the higher ones: the rows of the paper's Table 3. */
export function bitsAndPairs(addressBits: number): number[] {
  return singleBits(addressBits).flatMap((low, at, bits) => bits.slice(at).map((high) => low | high));
}

export function bitsThenPairs(addressBits: number): number[] {
  return [...new Set([...singleBits(addressBits), ...bitsAndPairs(addressBits)])];
}

function parity(bits: number): number {
  bits ^= bits >>> 16;
  bits ^= bits >>> 8;
  bits ^= bits >>> 4;
  bits ^= bits >>> 2;
  return (bits ^ (bits >>> 1)) & 1;
}

function chooseRows(
  candidates: readonly number[],
  count: number,
  costOf: (chosen: Hash, row: number) => number,
): Hash {
  const chosen: number[] = [];
  while (chosen.length < count) {
    const open = candidates.filter((row) => !chosen.includes(row));
    const costs = open.map((row) => costOf(chosen, row));
    const least = Math.min(...costs);
    chosen.push(open[costs.findIndex((cost) => cost <= least + ROUNDING * Math.abs(least))]);
  }
  return chosen;
}

/** 1 if the row splits the words evenly, and 0 if not at all. */
function balanceOf({ words }: Pattern, row: number): number {
  let ones = 0;
  for (const word of words) ones += parity(word & row);
  return Math.min(ones, words.length - ones) / Math.max(ones, words.length - ones);
}

/** Two rows disagree where their XOR is one, so their correlation is the balance of that XOR. */
export function givargis(
  patterns: readonly Pattern[],
  candidates: readonly number[],
  bankBits: number,
): Hash {
  return chooseRows(candidates, bankBits, (chosen, row) => {
    let sum = 0;
    for (const pattern of patterns) {
      const quality = chosen.reduce(
        (left, other) => left && left * balanceOf(pattern, row ^ other),
        balanceOf(pattern, row),
      );
      sum += pattern.weight * quality;
    }
    return -sum;
  });
}

/** How far the words are from being spread evenly over the banks of a hash, as a share of their number. */
export function imbalanceOf(patterns: readonly Pattern[], hash: Hash): number {
  const histogram = new Int32Array(2 ** hash.length);
  let sum = 0;
  for (const { words, weight } of patterns) {
    for (const word of words) {
      let bin = 0;
      for (let bit = 0; bit < hash.length; bit++) bin |= parity(word & hash[bit]) << bit;
      histogram[bin]++;
    }
    let deviation = 0;
    for (let bin = 0; bin < histogram.length; bin++) {
      deviation += Math.abs(histogram[bin] - words.length / histogram.length);
      histogram[bin] = 0;
    }
    sum += (weight * deviation) / words.length;
  }
  return sum;
}

export function minimumImbalance(
  patterns: readonly Pattern[],
  candidates: readonly number[],
  bankBits: number,
): Hash {
  return chooseRows(candidates, bankBits, (chosen, row) => imbalanceOf(patterns, [...chosen, row]));
}
