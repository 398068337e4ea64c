// Breiman's random forest, with the defaults of R's randomForest, which the dissertation uses.

import type { Random } from '../lab/random.js';
import { mean } from '../lab/statistics.js';
import { indices } from './statistics.js';
import { growTree, leafOf, type Sample, type Tree } from './tree.js';

export const TREES = 500;
const COUNTERS_PER_CANDIDATE = 3;

export type Forest = readonly Tree[];

/** Is told the share of the work that is done. */
export type Progress = (share: number) => void;

export function growForest(
  samples: readonly Sample[],
  trees: number,
  random: Random,
  progress: Progress,
): Forest {
  return indices(trees).map((done) => {
    progress(done / trees);
    return growRandomTree(bootstrap(samples, samples.length, random), random);
  });
}

export function predict(forest: Forest, counters: readonly number[]): number {
  return mean(forest.map((tree) => leafOf(tree, counters).watts));
}

/**
 * Predicts each sample by a forest of `trees` that was grown on the others. The forests share trees: n - 1 draws from all
 * n samples that happen to miss one are a bootstrap sample of the other n - 1. So it grows about three forests, not n.
 */
export function predictLeftOut(
  samples: readonly Sample[],
  trees: number,
  random: Random,
  progress: Progress,
): number[] {
  const votes = samples.map((): number[] => []);
  for (let fewest = 0; fewest < trees; fewest = Math.min(...votes.map(({ length }) => length))) {
    progress(fewest / trees);
    const drawn = bootstrap(samples, samples.length - 1, random);
    const seen = new Set(drawn);
    const tree = growRandomTree(drawn, random);
    samples.forEach((sample, index) => {
      if (!seen.has(sample) && votes[index].length < trees)
        votes[index].push(leafOf(tree, sample.counters).watts);
    });
  }
  return votes.map(mean);
}

function bootstrap(samples: readonly Sample[], count: number, random: Random): Sample[] {
  return Array.from({ length: count }, () => random.pick(samples));
}

function growRandomTree(samples: readonly Sample[], random: Random): Tree {
  const { length } = samples[0].counters;
  const count = Math.max(Math.floor(length / COUNTERS_PER_CANDIDATE), 1);
  return growTree(samples, () => {
    const left = indices(length);
    return Array.from({ length: count }, () => left.splice(random.below(left.length), 1)[0]);
  });
}
