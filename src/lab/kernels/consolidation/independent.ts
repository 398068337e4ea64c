// Programs whose threads have nothing to do with each other, and compute one element each.

import type { Steps } from '../../machine/operation.js';
import type { Arrays } from './arrays.js';
import type { Problem, Program } from './program.js';
import { type Team, WARP } from './team.js';

const BLOCK_WARPS = 8;
const DEGREE = 32;
const COLUMNS = 32;

function elementwise(
  arrays: Arrays,
  expected: readonly number[],
  compute: (team: Team, element: number) => Steps<number>,
): Problem {
  const output = arrays.output(expected.length);
  function* run(team: Team, job: number): Steps {
    const element = job * team.size + team.rank;
    if (element >= expected.length) return;
    const value = yield* compute(team, element);
    yield team.lane.store(output + element, value);
  }
  return { run, output, expected };
}

/** The exponential's Taylor polynomial, by Horner's rule. */
function taylor(x: number): number {
  let sum = 1;
  for (let term = DEGREE; term >= 1; term--) sum = 1 + (sum * x) / term;
  return sum;
}

export const POLYNOMIAL: Program = {
  id: 'warp-polynomial',
  summary: 'A polynomial of each element, with no barrier and no scratchpad',
  blockWarps: BLOCK_WARPS,
  aggregation: 'shrink',
  setUp(arrays, warpJobs) {
    const points = arrays.input('points', warpJobs * WARP);
    return elementwise(arrays, points.values.map(taylor), function* (team, element) {
      const x = yield team.lane.loadCached(points.address + element);
      yield* team.compute(DEGREE);
      return taylor(x);
    });
  },
};

export const MATVEC: Program = {
  id: 'warp-matvec',
  summary: 'A matrix times a vector, a row for each thread, so that warps compete for L1',
  blockWarps: BLOCK_WARPS,
  aggregation: 'shrink',
  setUp(arrays, warpJobs) {
    const rows = warpJobs * WARP;
    const matrix = arrays.input('matrix', rows * COLUMNS);
    const vector = arrays.input('vector', COLUMNS);
    const expected = Array.from({ length: rows }, (_, row) =>
      vector.values.reduce((sum, factor, column) => sum + matrix.values[row * COLUMNS + column] * factor, 0),
    );
    return elementwise(arrays, expected, function* (team, row) {
      let sum = 0;
      for (let column = 0; column < COLUMNS; column++) {
        const [entry, factor] = yield* team.loadAll([
          matrix.address + row * COLUMNS + column,
          vector.address + column,
        ]);
        sum += entry * factor;
        yield* team.compute(1);
      }
      return sum;
    });
  },
};
