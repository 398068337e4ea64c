// The exhaustive search, for the two families that are made of windows of address bits.

import { loadBanks, type Pattern } from './conflicts.js';
import { applyTerms, bitLength, type Hash, lowestBit, range, termsOf, windowHash } from './hash.js';

export interface Geometry {
  readonly addressBits: number;
  readonly bankBits: number;
}

export function windows({ addressBits, bankBits }: Geometry): Hash[] {
  return range(addressBits - bankBits + 1).map((k1) => windowHash(bankBits, k1));
}

/** With the first window at each of `starts`. */
export function* xorWindows(
  { addressBits, bankBits }: Geometry,
  starts: readonly number[] = range(addressBits - bankBits + 1),
): Generator<Hash> {
  for (const k1 of starts)
    for (let k2 = 0; k2 < addressBits; k2++)
      for (let mask = 0; mask < 2 ** bankBits; mask++) yield windowHash(bankBits, k1, k2, mask);
}

/** The paper's short list, which is empty unless each pattern has one stride. */
export function* prunedXorWindows(patterns: readonly Pattern[], bankBits: number): Generator<Hash> {
  const shifts = new Set<number>();
  let touchedBits = 0;
  for (const { words } of patterns) {
    const stride = words[1] - words[0];
    if (words.some((word, lane) => word !== words[0] + lane * stride)) return;
    shifts.add(lowestBit(stride));
    touchedBits = Math.max(touchedBits, bitLength(Math.abs(stride) * (words.length - 1)));
  }
  const starts = [...shifts].sort((a, b) => a - b);
  if (starts.length === 1) return yield windowHash(bankBits, starts[0]);
  for (const k1 of starts) {
    for (let k2 = starts[0]; k2 < touchedBits; k2++) {
      const masks = k2 === k1 ? 0 : 2 ** Math.min(bankBits, touchedBits - k2);
      for (let mask = 0; mask < masks; mask++) yield windowHash(bankBits, k1, k2, mask);
    }
  }
}

/** The first candidate with the fewest conflicts, if that is fewer than `bound`. */
export function bestOf(
  candidates: Iterable<Hash>,
  patterns: readonly Pattern[],
  bankBits: number,
  bound: number = Infinity,
): Hash | undefined {
  const loads = new Int32Array(2 ** bankBits);
  let best: Hash | undefined;
  for (const hash of candidates) {
    const terms = termsOf(hash);
    const bankOf = (word: number): number => applyTerms(terms, word);
    let conflicts = 0;
    for (let at = 0; at < patterns.length && conflicts < bound; at++)
      conflicts += patterns[at].weight * (loadBanks(patterns[at].words, bankOf, loads) - 1);
    if (conflicts < bound) [best, bound] = [hash, conflicts];
    if (bound === 0) break;
  }
  return best;
}

/** The short list can miss the best hash, so it is believed only if it leaves no conflict. */
export function bestXorWindow(patterns: readonly Pattern[], geometry: Geometry): Hash {
  const { addressBits, bankBits } = geometry;
  const shortList = [...prunedXorWindows(patterns, bankBits)].filter((hash) =>
    hash.every((row) => bitLength(row) <= addressBits),
  );
  return (
    bestOf(shortList, patterns, bankBits, 1) ?? (bestOf(xorWindows(geometry), patterns, bankBits) as Hash)
  );
}
