// Tiny-lock's evaluation: sections 5 and 6.

import { LARGEST_PRIVATE_TILE } from '../kernels/tiny-lock/dataflow.js';
import { PAPER } from '../kernels/tiny-lock/fermi.js';
import { type Experiment, ofKernels } from './experiment.js';
import { measureSweep, measureSweeps, overWorkloads, type Series, seriesOf, type Sweep } from './sweep.js';

/** Table 2's speeds, the highest first. */
const PUBLISHED_SPEEDS = {
  'tiny-lock': 4,
  'warp-barrier': 2.6,
  'warp-vote': 2,
  'atom-lock': 1,
  'shared-lock': 0.8,
};
const SCHEMES = Object.keys(PUBLISHED_SPEEDS);

const OUR_LATENCIES =
  "Each instruction of the paper's listings here waits out the whole latency of the one before it, and those latencies are not the GTX 570's own.";
const CHEAP_BARRIERS =
  "The paper gives no latency for a named barrier. Ours is that of one arithmetic instruction, as for the block's barrier, which is no more than the branch of tiny-lock's spin.";

const schemes: Experiment = {
  id: 'tiny-lock',
  title: 'Tiny-lock: five ways for a warp to wait for another',
  paper: PAPER,
  method:
    "The chain kernel, which is the paper's: 16 warps, each of which adds to the row of the one before. As in the paper, only the reduction " +
    "after the block's barrier is timed. Atomics are loops around a lock bit, as on Fermi.",
  async run(measure) {
    const sweep = overWorkloads('The time of the reduction', seriesOf(...SCHEMES), {
      chain: { workload: 'chain' },
    });
    const curves = await measureSweep(ofKernels(measure), sweep);
    const cyclesOf = (scheme: string): number => curves.at(scheme, 'chain').counters.reductionCycles;
    const speeds = Object.fromEntries(
      SCHEMES.map((scheme) => [scheme, cyclesOf('atom-lock') / cyclesOf(scheme)]),
    );
    return {
      findings: [
        {
          claim: 'Tiny-lock is 4.0 times as fast as atomic spin locks (table 2).',
          measure: "tiny-lock's speed over atom-lock's",
          expectation: { kind: 'ratio', published: 4, measured: speeds['tiny-lock'] },
          caveat: OUR_LATENCIES,
        },
        {
          claim: 'It is 1.5 times as fast as named barriers (section 5).',
          measure: "tiny-lock's speed over warp-barrier's",
          expectation: {
            kind: 'ratio',
            published: 1.5,
            measured: speeds['tiny-lock'] / speeds['warp-barrier'],
          },
          caveat: CHEAP_BARRIERS,
        },
        {
          claim: 'A lock bit for each warp, with a vote, is twice as fast as atomic spin locks (table 2).',
          measure: "warp-vote's speed over atom-lock's",
          expectation: { kind: 'ratio', published: 2, measured: speeds['warp-vote'] },
          caveat: OUR_LATENCIES,
        },
        {
          claim:
            'From the fastest down: tiny-lock, barriers, the vote, spin locks, and a spin lock for each warp (table 2).',
          measure: "Each one's speed over atom-lock's",
          expectation: { kind: 'ranking', published: SCHEMES, measured: speeds },
          caveat: CHEAP_BARRIERS,
        },
      ],
      charts: [curves.chartOf('cycles', ({ counters }) => counters.reductionCycles)],
    };
  },
};

/** Our sides. On one core they give it as many tiles at once as the paper's 31, 992 and 1,984 give each of its 15. */
const [ONE_TILE, TWO_TILES, FOUR_TILES] = [31, 62, 124];

function overSides(title: string, series: Series, xs: readonly number[], tileSide?: number): Sweep {
  const settings = { cores: 1, ...(tileSide !== undefined && { tileSide }) };
  return {
    title,
    workload: 'wavefront',
    series,
    x: 'side of the grid',
    xs,
    settingsAt: (gridSide) => ({ ...settings, gridSide }),
  };
}

const NO_LAUNCHES = "The paper's times are of whole launches on a real GPU. A launch costs nothing here.";

