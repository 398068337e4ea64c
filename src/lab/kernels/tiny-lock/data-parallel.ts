// The usual way to compute a tile: a thread for each column, and a barrier after each anti-diagonal of cells.

import type { Simt } from '../../machine/simt/simt.js';
import { bestScore, SCORING, type TileProgram } from './grid.js';
import { BRANCH, compute } from './instructions.js';

/** A block has `tileSide + 1` threads, the first for the halo's column. */
export function dataParallel(machine: Simt, tileSide: number): TileProgram {
  // With an even pitch, the cells of an anti-diagonal are in different banks.
  const pitch = 2 * Math.ceil((tileSide + 1) / 2);
  const cells = machine.allocateScratchpad((tileSide + 1) * pitch);
  const rowLetters = machine.allocateScratchpad(tileSide + 1);
  return function* (lane, tile) {
    const { rank } = lane;
    let letter = 0;
    yield* lane.when(rank <= tile.height, function* () {
      yield lane.store(cells + rank * pitch, yield lane.load(tile.scoreAt(rank, 0)));
      yield lane.store(rowLetters + rank, yield lane.loadCached(tile.rowLetterAt(rank)));
    });
    const hasColumn = rank >= 1 && rank <= tile.width;
    yield* lane.when(hasColumn, function* () {
      yield lane.store(cells + rank, yield lane.load(tile.scoreAt(0, rank)));
      letter = yield lane.loadCached(tile.columnLetterAt(rank));
    });
    yield lane.barrier();

    for (let level = 1; level < tile.height + tile.width; level++) {
      const row = level + 1 - rank;
      yield* lane.when(hasColumn && row >= 1 && row <= tile.height, function* () {
        const cell = cells + row * pitch + rank;
        const north = yield lane.load(cell - pitch);
        const west = yield lane.load(cell - 1);
        const northWest = yield lane.load(cell - pitch - 1);
        const isMatch = (yield lane.load(rowLetters + row)) === letter;
        yield compute(lane, machine, SCORING);
        yield lane.store(cell, bestScore(north, west, northWest, isMatch));
        machine.noteProgress();
      });
      yield lane.barrier();
      yield compute(lane, machine, BRANCH);
    }

    yield* lane.when(hasColumn, function* () {
      for (let row = 1; row <= tile.height; row++)
        yield lane.store(tile.scoreAt(row, rank), yield lane.load(cells + row * pitch + rank));
    });
  };
}
