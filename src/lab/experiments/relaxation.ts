// Asynchronous relaxation: what exchanging halos does for convergence, and what it costs.

import {
  type Chart,
  type Expectation,
  type Experiment,
  type Finding,
  type Measurement,
  ofKernels,
} from './experiment.js';
import { type Curves, measureSweep, type Series, seriesOf, type Sweep, withinATenth } from './sweep.js';

const PAPER =
  'Jianmin Chen, Multithread Scheduling, Synchronization and Power Analysis on General-Purpose Graphics Processing Unit (2012)';

const LAUNCH_STEPS = 16;
const SMALL = {
  tileWidth: 8,
  tileHeight: 8,
  tilesAcross: 4,
  tilesDown: 4,
  launchSteps: LAUNCH_STEPS,
  exchangeSteps: 2,
};

/** Any error will do, since only the cost of a step is measured. */
const PUBLISHED_TILES = {
  gpu: 'fx5800',
  cores: 9,
  tileWidth: 32,
  tileHeight: 20,
  tilesAcross: 3,
  tilesDown: 3,
  launchSteps: 60,
  greyError: 255,
};

const BEST = 'packed-square';
const CACHED = 'packed-square, through L1';

const SCHEMES: Series = {
  ...seriesOf('base', 'coarse', 'up-down-stripe', 'four-way-stripe', 'packed-stripe'),
  ...seriesOf('up-down-square', 'four-way-square', BEST, 'coarse-random', 'packed-random'),
  [CACHED]: { design: BEST, settings: { cachedHalos: true } },
};

const OVER_SCHEMES: Sweep<string> = {
  title: 'Each scheme, to the same residual',
  workload: 'poisson',
  series: SCHEMES,
  x: 'grid',
  xs: ['32 × 32'],
  settingsAt: () => SMALL,
};

const OVER_LAUNCHES: Sweep = {
  title: 'As the host checks less often',
  workload: 'poisson',
  series: seriesOf('coarse', BEST),
  x: 'steps in a launch',
  xs: [LAUNCH_STEPS / 2, LAUNCH_STEPS, 2 * LAUNCH_STEPS],
  settingsAt: (launchSteps) => ({ ...SMALL, launchSteps }),
};

const OVER_INTERVALS: Sweep = {
  title: 'The cost of a step, with tiles of 32 × 20',
  workload: 'poisson',
  series: {
    ...seriesOf('four-way-square', BEST),
    'no communication threads': { design: 'four-way-square', settings: { exchangeThreads: 0 } },
    '128 communication threads': { design: 'four-way-square', settings: { exchangeThreads: 128 } },
  },
  x: 'steps between exchanges',
  xs: [1, 4],
  settingsAt: (exchangeSteps) => ({ ...PUBLISHED_TILES, exchangeSteps }),
};

const SMALL_GROUPS =
  'Four blocks are resident at once here, and 16 or 30 on its GPUs, so more of our edges face a tile that is not running. Our tiles are smaller too, and use up a halo in fewer steps.';
const FREE_HOST =
  "A launch and the host's check take no time here, so Base pays only for loading and storing its tiles.";
const OTHER_STEP =
  'The dissertation timed shape from shading, whose step has more arithmetic than our Poisson step, on a GPU with no L2.';

const iterations = ({ counters }: Measurement): number => counters.iterations;
const cycles = (run: Measurement): number => run.cycles;
const stepCycles = (run: Measurement): number => run.cycles / iterations(run);

const FIGURES = { Iterations: iterations, Cycles: cycles };

interface Ratio {
  readonly measure: string;
  readonly expectation: Extract<Expectation, { kind: 'ratio' }>;
}