const dataflow: Experiment = {
  id: 'tiny-lock-dataflow',
  title: 'Tiny-lock: Needleman-Wunsch as dataflow',
  paper: PAPER,
  method:
    'The wavefront kernel, in tiles of 31 by 31 cells. Every spin is simulated, so the grid and the machine are scaled down together: on one core, ' +
    "sides of 62 and 124 put 2 and 4 tiles on the longest diagonal, as the paper's 992 and 1,984 do for each of its 15 cores. " +
    `Private channels need three lock bits a cell, so they are compared with shared ones on one tile of ${LARGEST_PRIVATE_TILE} by ${LARGEST_PRIVATE_TILE}.`,
  async run(measure) {
    const [parallel, atomic, channels] = await measureSweeps(ofKernels(measure), [
      overSides('Dataflow and data-parallel', seriesOf('tiny-lock', 'data-parallel'), [
        ONE_TILE,
        TWO_TILES,
        FOUR_TILES,
      ]),
      overSides('Dataflow with atomic spin locks', seriesOf('atom-lock'), [ONE_TILE, TWO_TILES]),
      overSides(
        'Channels',
        seriesOf('tiny-lock', 'tiny-lock-private'),
        [LARGEST_PRIVATE_TILE],
        LARGEST_PRIVATE_TILE,
      ),
    ]);
    const overAtomic = (side: number): number =>
      parallel.throughput('tiny-lock', side) / atomic.throughput('atom-lock', side);
    const [chart, atomicChart] = [parallel, atomic].map((curves) =>
      curves.chartOf('cycles', ({ cycles }) => cycles),
    );
    return {
      findings: [
        {
          claim: 'On one tile, tiny-lock is 3.56 times as fast as atomic spin locks (abstract).',
          measure: "tiny-lock's speed over atom-lock's at a side of 31",
          expectation: { kind: 'ratio', published: 3.56, measured: overAtomic(ONE_TILE) },
          caveat: OUR_LATENCIES,
        },
        {
          claim: 'On one tile, it is 1.15 times as fast as the data-parallel code (abstract).',
          measure: "tiny-lock's speed over data-parallel's at a side of 31",
          expectation: {
            kind: 'ratio',
            published: 1.15,
            measured: parallel.lead('tiny-lock', 'data-parallel', [ONE_TILE]),
          },
          caveat: `${OUR_LATENCIES} Our data-parallel code is not Rodinia's: it reads the two sequences, where Rodinia's one warp must first fetch a score for every cell.`,
        },
        {
          claim:
            'On the largest grid the data-parallel code is 2.06 times as fast, since a core holds only one dataflow block (table 3).',
          measure: "data-parallel's speed over tiny-lock's at four tiles to a core",
          expectation: {
            kind: 'ratio',
            published: 165 / 80,
            measured: parallel.lead('data-parallel', 'tiny-lock', [FOUR_TILES]),
          },
          caveat: NO_LAUNCHES,
        },
        {
          claim:
            'The lead over atomic spin locks grows with the grid, from 3.57 times at a side of 31 to 135 at 992 (table 3).',
          measure: "tiny-lock's lead over atom-lock at two tiles to a core, over its lead on one tile",
          expectation: {
            kind: 'ratio',
            published: 14_757 / 109 / (175 / 49),
            measured: overAtomic(TWO_TILES) / overAtomic(ONE_TILE),
          },
          caveat:
            "Both run the same tiles in the same order, one to a core, so here the lead is that on one tile. In the paper's table only the atomic times " +
            'grow with the number of launches, which suggests that a total was compared with one launch.',
        },
        {
          claim:
            'Private channels may be faster than shared ones (section 6; the paper does not measure them).',
          measure: "tiny-lock-private's speed over tiny-lock's",
          expectation: {
            kind: 'ratio',
            published: null,
            measured: channels.lead('tiny-lock-private', 'tiny-lock'),
          },
          caveat: 'A cell saves handing two tokens back, but polls three channels and fills three.',
        },
      ],
      charts: [
        {
          ...chart,
          title: 'The time of the whole grid',
          logY: true,
          points: [...chart.points, ...atomicChart.points],
        },
      ],
    };
  },
};

export const TINY_LOCK_EXPERIMENTS: readonly Experiment[] = [schemes, dataflow];
