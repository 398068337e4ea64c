// Each family of hashes, with each method that configures it.

import type { Pattern } from './conflicts.js';
import { bestOf, bestXorWindow, type Geometry, windows } from './exhaustive.js';
import type { Hash } from './hash.js';
import { bitsAndPairs, bitsThenPairs, givargis, minimumImbalance, singleBits } from './heuristics.js';

export interface Search {
  readonly family: 'window' | 'xor-window' | 'bits' | 'xor-pairs';
  readonly method: 'exhaustive' | 'givargis' | 'minimum-imbalance';
  find(patterns: readonly Pattern[], geometry: Geometry): Hash;
}

function greedy(choose: typeof givargis, candidatesOf: typeof singleBits): Search['find'] {
  return (patterns, { addressBits, bankBits }) => choose(patterns, candidatesOf(addressBits), bankBits);
}

/** The paper does not say how ties among pairs fall. These orders of the candidates give its hashes for a transpose. */
export const SEARCHES = {
  window: {
    family: 'window',
    method: 'exhaustive',
    find: (patterns, geometry) => bestOf(windows(geometry), patterns, geometry.bankBits) as Hash,
  },
  'xor-window': { family: 'xor-window', method: 'exhaustive', find: bestXorWindow },
  'bits-givargis': { family: 'bits', method: 'givargis', find: greedy(givargis, singleBits) },
  'bits-imbalance': {
    family: 'bits',
    method: 'minimum-imbalance',
    find: greedy(minimumImbalance, singleBits),
  },
  'pairs-givargis': { family: 'xor-pairs', method: 'givargis', find: greedy(givargis, bitsAndPairs) },
  'pairs-imbalance': {
    family: 'xor-pairs',
    method: 'minimum-imbalance',
    find: greedy(minimumImbalance, bitsThenPairs),
  },
} as const satisfies Record<string, Search>;
