// The power model of Jianmin Chen, "Multithread Scheduling, Synchronization and Power Analysis on General-Purpose Graphics
// Processing Unit", chapter 3: fitted, tested against its two rivals, and explained.

import { Random } from '../lab/random.js';
import { mean } from '../lab/statistics.js';
import { growForest, predictLeftOut, type Progress, TREES } from './forest.js';
import { importanceOf, partialDependence, type Point, proximityOf, scaleToPlane } from './interpretation.js';
import { fitLinear } from './linear.js';
import type { Measurements } from './measurements.js';
import { indices } from './statistics.js';
import { growTree, leafOf, type Sample } from './tree.js';

export type Method = 'forest' | 'tree' | 'linear';

interface Errors {
  readonly meanPercentError: number;
  readonly meanSquaredError: number;
}

export interface CounterReport {
  readonly name: string;
  readonly importance: number;
  readonly dependence: readonly { readonly value: number; readonly watts: number }[];
}

export interface KernelReport {
  readonly name: string;
  readonly watts: number;
  /** By models that were fitted without it. */
  readonly predicted: Readonly<Record<Method, number>>;
  readonly position: Point;
  /** To each kernel, in their order. */
  readonly proximity: readonly number[];
}

export interface PowerReport {
  readonly seed: number;
  readonly trees: number;
  readonly errors: Readonly<Record<Method, Errors>>;
  /** The most important first. */
  readonly counters: readonly CounterReport[];
  readonly unused: Measurements['unused'];
  readonly kernels: readonly KernelReport[];
}

export function modelPower(
  { counters, kernels, unused }: Measurements,
  seed: number,
  progressOf: (stage: string) => Progress,
): PowerReport {
  const random = new Random(seed);
  const forest = growForest(kernels, TREES, random, progressOf('Growing the forest'));
  const predicted = {
    forest: predictLeftOut(kernels, TREES, random, progressOf('Testing the forest')),
    tree: leaveOneOut(kernels, fitTree, progressOf('Testing a single tree')),
    linear: leaveOneOut(kernels, fitLinear, progressOf('Testing linear regression')),
  };
  const progress = progressOf('Explaining the forest');
  const counterReports = importanceOf(forest, counters.length).map((importance, counter) => {
    progress(counter / counters.length);
    return { name: counters[counter], importance, dependence: partialDependence(forest, kernels, counter) };
  });
  const proximity = proximityOf(forest, kernels);
  const positions = scaleToPlane(proximity.map((row) => row.map((share) => 1 - share)));
  return {
    seed,
    trees: TREES,
    errors: byMethod((method) => errorsOf(kernels, predicted[method])),
    counters: counterReports.sort((a, b) => b.importance - a.importance),
    unused,
    kernels: kernels.map(({ name, watts }, index) => ({
      name,
      watts,
      predicted: byMethod((method) => predicted[method][index]),
      position: positions[index],
      proximity: proximity[index],
    })),
  };
}

function byMethod<T>(of: (method: Method) => T): Record<Method, T> {
  return { forest: of('forest'), tree: of('tree'), linear: of('linear') };
}

function fitTree(samples: readonly Sample[]): (counters: readonly number[]) => number {
  const all = indices(samples[0].counters.length);
  const tree = growTree(samples, () => all);
  return (counters) => leafOf(tree, counters).watts;
}

function leaveOneOut(samples: readonly Sample[], fit: typeof fitTree, progress: Progress): number[] {
  return samples.map((sample, done) => {
    progress(done / samples.length);
    return fit(samples.filter((other) => other !== sample))(sample.counters);
  });
}

function errorsOf(samples: readonly Sample[], predicted: readonly number[]): Errors {
  const misses = samples.map(({ watts }, index) => predicted[index] - watts);
  return {
    meanPercentError: 100 * mean(misses.map((miss, index) => Math.abs(miss) / samples[index].watts)),
    meanSquaredError: mean(misses.map((miss) => miss ** 2)),
  };
}
