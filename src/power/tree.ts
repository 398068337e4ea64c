// Regression trees. ml-cart finds each split. It is asked for one at a time, because neither it nor ml-random-forest can
// draw new counters at every split, and its own recursion refuses a split that leaves no error.

import { DecisionTreeRegression } from 'ml-cart';
import { mean } from '../lab/statistics.js';
import { squaredError, varies } from './statistics.js';

/** A node of this many kernels or fewer is a leaf, as in R's randomForest. */
const LEAF_KERNELS = 5;

export interface Sample {
  readonly counters: readonly number[];
  readonly watts: number;
}

interface Leaf {
  readonly watts: number;
}

interface Split {
  readonly counter: number;
  readonly threshold: number;
  /** The squared error that it removes. */
  readonly improvement: number;
  readonly below: Tree;
  readonly rest: Tree;
}

export type Tree = Leaf | Split;

/** `candidates` is asked at each node which counters it may split on. */
export function growTree(samples: readonly Sample[], candidates: () => readonly number[]): Tree {
  const watts = samples.map((sample) => sample.watts);
  const leaf = { watts: mean(watts) };
  if (samples.length <= LEAF_KERNELS || !varies(watts)) return leaf;

  const offered = candidates();
  const stump = new DecisionTreeRegression({ maxDepth: 0 });
  stump.train(
    samples.map(({ counters }) => offered.map((counter) => counters[counter])),
    watts,
  );
  const { splitColumn, splitValue: threshold, gain: errorLeft } = stump.toJSON().root;
  if (splitColumn === undefined) return leaf;
  const counter = offered[splitColumn];
  const below = samples.filter(({ counters }) => counters[counter] < threshold);
  const rest = samples.filter(({ counters }) => counters[counter] >= threshold);
  if (below.length === 0) return leaf;
  return {
    counter,
    threshold,
    improvement: Math.max(squaredError(watts) - errorLeft, 0),
    below: growTree(below, candidates),
    rest: growTree(rest, candidates),
  };
}

export function leafOf(tree: Tree, counters: readonly number[]): Leaf {
  while ('counter' in tree) tree = counters[tree.counter] < tree.threshold ? tree.below : tree.rest;
  return tree;
}

export function splitsOf(tree: Tree): Split[] {
  return 'counter' in tree ? [tree, ...splitsOf(tree.below), ...splitsOf(tree.rest)] : [];
}
