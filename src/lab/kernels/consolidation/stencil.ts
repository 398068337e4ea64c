// A five-point stencil. A team marches down a strip, two columns to a thread, and shares the current row.

import type { Steps } from '../../machine/operation.js';
import type { Arrays } from './arrays.js';
import type { Problem, Program } from './program.js';
import { type Team, WARP } from './team.js';

const ROWS = 4;
const COLUMNS_PER_THREAD = 2;
const INSTRUCTIONS_PER_CELL = 5;

/** Gives the left and right neighbours of each of a thread's cells. Those beyond the strip are of no use. */
type Exchange = (team: Team, cells: readonly number[]) => Steps<[number, number][]>;

function* throughScratchpad(team: Team, cells: readonly number[]): Steps<[number, number][]> {
  const { lane, scratchpad } = team;
  const width = COLUMNS_PER_THREAD * team.size;
  const columns = team.shareOf(width);
  const neighbours: [number, number][] = [];
  for (const [own, column] of columns.entries()) yield lane.store(scratchpad + column, cells[own]);
  yield* team.synchronize();
  for (const column of columns) {
    const left = yield lane.load(scratchpad + Math.max(column - 1, 0));
    neighbours.push([left, yield lane.load(scratchpad + Math.min(column + 1, width - 1))]);
  }
  yield* team.synchronize();
  return neighbours;
}

/** The row's 64 entries are two registers in each lane. A neighbour in the other register takes one more shuffle. */
export function* throughShuffles({ lane }: Team, [low, high]: readonly number[]): Steps<[number, number][]> {
  const { index } = lane;
  const lowLeft = yield lane.shuffle(low, index - 1);
  const lowRight = yield lane.shuffle(low, index + 1);
  const firstHigh = yield lane.shuffle(high, 0);
  const highLeft = yield lane.shuffle(high, index - 1);
  const highRight = yield lane.shuffle(high, index + 1);
  const lastLow = yield lane.shuffle(low, WARP - 1);
  return [
    [lowLeft, index === WARP - 1 ? firstHigh : lowRight],
    [index === 0 ? lastLow : highLeft, highRight],
  ];
}

function laplacian(centre: number, above: number, below: number, left: number, right: number): number {
  return above + below + left + right - 4 * centre;
}

function setUp(arrays: Arrays, warpJobs: number): Problem {
  const width = warpJobs * WARP * COLUMNS_PER_THREAD;
  // A line of padding on each side holds the border, and keeps the strips aligned.
  const pitch = width + 2 * WARP;
  const grid = arrays.input('grid', (ROWS + 2) * pitch);
  const output = arrays.output(ROWS * width);
  const cellAt = (row: number, column: number): number => (row + 1) * pitch + WARP + column;

  function* march(team: Team, job: number, exchange: Exchange): Steps {
    const { lane, rank, size } = team;
    const columns = team
      .shareOf(COLUMNS_PER_THREAD * size)
      .map((own) => job * COLUMNS_PER_THREAD * size + own);
    // The last block may reach past the grid, by whole warps.
    const addressOf = (row: number, column: number): number =>
      grid.address + cellAt(row, Math.min(column, width));
    const loadRow = (row: number): Steps<number[]> =>
      team.loadAll(columns.map((column) => addressOf(row, column)));
    let above = yield* loadRow(-1);
    let centre = yield* loadRow(0);
    for (let row = 0; row < ROWS; row++) {
      const below = yield* loadRow(row + 1);
      // Outside the branch, since a lane that is not running gives nothing to a shuffle.
      const sides = yield* exchange(team, centre);
      yield* lane.when(rank === 0 || rank === size - 1, function* () {
        if (rank === 0) sides[0][0] = yield lane.loadCached(addressOf(row, columns[0] - 1));
        else sides[1][1] = yield lane.loadCached(addressOf(row, columns[1] + 1));
      });
      yield* team.compute(COLUMNS_PER_THREAD * INSTRUCTIONS_PER_CELL);
      for (const [own, column] of columns.entries()) {
        const value = laplacian(centre[own], above[own], below[own], ...sides[own]);
        if (column < width) yield lane.store(output + row * width + column, value);
      }
      [above, centre] = [centre, below];
    }
  }

  const { values } = grid;
  return {
    run: (team, job) => march(team, job, throughScratchpad),
    runRemapped: (team, job) => march(team, job, throughShuffles),
    output,
    expected: Array.from({ length: ROWS * width }, (_, index) => {
      const at = cellAt(Math.floor(index / width), index % width);
      return laplacian(values[at], values[at - pitch], values[at + pitch], values[at - 1], values[at + 1]);
    }),
  };
}

export const STENCIL: Program = {
  id: 'warp-stencil',
  summary: 'A five-point stencil, whose threads exchange a row through the scratchpad',
  blockWarps: 4,
  aggregation: 'shrink',
  resources: (teamSize) => ({ scratchpadWords: COLUMNS_PER_THREAD * teamSize }),
  remapped: { extraRegisters: COLUMNS_PER_THREAD },
  setUp,
};
