// Needleman-Wunsch in tiles, with a launch for each anti-diagonal of tiles and a block for each tile.

import type { Simt } from '../../machine/simt/simt.js';
import { defineKernel, type Kernel } from '../kernel.js';
import { AtomicLocks } from './atomic-locks.js';
import { atomicChannels, tinyChannels } from './channels.js';
import { dataParallel } from './data-parallel.js';
import { LARGEST_PRIVATE_TILE, LARGEST_TILE, withPrivateChannels, withSharedChannels } from './dataflow.js';
import { countLocks, createLockUnit, FERMI, PAPER } from './fermi.js';
import { Grid, type TileProgram } from './grid.js';
import type { LockUnit } from './lock-unit.js';

function dataflowProgram(variant: string, unit: LockUnit, tileSide: number): TileProgram {
  const { machine } = unit;
  const words = (tileSide + 1) ** 2;
  const cells = machine.allocateScratchpad(words);
  if (variant === 'tiny-lock-private') return withPrivateChannels(unit, tileSide, cells);
  const channels =
    variant === 'tiny-lock'
      ? tinyChannels(unit)
      : atomicChannels(new AtomicLocks(unit), machine.allocateScratchpad(words) - cells);
  return withSharedChannels(machine, tileSide, cells, channels);
}

export const wavefront: Kernel = defineKernel({
  id: 'wavefront',
  summary: 'Needleman-Wunsch alignment, in which a cell waits for those to its north and west',
  paper: PAPER,
  variants: {
    'atom-lock': 'Dataflow: a thread and an atomic spin lock for each cell',
    'data-parallel': "A thread for each of a tile's columns, and a barrier after each anti-diagonal",
    'tiny-lock': 'Dataflow: one lock bit for each cell, which its consumers hand on',
    'tiny-lock-private': `Dataflow: a lock bit for each consumer, in tiles of at most ${LARGEST_PRIVATE_TILE} a side`,
  },
  options: {
    gridSide: { default: LARGEST_TILE, min: 1, max: 1984, help: 'Letters in each sequence' },
    tileSide: {
      default: LARGEST_TILE,
      min: 1,
      max: LARGEST_TILE,
      help: "Rows and columns of a block's tile",
    },
  },
  defaults: { ...FERMI, patience: 2_000_000 },
  run(context) {
    const { variant, options } = context;
    const tileSide = Math.min(
      options.tileSide,
      variant === 'tiny-lock-private' ? LARGEST_PRIVATE_TILE : Infinity,
    );
    const blocks = Math.ceil(options.gridSide / tileSide);
    const solve = (machine: Simt, program: TileProgram): string | undefined => {
      const grid = new Grid(machine, options.gridSide, context.random);
      for (const tiles of grid.diagonals(tileSide)) {
        context.count('launches');
        context.launch(function* (lane) {
          if (lane.block < tiles.length) yield* program(lane, tiles[lane.block]);
        });
      }
      return grid.findMistake();
    };

    if (variant === 'data-parallel') {
      const machine = context.createMachine(blocks * (tileSide + 1), { blockThreads: tileSide + 1 });
      return solve(machine, dataParallel(machine, tileSide));
    }
    const unit = createLockUnit(context, blocks, (tileSide + 1) ** 2);
    const mistake = solve(unit.machine, dataflowProgram(variant, unit, tileSide));
    countLocks(context, unit);
    return mistake;
  },
});
