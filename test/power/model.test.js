// Every wattage here is made up, by a formula that the test can check the model against.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Random } from '../../dist/lab/random.js';
import { growForest, predict, predictLeftOut } from '../../dist/power/forest.js';
import {
  importanceOf,
  partialDependence,
  proximityOf,
  scaleToPlane,
} from '../../dist/power/interpretation.js';
import { fitLinear } from '../../dist/power/linear.js';
import { growTree, leafOf, splitsOf } from '../../dist/power/tree.js';

const quiet = () => {};
const near = (actual, expected, within = 1e-9) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not ${expected}`);

function samplesOf(count, width, wattsOf) {
  const random = new Random(7);
  return Array.from({ length: count }, () => {
    const counters = Array.from({ length: width }, () => random.fraction());
    return { counters, watts: wattsOf(counters) };
  });
}

const split = (counter, threshold, improvement, below, rest) => ({
  counter,
  threshold,
  improvement,
  below,
  rest,
});
const BY_HAND = [
  split(0, 5, 60, { watts: 10 }, split(1, 5, 10, { watts: 20 }, { watts: 40 })),
  split(1, 5, 30, { watts: 10 }, { watts: 30 }),
];
const CORNERS = [
  [0, 0],
  [0, 9],
  [9, 0],
  [9, 9],
].map((counters) => ({ counters }));

test('a tree takes a split that leaves no error, and leaves five kernels together', () => {
  const steps = [1, 1, 1, 9, 9, 9].map((watts, index) => ({ counters: [index % 2, index], watts }));
  assert.deepEqual(
    growTree(steps, () => [0, 1]),
    split(1, 2.5, 96, { watts: 1 }, { watts: 9 }),
  );
  assert.deepEqual(
    growTree(steps.slice(1), () => [0, 1]),
    { watts: 5.8 },
  );
});

test('kernels with equal counters are one leaf', () => {
  const same = [1, 2, 3, 4, 5, 6, 7].map((watts) => ({ counters: [3], watts }));
  assert.deepEqual(
    growTree(same, () => [0]),
    { watts: 4 },
  );
});

test('a third of the counters are drawn, anew at each split', () => {
  const forest = growForest(
    samplesOf(30, 6, ([x]) => 1 + x),
    150,
    new Random(1),
    quiet,
  );
  // The first counter wins whenever it is drawn.
  near(forest.filter(({ counter }) => counter === 0).length / forest.length, 1 / 3, 0.12);
  const countersIn = (tree) => new Set(splitsOf(tree).map(({ counter }) => counter)).size;
  assert.ok(forest.some((tree) => countersIn(tree) > 2));
});

test('each tree has a bootstrap sample of its own', () => {
  const samples = samplesOf(20, 1, ([x]) => 1 + x);
  const forest = growForest(samples, 20, new Random(1), quiet);
  assert.ok(new Set(forest.map((tree) => leafOf(tree, [0.5]).watts)).size > 10);
});

test("a kernel's own watts have no part in its prediction, and the others' have", () => {
  const samples = samplesOf(12, 1, ([x]) => 1 + x);
  const changed = samples.with(4, { ...samples[4], watts: 1000 });
  const [before, after] = [samples, changed].map((each) => predictLeftOut(each, 40, new Random(1), quiet));
  assert.ok(after[4] < 2 && before[4] < 2);
  assert.ok(after.some((watts) => watts > 100));
});

test('sharing trees predicts as a forest for each left-out kernel does', () => {
  const samples = samplesOf(8, 2, ([x, y]) => 10 + 10 * x + 5 * y);
  const shared = predictLeftOut(samples, 600, new Random(1), quiet);
  samples.forEach(({ counters }, index) => {
    const own = growForest(samples.toSpliced(index, 1), 600, new Random(2), quiet);
    near(shared[index], predict(own, counters), 0.4);
  });
});

test('linear regression recovers a plane, whatever the scales, and with a counter that is a sum of others', () => {
  const widen = ([x, y]) => [1e11 * x, y, 1e11 * (x + y), 7];
  const samples = samplesOf(10, 2, ([x, y]) => 5 + 3 * x - 2 * y);
  const fitted = fitLinear(samples.map(({ counters, watts }) => ({ counters: widen(counters), watts })));
  near(fitted(widen([2, 3])), 5, 1e-6);
});

test('linear regression passes through every kernel if there are more counters', () => {
  const samples = samplesOf(7, 22, ([x, y]) => 1 + x * y);
  const fitted = fitLinear(samples);
  for (const { counters, watts } of samples) near(fitted(counters), watts);
});

test('importance is the share of the error removed, out of 100', () => {
  assert.deepEqual(importanceOf(BY_HAND, 3), [60, 40, 0]);
});

test('partial dependence averages over the other counters', () => {
  const curve = partialDependence(BY_HAND, CORNERS, 0);
  assert.deepEqual(
    [curve.length, curve[0], curve[10]],
    [11, { value: 0, watts: 15 }, { value: 9, watts: 25 }],
  );
});

test('proximity is the share of trees with a leaf in common', () => {
  assert.deepEqual(proximityOf(BY_HAND, CORNERS), [
    [1, 0.5, 0.5, 0],
    [0.5, 1, 0, 0.5],
    [0.5, 0, 1, 0],
    [0, 0.5, 0, 1],
  ]);
});

test('scaling recovers points of a plane from their distances', () => {
  const distancesOf = (points) => points.map(([x, y]) => points.map(([u, v]) => Math.hypot(x - u, y - v)));
  const distances = distancesOf([
    [0, 0],
    [3, 0],
    [3, 4],
    [-1, 7],
    [2, 2],
  ]);
  distancesOf(scaleToPlane(distances))
    .flat()
    .forEach((distance, index) => near(distance, distances.flat()[index]));
});