function schemeFindings(curves: Curves<string>): Finding[] {
  const at = (scheme: string): Measurement => curves.at(scheme, OVER_SCHEMES.xs[0]);
  const ratio = (
    figure: keyof typeof FIGURES,
    more: string,
    fewer: string,
    published: number | null = null,
  ): Ratio => ({
    measure: `${figure} of "${more}" over those of "${fewer}"`,
    expectation: {
      kind: 'ratio',
      published,
      measured: FIGURES[figure](at(more)) / FIGURES[figure](at(fewer)),
    },
  });
  const alike = (
    figure: keyof typeof FIGURES,
    one: string,
    other: string,
  ): Pick<Finding, 'measure' | 'expectation'> => {
    const { measure, expectation } = ratio(figure, one, other);
    return { measure, expectation: withinATenth(expectation.measured) };
  };
  return [
    {
      claim: 'The best scheme is 5.17 times as fast as returning to the host after every step (Figure 2-9).',
      ...ratio('Cycles', 'base', BEST, 5.17),
      caveat: `${FREE_HOST} ${SMALL_GROUPS}`,
    },
    {
      claim: 'Base nevertheless needs the fewest iterations (section 2.4.1).',
      measure: 'The fewest iterations of any other scheme, over those of "base"',
      expectation: {
        kind: 'ratio',
        published: null,
        measured:
          Math.min(
            ...Object.keys(SCHEMES)
              .filter((scheme) => scheme !== 'base')
              .map((scheme) => iterations(at(scheme))),
          ) / iterations(at('base')),
      },
      caveat: SMALL_GROUPS,
    },
    {
      claim: 'Exchanging halos is much faster than not exchanging them (Figure 2-7).',
      ...ratio('Cycles', 'coarse', BEST),
      caveat: SMALL_GROUPS,
    },
    {
      claim: 'Squares of resident blocks converge sooner than stripes (Figure 2-7).',
      ...ratio('Iterations', 'packed-stripe', BEST),
      caveat:
        'With four resident blocks, a stripe is one row of tiles and a square is 2 × 2. The stripes cut 1.5 times as many pairs of neighbours as the squares, and on its C1060 they cut about 2.2 times as many.',
    },
    {
      claim: 'Exchanging with four neighbours is faster than with two (Figure 2-7).',
      ...ratio('Cycles', 'up-down-square', 'four-way-square'),
      caveat: SMALL_GROUPS,
    },
    {
      claim: 'Reading halos through L1 slows convergence (Figure 2-10).',
      ...ratio('Iterations', CACHED, BEST),
      caveat: SMALL_GROUPS,
    },
    {
      claim: 'With no exchange, random placement converges sooner than stripes (Figure 2-13).',
      ...ratio('Iterations', 'coarse', 'coarse-random'),
      caveat: `We draw one placement, and solve Poisson's equation where the figure has shape from shading. ${SMALL_GROUPS}`,
    },
    {
      claim: 'Under random placement, exchange gains nothing (Figure 2-13).',
      ...alike('Iterations', 'coarse-random', 'packed-random'),
      caveat: 'A given neighbour is resident one time in five here, and about one in eight on its GTX 580.',
    },
  ];
}

function launchFinding(curves: Curves): Finding {
  return {
    claim: 'With four-way exchange, the time hardly depends on how often the host checks (section 2.4.1).',
    measure: `Cycles of "${BEST}" at ${2 * LAUNCH_STEPS} steps a launch over those at ${LAUNCH_STEPS}`,
    expectation: withinATenth(
      cycles(curves.at(BEST, 2 * LAUNCH_STEPS)) / cycles(curves.at(BEST, LAUNCH_STEPS)),
    ),
    caveat: `${SMALL_GROUPS} ${FREE_HOST}`,
  };
}

function stepFindings(curves: Curves): Finding[] {
  type Run = [series: string, exchangeSteps: number];
  const name = ([series, steps]: Run): string => `"${series}" at an interval of ${steps}`;
  const finding = (claim: string, slower: Run, faster: Run, isAlike = false): Finding => {
    const measured = stepCycles(curves.at(...slower)) / stepCycles(curves.at(...faster));
    return {
      claim,
      measure: `Cycles a step of ${name(slower)}, over those of ${name(faster)}`,
      expectation: isAlike ? withinATenth(measured) : { kind: 'ratio', published: null, measured },
      caveat: OTHER_STEP,
    };
  };
  const plain = 'four-way-square';
  return [
    finding('An exchange at every step holds the computation up (Figure 2-11).', [plain, 1], [plain, 4]),
    finding('Packing the side edges then saves time (Figure 2-11).', [plain, 1], [BEST, 1]),
    finding(
      'So do 128 communication threads in place of 32 (Figure 2-12).',
      [plain, 1],
      ['128 communication threads', 1],
    ),
    finding(
      'At every fourth step, packing makes no difference (section 2.4.1).',
      [plain, 4],
      [BEST, 4],
      true,
    ),
    finding(
      'At every fourth step, communication threads hide the exchange (Figure 2-12).',
      ['no communication threads', 4],
      [plain, 4],
    ),
  ];
}

const convergence: Experiment = {
  id: 'relaxation',
  title: 'Asynchronous relaxation under stripe, square and random placement',
  paper: PAPER,
  method:
    'Poisson image editing on 32 × 32 cells, in 16 tiles of 8 × 8 on four cores that hold one block each, with 16 steps a ' +
    'launch and an exchange at every second. The dissertation has 480 × 480 cells, 40 or 60 steps and every fourth. The ' +
    'cost of a step is measured apart, on nine of its 32 × 20 tiles with 60 steps a launch.',
  async run(measure) {
    const kernels = ofKernels(measure);
    const [schemes, launches, intervals] = await Promise.all([
      measureSweep(kernels, OVER_SCHEMES),
      measureSweep(kernels, OVER_LAUNCHES),
      measureSweep(kernels, OVER_INTERVALS),
    ]);
    const bySchemes = (y: string, figureOf: (run: Measurement) => number): Chart => {
      const chart = schemes.chartOf(y, figureOf);
      return {
        ...chart,
        x: 'scheme',
        points: chart.points.map((point) => ({ series: y, x: point.series, y: point.y })),
      };
    };
    return {
      findings: [...schemeFindings(schemes), launchFinding(launches), ...stepFindings(intervals)],
      charts: [
        bySchemes('cycles', cycles),
        bySchemes('iterations', iterations),
        launches.chartOf('cycles', cycles),
        launches.chartOf('iterations', iterations),
        intervals.chartOf('cycles a step', stepCycles),
      ],
    };
  },
};

export const RELAXATION_EXPERIMENTS: readonly Experiment[] = [convergence];
