// Ten loads close together, and then a long computation on the scratchpad: the shape of convolutionSep in Table 4-3.

import type { Operand } from './assembler.js';
import { scheduledKernel } from './scheduled-kernel.js';

/** A block filters so many tiles of one word a thread, and also loads a tile of halo at each end. */
const TILES = 8;
const LOADED_TILES = TILES + 2;
const WIDEST_RADIUS = 8;

export const ROW_FILTER = scheduledKernel({
  id: 'row-filter',
  summary: 'Convolves a row with a triangle of 17 taps, through the scratchpad. Ten loads in one region',
  blockWarps: 4,
  coreBlocks: 8,
  groups: 4,
  assemble(code, grid) {
    const tile = grid.blockThreads;
    const span = TILES * tile;
    const radius = Math.min(WIDEST_RADIUS, tile);
    const taps = Array.from({ length: 2 * radius + 1 }, (_, at) => ({
      offset: at - radius,
      weight: radius + 1 - Math.abs(at - radius),
    }));
    const length = TILES * grid.threads;
    // Each block has a row of its own, with both halos.
    const rows = grid.input(LOADED_TILES * grid.threads);
    const address = grid.output(length);
    const staged = grid.scratchpad(LOADED_TILES * tile);

    const rank = code.special('rank');
    const block = code.special('block');
    const source = code.multiplyAdd(block, LOADED_TILES * tile, rank);
    for (let first = 0; first < LOADED_TILES * tile; first += tile) {
      const word = code.loadGlobal(rows.address, code.add(source, first));
      code.store(staged, code.add(rank, first), word);
    }
    code.barrier();
    const target = code.multiplyAdd(block, span, rank);
    for (let first = 0; first < span; first += tile) {
      let sum: Operand = 0;
      for (const { offset, weight } of taps) {
        const word = code.loadScratchpad(staged + tile + first + offset, rank);
        sum = code.multiplyAdd(word, code.constant(weight), sum);
      }
      code.store(address + first, target, sum);
    }

    const filtered = (at: number): number => {
      const centre = Math.floor(at / span) * LOADED_TILES * tile + tile + (at % span);
      return taps.reduce((sum, { offset, weight }) => sum + weight * rows.words[centre + offset], 0);
    };
    return { address, words: Int32Array.from({ length }, (_, at) => filtered(at)) };
  },
});
