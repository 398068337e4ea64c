// Asynchronous relaxation: the variants, and the host, which launches until the residual is small enough.

import { WeftError } from '../../../errors.js';
import { SIMT_OPTIONS } from '../../machine/simt/options.js';
import type { Options, ValuesOf } from '../../options.js';
import { defineKernel, type KernelContext } from '../kernel.js';
import { Grid } from './grid.js';
import { IncoherentL1 } from './incoherent-l1.js';
import { Problem, SERIAL_ERROR } from './problem.js';
import { blockThreadsOf, type Exchange, type Plan, TileThread } from './tile-program.js';
import { place, type Placement, splitPairs } from './tiling.js';

/** The dissertation's 480 × 480, and a little more. Each thread is an object. */
const MOST_CELLS = 2 ** 18;
/** A run whose residual has reached no new low for so many launches has stopped converging. */
const PATIENT_LAUNCHES = 1000;

const OPTIONS = {
  tileWidth: { default: 8, min: 2, max: 256, help: 'Cells across a tile' },
  tileHeight: { default: 8, min: 2, max: 256, help: 'Cells down a tile: even, since a thread has two' },
  tilesAcross: { default: 4, min: 1, max: 256, help: 'Tiles across the grid' },
  tilesDown: { default: 4, min: 1, max: 256, help: 'Tiles down the grid' },
  launchSteps: { default: 16, min: 1, max: 1000, help: "Steps in a launch, between the host's checks" },
  exchangeSteps: { default: 2, min: 1, max: 1000, help: 'Steps between exchanges of halos' },
  exchangeThreads: {
    default: 32,
    max: 1024,
    help: 'Communication threads in a block. With 0, the computing threads exchange',
  },
  cachedHalos: { default: false, help: 'Reads halos through L1, where they go stale' },
  greyError: {
    default: 8,
    min: 0.001,
    max: 255,
    fractional: true,
    help: 'Stops once the residual proves a root-mean-square error of at most so many grey levels',
  },
} as const satisfies Options;

interface Scheme {
  readonly exchange: Exchange;
  readonly placement: Placement;
  readonly summary: string;
}

const EXCHANGES = {
  'up-down': 'Exchanges the top and bottom edges',
  'four-way': 'Exchanges all four edges',
  packed: 'Exchanges all four, the left and right through consecutive words',
} as const;

const PLACEMENTS = {
  stripe: 'resident blocks form a stripe',
  square: 'resident blocks form a square',
  random: 'blocks take tiles at random',
} as const;

function exchanging(exchange: keyof typeof EXCHANGES, placement: Placement): Scheme {
  return { exchange, placement, summary: `${EXCHANGES[exchange]}; ${PLACEMENTS[placement]}` };
}

const SCHEMES: Readonly<Record<string, Scheme>> = {
  base: { exchange: 'none', placement: 'stripe', summary: 'Returns to the host after every step' },
  coarse: { exchange: 'none', placement: 'stripe', summary: 'Takes many steps a launch, with no exchange' },
  'up-down-stripe': exchanging('up-down', 'stripe'),
  'four-way-stripe': exchanging('four-way', 'stripe'),
  'packed-stripe': exchanging('packed', 'stripe'),
  'up-down-square': exchanging('up-down', 'square'),
  'four-way-square': exchanging('four-way', 'square'),
  'packed-square': exchanging('packed', 'square'),
  'coarse-random': { exchange: 'none', placement: 'random', summary: `As coarse; ${PLACEMENTS.random}` },
  'packed-random': exchanging('packed', 'random'),
};

type Context = KernelContext<ValuesOf<typeof OPTIONS>>;

function planOf({ options, variant }: Context): Plan {
  const { tileWidth, tileHeight, tilesAcross, tilesDown } = options;
  const { exchange } = SCHEMES[variant];
  const cells = tileWidth * tileHeight * tilesAcross * tilesDown;
  if (tileHeight % 2 !== 0) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `The option tileHeight must be even, not ${tileHeight}: each thread has two cells, one above the other.`,
    );
  }
  if (cells > MOST_CELLS)
    throw new WeftError(
      'TOO_LARGE',
      `The grid has ${cells} cells, and may have ${MOST_CELLS}. Use fewer tiles.`,
    );
  return {
    ...options,
    exchange,
    launchSteps: variant === 'base' ? 1 : options.launchSteps,
    exchangeThreads: exchange === 'none' ? 0 : options.exchangeThreads,
  };
}

function run(context: Context): string | undefined {
  const { options, hardware, random, count } = context;
  const plan = planOf(context);
  const problem = new Problem(plan.tileWidth * plan.tilesAcross, plan.tileHeight * plan.tilesDown, random);
  const resident = hardware.cores * hardware.coreBlocks;
  const tiles = place(plan, SCHEMES[context.variant].placement, resident, random);
  const blockThreads = blockThreadsOf(plan, hardware.warpSize);
  const mostThreads = Math.min(hardware.coreThreads, SIMT_OPTIONS.blockThreads.max);
  if (blockThreads > mostThreads) {
    throw new WeftError(
      'TOO_LARGE',
      `A tile takes ${blockThreads} threads, and a block may have ${mostThreads}. Use a smaller tile or fewer exchangeThreads.`,
    );
  }
  const machine = context.createMachine(tiles.length * blockThreads, { blockThreads });
  const grid = new Grid(machine, problem, plan);
  const l1 = options.cachedHalos ? new IncoherentL1(machine) : null;
  const scratchpad = machine.allocateScratchpad((plan.tileWidth + 2) * (plan.tileHeight + 2));
  const shared = { machine, problem, grid, l1, scratchpad };
  const threads = machine.threads.map((lane) => new TileThread(lane, tiles[lane.block], plan, shared));

  let least = Infinity;
  for (let idle = 0; least > options.greyError; idle++) {
    if (idle > PATIENT_LAUNCHES) return `It does not converge: the bound on its error stays at ${least}.`;
    l1?.empty();
    context.launch(({ id }) => threads[id].run());
    count('launches');
    count('iterations', plan.launchSteps);
    const bound = problem.errorBound(grid.picture);
    if (bound < least) [least, idle] = [bound, 0];
  }
  count('splitPairs', splitPairs(plan, tiles, resident));
  count('staleHalos', l1?.staleLoads ?? 0);
  const error = problem.distance(grid.picture, problem.solveSerially());
  if (error <= options.greyError + SERIAL_ERROR) return undefined;
  return `The picture is ${error} grey levels from the serial answer, and may be ${options.greyError}.`;
}

export const poisson = defineKernel({
  id: 'poisson',
  summary: 'Poisson image editing by relaxation, in tiles that trade halos without waiting for each other',
  paper:
    'Jianmin Chen, Multithread Scheduling, Synchronization and Power Analysis on General-Purpose Graphics Processing Unit (2012), chapter 2',
  variants: Object.fromEntries(Object.entries(SCHEMES).map(([name, { summary }]) => [name, summary])),
  options: OPTIONS,
  // Placement matters only if there are more tiles than the machine holds at once.
  defaults: { cores: 4, coreBlocks: 1 },
  run,
});
