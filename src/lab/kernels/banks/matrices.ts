// Kernels on a square tile, whose warps each span two of its rows or columns.

import { range } from '../../../banks/hash.js';
import { randomBytes, tiledKernel } from './tiled.js';

const SIDE = 16;
const CELLS = SIDE * SIDE;
const FILTER = [1, 4, 6, 4, 1];

function placeOf(cell: number): [row: number, column: number] {
  return [Math.floor(cell / SIDE), cell % SIDE];
}

function mirrored(cell: number): number {
  const [row, column] = placeOf(cell);
  return column * SIDE + row;
}

export const TRANSPOSE = tiledKernel(
  'bank-transpose',
  'Writes a 16 × 16 tile by rows, and reads it by columns',
  {},
  () => ({
    threads: CELLS,
    scratchpadWords: CELLS,
    input: randomBytes(CELLS),
    answer: (input) => range(SIDE).flatMap((column) => input.filter((_, cell) => cell % SIDE === column)),
    *program(lane, memory) {
      yield* memory.store(lane.rank, yield memory.read(lane.rank));
      yield lane.barrier();
      yield memory.write(lane.rank, yield* memory.load(mirrored(lane.rank)));
    },
  }),
);

export const CONVOLUTION = tiledKernel(
  'bank-convolution',
  "Filters a tile's columns, keeping each in consecutive words",
  {},
  () => ({
    threads: CELLS,
    scratchpadWords: CELLS,
    input: randomBytes(CELLS),
    answer: (input) =>
      input.map((_, cell) =>
        FILTER.reduce((sum, weight, tap) => sum + weight * input[(cell + tap * SIDE) % CELLS], 0),
      ),
    *program(lane, memory) {
      const [row, column] = placeOf(lane.rank);
      yield* memory.store(mirrored(lane.rank), yield memory.read(lane.rank));
      yield lane.barrier();
      let sum = 0;
      for (const [tap, weight] of FILTER.entries()) {
        sum += weight * (yield* memory.load(column * SIDE + ((row + tap) % SIDE)));
        yield memory.compute(1);
      }
      yield memory.write(lane.rank, sum);
    },
  }),
);

export const PRODUCT = tiledKernel(
  'bank-product',
  'Multiplies two tiles, with no conflict to remove',
  {},
  () => ({
    threads: CELLS,
    scratchpadWords: 2 * CELLS,
    input: randomBytes(2 * CELLS),
    answer: (input) =>
      range(CELLS)
        .map(placeOf)
        .map(([row, column]) =>
          range(SIDE).reduce((sum, k) => sum + input[row * SIDE + k] * input[CELLS + k * SIDE + column], 0),
        ),
    *program(lane, memory) {
      const [row, column] = placeOf(lane.rank);
      for (const word of [lane.rank, CELLS + lane.rank]) yield* memory.store(word, yield memory.read(word));
      yield lane.barrier();
      let sum = 0;
      for (let k = 0; k < SIDE; k++) {
        sum += (yield* memory.load(row * SIDE + k)) * (yield* memory.load(CELLS + k * SIDE + column));
        yield memory.compute(1);
      }
      yield memory.write(lane.rank, sum);
    },
  }),
);
