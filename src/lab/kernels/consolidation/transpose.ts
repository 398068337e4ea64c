// Transposes a tall matrix, a square tile for each team. Which register a lane must offer depends on the lane, and
// registers cannot be chosen at run time. So remapping puts the tile in local memory.

import type { Operation, Steps } from '../../machine/operation.js';
import type { Arrays } from './arrays.js';
import type { Problem, Program } from './program.js';
import { type Team, WARP } from './team.js';

const BLOCK_WARPS = 8;
/** As many as a thread of the block has, so that coarsening takes no more registers. */
const LOADS_AT_ONCE = WARP / BLOCK_WARPS;
const TILE = WARP * WARP;
/** One more than a row, so that a column lies in different banks. */
const PITCH = WARP + 1;

function setUp(arrays: Arrays, tiles: number): Problem {
  const rows = tiles * WARP;
  const matrix = arrays.input('matrix', tiles * TILE);
  const output = arrays.output(tiles * TILE);
  const target = (tile: number, row: number, column: number): number =>
    output + column * rows + tile * WARP + row;

  /** Each warp has whole rows, or columns, and a lane one cell of each. */
  const linesOf = (team: Team): number[] => team.shareOf(TILE).map((cell) => Math.floor(cell / WARP));

  function* loadTile(team: Team, tile: number, keep: (row: number, value: number) => Operation): Steps {
    const ownRows = linesOf(team);
    while (ownRows.length > 0) {
      const some = ownRows.splice(0, LOADS_AT_ONCE);
      const values = yield* team.loadAll(
        some.map((row) => matrix.address + tile * TILE + row * WARP + team.lane.index),
      );
      for (const [at, row] of some.entries()) yield keep(row, values[at]);
    }
  }

  function* run(team: Team, tile: number): Steps {
    const { lane, scratchpad } = team;
    const { index } = lane;
    yield* loadTile(team, tile, (row, value) => lane.store(scratchpad + row * PITCH + index, value));
    yield* team.synchronize();
    for (const column of linesOf(team)) {
      const value = yield lane.load(scratchpad + index * PITCH + column);
      yield lane.store(target(tile, index, column), value);
    }
  }

  /** A lane holds a column, and needs a row. Each shuffle moves one diagonal. */
  function* runRemapped(team: Team, tile: number): Steps {
    const { lane } = team;
    const { index } = lane;
    yield* loadTile(team, tile, (row, value) => lane.storePrivate(team.local(row), value));
    for (let diagonal = 0; diagonal < WARP; diagonal++) {
      const partner = index ^ diagonal;
      const offered = yield lane.loadCached(team.local(partner));
      const received = yield lane.shuffle(offered, partner);
      yield lane.storePrivate(team.local(partner), received);
    }
    for (let column = 0; column < WARP; column++) {
      const value = yield lane.loadCached(team.local(column));
      yield lane.store(target(tile, index, column), value);
    }
  }

  const expected = matrix.values.map((_, at) => matrix.values[(at % rows) * WARP + Math.floor(at / rows)]);
  return { run, runRemapped, output, expected };
}

export const TRANSPOSE: Program = {
  id: 'warp-transpose',
  summary: 'A transposition through the scratchpad, whose indices are not known until it runs',
  blockWarps: BLOCK_WARPS,
  aggregation: 'coarsen',
  resources: () => ({ scratchpadWords: WARP * PITCH }),
  remapped: { localWords: WARP },
  setUp,
};
