// Scalar products of pairs of vectors, a team for each. The tree of partial sums decides how the result is rounded, so
// its size is fixed, and every stage gives the same bits.

import type { Steps } from '../../machine/operation.js';
import type { Arrays } from './arrays.js';
import type { Problem, Program } from './program.js';
import { type Team, WARP } from './team.js';

const BLOCK_WARPS = 4;
const SUMS = BLOCK_WARPS * WARP;
const LENGTH = 2 * SUMS;

function setUp(arrays: Arrays, pairs: number): Problem {
  const [left, right] = ['left', 'right'].map((name) => arrays.input(name, pairs * LENGTH));
  const output = arrays.output(pairs);

  /** The loops of the threads that a lane stands for are fused. */
  function* partialSums(team: Team, pair: number): Steps<number[]> {
    const share = team.shareOf(SUMS);
    const sums = share.map(() => 0);
    for (let first = pair * LENGTH; first < (pair + 1) * LENGTH; first += SUMS) {
      const factors = yield* team.loadAll(
        share.flatMap((own) => [left.address + first + own, right.address + first + own]),
      );
      yield* team.compute(share.length);
      share.forEach((_, at) => (sums[at] += factors[2 * at] * factors[2 * at + 1]));
    }
    return sums;
  }

  function* run(team: Team, pair: number): Steps {
    const { lane, scratchpad } = team;
    const sums = yield* partialSums(team, pair);
    for (const [at, own] of team.shareOf(SUMS).entries()) yield lane.store(scratchpad + own, sums[at]);
    for (let stride = SUMS / 2; stride >= 1; stride /= 2) {
      yield* team.synchronize();
      yield* lane.when(team.rank < stride, function* () {
        for (const own of team.shareOf(stride)) {
          const sum = (yield lane.load(scratchpad + own)) + (yield lane.load(scratchpad + own + stride));
          yield* team.compute(1);
          yield lane.store(scratchpad + own, sum);
        }
      });
    }
    yield* lane.when(team.rank === 0, function* () {
      const product = yield lane.load(scratchpad);
      yield lane.store(output + pair, product);
    });
  }

  /** Sums that are a multiple of 32 apart are in one lane, and the others in one register. */
  function* runRemapped(team: Team, pair: number): Steps {
    const { lane } = team;
    const sums = yield* partialSums(team, pair);
    yield* team.compute(BLOCK_WARPS - 1);
    let sum = sumByHalves(sums);
    for (let stride = WARP / 2; stride >= 1; stride /= 2) {
      sum += yield lane.shuffle(sum, lane.index + stride);
      yield* team.compute(1);
    }
    yield* lane.when(team.rank === 0, function* () {
      yield lane.store(output + pair, sum);
    });
  }

  const expected = Array.from({ length: pairs }, (_, pair) => {
    const sums = new Array<number>(SUMS).fill(0);
    for (let at = pair * LENGTH; at < (pair + 1) * LENGTH; at++)
      sums[at % SUMS] += left.values[at] * right.values[at];
    return sumByHalves(sums);
  });
  return { run, runRemapped, output, expected };
}

function sumByHalves(sums: readonly number[]): number {
  const half = sums.length / 2;
  return half < 1 ? sums[0] : sumByHalves(sums.slice(0, half).map((sum, index) => sum + sums[index + half]));
}

/** A sum and two factors, for each further thread that a lane stands for. */
function extraRegisters(teamSize: number): number {
  return 3 * (SUMS / teamSize - 1);
}

export const DOT: Program = {
  id: 'warp-dot',
  summary: 'Scalar products, each summed by a tree in the scratchpad',
  blockWarps: BLOCK_WARPS,
  aggregation: 'coarsen',
  resources: (teamSize) => ({ scratchpadWords: SUMS, extraRegisters: extraRegisters(teamSize) }),
  remapped: { extraRegisters: extraRegisters(WARP) },
  setUp,
};
