// What a forest says about the counters and the kernels.

import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { mean, sum } from '../lab/statistics.js';
import { type Forest, predict } from './forest.js';
import { indices } from './statistics.js';
import { leafOf, type Sample, splitsOf } from './tree.js';

const DECILES = 10;

export type Point = readonly [x: number, y: number];

/** Each counter's share of the squared error that all the splits remove. They total 100, unless no tree has a split. */
export function importanceOf(forest: Forest, counters: number): number[] {
  const removed = new Array<number>(counters).fill(0);
  for (const { counter, improvement } of forest.flatMap(splitsOf)) removed[counter] += improvement;
  const total = sum(removed);
  return removed.map((each) => (total === 0 ? 0 : (100 * each) / total));
}

/** The mean prediction if every kernel had one value of the counter: its least, and then each decile. */
export function partialDependence(
  forest: Forest,
  samples: readonly Sample[],
  counter: number,
): { value: number; watts: number }[] {
  const sorted = samples.map(({ counters }) => counters[counter]).sort((a, b) => a - b);
  return indices(DECILES + 1).map((decile) => {
    const value = sorted[Math.round((decile * (sorted.length - 1)) / DECILES)];
    const changed = samples.map(({ counters }) =>
      counters.map((own, index) => (index === counter ? value : own)),
    );
    return { value, watts: mean(changed.map((counters) => predict(forest, counters))) };
  });
}

/** For each two kernels, the share of the trees in which they reach one leaf. */
export function proximityOf(forest: Forest, samples: readonly Sample[]): number[][] {
  const leaves = samples.map(({ counters }) => forest.map((tree) => leafOf(tree, counters)));
  return leaves.map((own) =>
    leaves.map((other) => own.filter((leaf, tree) => leaf === other[tree]).length / forest.length),
  );
}

/** Classical multidimensional scaling: the points in a plane whose distances are most like these. */
export function scaleToPlane(distances: readonly (readonly number[])[]): Point[] {
  const squares = distances.map((row) => row.map((distance) => distance ** 2));
  const means = squares.map(mean);
  const grandMean = mean(means);
  const products = squares.map((row, i) =>
    row.map((square, j) => (means[i] + means[j] - grandMean - square) / 2),
  );
  const { realEigenvalues: values, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(
    new Matrix(products),
    {
      assumeSymmetric: true,
    },
  );
  const [xs, ys] = indices(values.length)
    .sort((a, b) => values[b] - values[a])
    .slice(0, 2)
    .map((axis) => vectors.getColumn(axis).map((part) => part * Math.sqrt(Math.max(values[axis], 0))));
  return xs.map((x, index) => [x, ys[index]]);
}
