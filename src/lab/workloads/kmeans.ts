// One round of k-means, as in STAMP, at the size of KM in Xu and others (2014). A thread finds the centre nearest to a
// point, which takes no transaction, and then adds the point to that cluster's sums.
//
// Invariant: each cluster has the sums and the count that a serial round gives. A transaction writes all that it reads,
// so there is no write skew.

import { defineWorkload } from '../run/workload.js';
import { onSimt, requireThat, transactionsOption } from './choices.js';
import { Layout } from './layout.js';
import type { Point } from './points.js';

/** Points lie about sources, each coordinate of which is below `RANGE`, and stray by up to `SCATTER`. */
const RANGE = 1024;
const SCATTER = 256;
const MOST_COORDINATES = 2 ** 24;

/** To load two coordinates, subtract and multiply-add; to keep the nearer centre; to load a coordinate and add it. */
const INSTRUCTIONS = { coordinate: 4, centre: 3, add: 2 };

function nearest(point: Point, centres: readonly Point[]): number {
  const distances = centres.map((centre) =>
    centre.reduce((sum, middle, axis) => sum + (point[axis] - middle) * (point[axis] - middle), 0),
  );
  return distances.indexOf(Math.min(...distances));
}

export const kmeans = defineWorkload({
  id: 'kmeans',
  summary: 'A round of k-means, which adds each point to the sums of the nearest cluster',
  options: {
    clusters: { default: 64, min: 1, max: 4096, help: 'How many clusters there are; few give contention' },
    dimensions: { default: 31, min: 1, max: 1024, help: 'How many coordinates a point has' },
    transactions: { ...transactionsOption(30), help: 'Points for each thread' },
  },
  on: onSimt({ threads: 32, transactions: 2, blockThreads: 4 }, { threads: 256, transactions: 256 }),
  create({ options: { clusters, dimensions, transactions }, threads, random, lineWords, instructionCycles }) {
    const count = threads * transactions;
    requireThat(
      count * dimensions <= MOST_COORDINATES,
      `The points have over ${MOST_COORDINATES} coordinates. Lower threads, transactions or dimensions.`,
    );
    const axes = Array.from({ length: dimensions }, (_, axis) => axis);
    const layout = new Layout(lineWords);
    const sums = layout.table('cluster', [...axes.map((axis) => `sum ${axis}`), 'count'], clusters, false);
    const sources = Array.from({ length: clusters }, () => axes.map(() => random.below(RANGE)));
    const drawPoint = (): Point =>
      random.pick(sources).map((middle) => middle + random.below(SCATTER) - random.below(SCATTER));
    const centres = Array.from({ length: clusters }, drawPoint);
    // With a last term of one, which counts the point.
    const points = Array.from({ length: count }, () => [...drawPoint(), 1]);
    const searchInstructions = clusters * (dimensions * INSTRUCTIONS.coordinate + INSTRUCTIONS.centre);
    return {
      initial: layout.newItems(),
      itemName: layout.itemName,
      *program(client) {
        for (let row = client.id; row < count; row += threads) {
          const cluster = sums.at(nearest(points[row], centres));
          yield client.work(searchInstructions * instructionCycles);
          yield* client.atomic(
            function* (tx) {
              for (const [field, term] of points[row].entries()) {
                const sum = yield* tx.read(cluster + field, 'sum');
                yield client.work(INSTRUCTIONS.add * instructionCycles);
                yield* tx.write(cluster + field, sum + term, 'add');
              }
            },
            { label: 'accumulate', locks: [cluster] },
          );
        }
      },
      check(final) {
        const expected = layout.newItems();
        for (const point of points) {
          const cluster = sums.at(nearest(point, centres));
          for (const [field, term] of point.entries()) expected[cluster + field] += term;
        }
        return layout.difference(final, expected, 'points');
      },
    };
  },
});
