// Multiple linear regression, by least squares.

import { Matrix, pseudoInverse } from 'ml-matrix';
import { mean, sum } from '../lab/statistics.js';
import { squaredError, varies } from './statistics.js';
import type { Sample } from './tree.js';

/** Columns have length 1, so a singular value below this is rounding: some counter is a sum of others. */
const LEAST_SINGULAR_VALUE = 1e-9;

/** Where many planes fit equally well, it takes the flattest. */
export function fitLinear(samples: readonly Sample[]): (counters: readonly number[]) => number {
  // Counts of 1e11 stand beside ratios below 1, so each is centred and scaled.
  const scales = samples[0].counters.map((_, counter) => {
    const column = samples.map(({ counters }) => counters[counter]);
    return { centre: mean(column), factor: varies(column) ? 1 / Math.sqrt(squaredError(column)) : 0 };
  });
  const scaled = (counters: readonly number[]): number[] =>
    scales.map(({ centre, factor }, counter) => (counters[counter] - centre) * factor);
  const meanWatts = mean(samples.map(({ watts }) => watts));
  const slopes = pseudoInverse(
    new Matrix(samples.map(({ counters }) => scaled(counters))),
    LEAST_SINGULAR_VALUE,
  )
    .mmul(Matrix.columnVector(samples.map(({ watts }) => watts - meanWatts)))
    .getColumn(0);
  return (counters) => meanWatts + sum(scaled(counters).map((value, counter) => value * slopes[counter]));
}
