// What accesses cost, and the few patterns that stand for many accesses in a search.

import { mix } from '../lab/random.js';

/** The words that a warp's lanes touch in one instruction. */
export type Access = readonly number[];

/** Distinct words, which stand for `weight` accesses. */
export interface Pattern {
  readonly words: Access;
  readonly weight: number;
}

/** More would slow a search, and seldom change its result. */
const MOST_PATTERNS = 256;

/** Lanes that touch one word are served together. All words are below `limit`. */
export function withoutRepeats(accesses: readonly Access[], limit: number): Access[] {
  const lastSeenIn = new Int32Array(limit).fill(-1);
  return accesses.map((access, index) => {
    let distinct = 0;
    for (const word of access) {
      if (lastSeenIn[word] !== index) distinct++;
      lastSeenIn[word] = index;
    }
    return distinct === access.length ? access : [...new Set(access)];
  });
}

/** Counts an access's words in each bank, into `loads`. Returns the conflict degree, which is the highest count. */
export function loadBanks(words: Access, bankOf: (word: number) => number, loads: Int32Array): number {
  let degree = 0;
  for (let bank = 0; bank < loads.length; bank++) loads[bank] = 0;
  for (let at = 0; at < words.length; at++) degree = Math.max(degree, ++loads[bankOf(words[at])]);
  return degree;
}

/** The turns that accesses of these degrees take beyond their first. */
export function conflictsOf(degrees: readonly number[]): number {
  return degrees.reduce((sum, degree) => sum + degree - 1, 0);
}

/** Accesses that differ by an XOR with one constant have the same degree under every hash, so they are one pattern. */
export function patternsOf(accesses: readonly Access[]): Pattern[] {
  const patterns = new Map<number, { words: Access; weight: number }>();
  for (const words of accesses) {
    if (words.length < 2) continue;
    const key = fingerprintOf(words);
    const known = patterns.get(key);
    if (known === undefined) patterns.set(key, { words, weight: 1 });
    else known.weight++;
  }
  return patterns.size <= MOST_PATTERNS ? [...patterns.values()] : sampleOf(patterns);
}

/** A collision can only make a search miss a hash. No degree that is reported comes from patterns. */
function fingerprintOf(words: Access): number {
  let [low, high] = [0, 0];
  for (const word of words) {
    const mixed = mix(word ^ words[0]);
    low = (low + mixed) | 0;
    high ^= mix(mixed + 1);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

/** In proportion to weight. It goes by the order of the fingerprints, so that it cannot fall into step with a loop. */
function sampleOf(patterns: ReadonlyMap<number, Pattern>): Pattern[] {
  let total = 0;
  for (const { weight } of patterns.values()) total += weight;
  const sample: Pattern[] = [];
  let [passed, taken] = [0, 0];
  for (const key of Float64Array.from(patterns.keys()).sort()) {
    const { words, weight } = patterns.get(key) as Pattern;
    passed += weight;
    const due = Math.floor((passed * MOST_PATTERNS) / total);
    if (due > taken) sample.push({ words, weight: due - taken });
    taken = due;
  }
  return sample;
}
