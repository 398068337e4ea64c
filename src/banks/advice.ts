// Runs every search, and judges what each finds by its index function, on every access.

import { type Access, conflictsOf, loadBanks, patternsOf, withoutRepeats } from './conflicts.js';
import { bestOf, xorWindows } from './exhaustive.js';
import { bitLength, type Hash, windowHash } from './hash.js';
import { IndexFunction } from './index-function.js';
import { type Search, SEARCHES } from './searches.js';

export interface Trial {
  readonly family: Search['family'] | 'none';
  readonly method: Search['method'] | 'none';
  /** As the search found it. */
  readonly hash: Hash;
  readonly index: IndexFunction;
  /** Of each access. */
  readonly degrees: readonly number[];
  readonly conflicts: number;
}

export interface Advice {
  readonly none: Trial;
  readonly trials: readonly Trial[];
  /** Has the fewest conflicts, and then the fewest operations. So it is `none` unless a hash does better. */
  readonly best: Trial;
}

/** Every address is below `words`, the length of the array. */
export function advise(
  given: readonly Access[],
  words: number,
  bankBits: number,
  searches: readonly Search[] = Object.values(SEARCHES),
): Advice {
  const accesses = withoutRepeats(given, words);
  const patterns = patternsOf(accesses);
  const geometry = { addressBits: Math.max(bitLength(words - 1), bankBits), bankBits };
  const loads = new Int32Array(2 ** bankBits);

  const judge = ({ family, method }: Pick<Trial, 'family' | 'method'>, hash: Hash): Trial => {
    const index = new IndexFunction(hash, words);
    const bankOf = (word: number): number => index.places[word] & (loads.length - 1);
    const degrees = accesses.map((access) => loadBanks(access, bankOf, loads));
    return { family, method, hash, index, degrees, conflicts: conflictsOf(degrees) };
  };

  const none = judge({ family: 'none', method: 'none' }, windowHash(bankBits));
  const trials = searches.map((search) => {
    const trial = judge(search, search.find(patterns, geometry));
    if (search.family !== 'xor-window') return trial;
    // A first window at bit 0 costs the fewest operations and suits an array of any length, which the search ignores.
    return cheapest([trial, judge(search, bestOf(xorWindows(geometry, [0]), patterns, bankBits) as Hash)]);
  });
  return { none, trials, best: cheapest([none, ...trials]) };
}

function cheapest(trials: readonly Trial[]): Trial {
  return trials.reduce((best, trial) =>
    (trial.conflicts - best.conflicts || trial.index.operations - best.index.operations) < 0 ? trial : best,
  );
}
