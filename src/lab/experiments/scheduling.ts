// Five policies for choosing a warp, on identical instructions.

import { DISSERTATION } from '../kernels/scheduling/scheduled-kernel.js';
import { SIMT_OPTIONS } from '../machine/simt/options.js';
import type { Settings } from '../options.js';
import { geometricMean, mean } from '../statistics.js';
import { type Chart, type Experiment, type Finding, type Measurement, ofKernels } from './experiment.js';
import { type Curves, measureSweep, type Series, type Sweep, withinATenth } from './sweep.js';

const FINE = 'fine-RR';
const OLDEST = 'oldest-first';
const REGION = 'region-p';

/** With the percentages of fine-RR's cycles and stalls that each saves in Figures 4-5 and 4-6. */
const POLICIES = {
  [FINE]: { design: 'round-robin', cycles: 0, stalls: 0 },
  'greedy-RR': { design: 'greedy-round-robin', cycles: 2.0, stalls: 13.3 },
  [OLDEST]: { design: 'oldest-first', cycles: 7.8, stalls: 34.5 },
  'simple-p': { design: 'simple-priority', cycles: 9.9, stalls: 46.0 },
  [REGION]: { design: 'region-priority', cycles: 11.6, stalls: 56.1 },
};

/** Those of the sensitivity studies. */
const THREE: Series = { [FINE]: POLICIES[FINE], [OLDEST]: POLICIES[OLDEST], [REGION]: POLICIES[REGION] };

const ONE_LOAD_A_REGION = ['random-walks', 'record-hash', 'checksums'];
const KERNELS = [...ONE_LOAD_A_REGION, 'row-filter', 'matrix-chain'];

/** The kernel of the sensitivity studies. Its core holds six blocks, and the grid fills it evenly at five and at six. */
const STUDIED = { workload: 'record-hash', gridBlocks: 30 };
const RESIDENT_BLOCKS = [5, 6, 8, 11];
const NO_OTHER_LIMIT = { coreThreads: 2 ** 20, coreRegisters: 2 ** 30 };
const LATENCIES = [300, 600, 800];
const DELAYS = [1, 2, 3];

const OUR_KERNELS =
  "Our five kernels have only the shapes of five of the paper's twelve, with no special functions, and run two to six groups of blocks where the paper's run up to 166. So the start and the end, when no policy can hide a load, weigh more.";

const ONE_KERNEL = 'We vary it on one kernel, of five groups of blocks, and the paper on six.';

type Figure = (run: Measurement) => number;

const FIGURES = {
  cycles: ({ cycles }) => cycles,
  stalls: ({ counters }) => counters.schedulerStalls,
} satisfies Record<string, Figure>;

const { cycles, stalls } = FIGURES;

function stallShare(run: Measurement): number {
  return stalls(run) / (cycles(run) * SIMT_OPTIONS.warpSchedulers.default);
}

/** The first policy's figure over the second's, as a geometric mean. */
function ratioOf<X extends number | string>(
  curves: Curves<X>,
  figure: Figure,
  [over, under]: [string, string],
  xs: readonly X[] = curves.sweep.xs,
): number {
  return geometricMean(xs.map((x) => figure(curves.at(over, x)) / figure(curves.at(under, x))));
}

function savingFindings(curves: Curves<string>, name: keyof typeof FIGURES, source: string): Finding[] {
  return Object.entries(POLICIES)
    .filter(([policy]) => policy !== FINE)
    .map(([policy, { [name]: saved }]) => ({
      claim: `${policy} saves ${saved}% of fine-RR's ${name} (${source}).`,
      measure: `Fine-RR's ${name} over those of ${policy}, as a geometric mean over the kernels`,
      expectation: {
        kind: 'ratio',
        published: 100 / (100 - saved),
        measured: ratioOf(curves, FIGURES[name], [FINE, policy]),
      },
      caveat: OUR_KERNELS,
    }));
}

function kernelFindings(curves: Curves<string>): Finding[] {
  const shares = [FINE, 'greedy-RR'].flatMap((policy) =>
    KERNELS.map((id) => stallShare(curves.at(policy, id))),
  );
  const tail =
    "Our kernel has the histogram's blocks and its one load a pass, but not its atomics or its length, and nearly every instruction depends on the last.";
  return [
    {
      claim: 'Under the two round-robins, schedulers stall in 31% and 33% of the cycles (Figure 4-2).',
      measure: 'The share of stalls, as a mean over both policies and the kernels',
      expectation: {
        kind: 'range',
        published: [0.31, 0.33],
        measured: mean(shares),
      },
      caveat: `${OUR_KERNELS} The paper chose its kernels for their stalls.`,
    },
    {
      claim: 'With one load in each region, simple-p and region-p do not differ (section 4.6.1).',
      measure: "Simple-p's cycles over region-p's, on the three such kernels",
      expectation: {
        kind: 'range',
        published: [0.99, 1.01],
        isOurReading: true,
        measured: ratioOf(curves, cycles, ['simple-p', REGION], ONE_LOAD_A_REGION),
      },
      caveat: 'A hint comes at the load, and a wait only at its first use.',
    },
    {
      claim: 'With ten loads in one region, region-p does better than simple-p (section 4.6.1).',
      measure: "Simple-p's stalls over region-p's, on row-filter",
      expectation: {
        kind: 'ratio',
        published: null,
        measured: ratioOf(curves, stalls, ['simple-p', REGION], ['row-filter']),
      },
      caveat:
        "Each of our ten loads is used before the next is issued, and misses L2, so a region lasts over 7,000 cycles. Region-p keeps a core's blocks in one convoy, whose regions then overlap each other more than they overlap arithmetic.",
    },
    {
      claim: 'With only 12 warps on a core, region-p gains nothing over simple-p (section 4.6.1).',
      measure: "Simple-p's cycles over region-p's, on matrix-chain",
      expectation: withinATenth(ratioOf(curves, cycles, ['simple-p', REGION], ['matrix-chain'])),
      caveat:
        'Our kernel has seven independent chains of arithmetic, so that few warps can fill a scheduler.',
    },
    {
      claim:
        'With two groups of blocks, the tail gives oldest-first 58% more stalls than fine-RR (section 4.6.1).',
      measure: "Oldest-first's stalls over fine-RR's, on checksums",
      expectation: {
        kind: 'ratio',
        published: 1.58,
        measured: ratioOf(curves, stalls, [OLDEST, FINE], ['checksums']),
      },
      caveat: tail,
    },
    {
      claim: 'There, shifting the priority removes 88% of the stalls (section 4.6.1).',
      measure: "Fine-RR's stalls over region-p's, on checksums",
      expectation: {
        kind: 'ratio',
        published: 100 / (100 - 88),
        measured: ratioOf(curves, stalls, [FINE, REGION], ['checksums']),
      },
      caveat: tail,
    },
  ];
}

/** A figure at one setting over that at another, as a geometric mean over the policies. */
function growth(
  curves: Curves,
  figure: Figure,
  [from, to]: [number, number],
  policies = Object.keys(THREE),
): number {
  return geometricMean(
    policies.map((policy) => figure(curves.at(policy, to)) / figure(curves.at(policy, from))),
  );
}

function sensitivityFindings(resident: Curves, latency: Curves, delay: Curves): Finding[] {
  const slowing = (policy: string): number => growth(latency, cycles, [300, 800], [policy]);
  return [
    {
      claim: 'More resident blocks mean fewer stalls (Figure 4-7).',
      measure: 'Stalls with 5 blocks on a core over those with 11, over three policies',
      expectation: { kind: 'ratio', published: null, measured: growth(resident, stalls, [11, 5]) },
      caveat: ONE_KERNEL,
    },
    {
      claim:
        'However many are resident, region-p stalls least, then oldest-first, then fine-RR (Figure 4-7).',
      measure: "Fine-RR's stalls over each policy's, from 5 to 11 blocks",
      expectation: {
        kind: 'ranking',
        published: [REGION, OLDEST, FINE],
        measured: Object.fromEntries(
          Object.keys(THREE).map((policy) => [policy, ratioOf(resident, stalls, [FINE, policy])]),
        ),
      },
      caveat: ONE_KERNEL,
    },
    {
      claim: 'A longer latency of memory costs fine-RR more than region-p (Figure 4-8).',
      measure:
        "How many times fine-RR's cycles grow from a latency of 300 to 800, over how many times region-p's do",
      expectation: { kind: 'ratio', published: null, measured: slowing(FINE) / slowing(REGION) },
      caveat: ONE_KERNEL,
    },
    {
      claim: 'A scheduler that takes 2 cycles to find a warp costs next to nothing (Figure 4-9).',
      measure: 'Cycles with a delay of 2 over those with 1, over three policies',
      expectation: withinATenth(growth(delay, cycles, [1, 2])),
      caveat: ONE_KERNEL,
    },
    {
      claim: 'One that takes 3 cycles costs 25% to 30% (Figure 4-9).',
      measure: 'Cycles with a delay of 3 over those with 1, over three policies',
      expectation: { kind: 'range', published: [1.25, 1.3], measured: growth(delay, cycles, [1, 3]) },
      caveat: `${ONE_KERNEL} The cost is 50% for a scheduler that never stalls, and less the more it does.`,
    },
  ];
}

function sensitivity(title: string, option: string, xs: readonly number[], others: Settings = {}): Sweep {
  const { workload, gridBlocks } = STUDIED;
  return {
    title,
    workload,
    series: THREE,
    x: option,
    xs,
    settingsAt: (x) => ({ gridBlocks, ...others, [option]: x }),
  };
}

function againstFine(curves: Curves<string>, name: keyof typeof FIGURES): Chart {
  const figure = FIGURES[name];
  const chart = curves.chartOf(
    `${name} over fine-RR's`,
    (run, id) => figure(run) / figure(curves.at(FINE, id)),
  );
  return { ...chart, title: `The policies' ${name}` };
}

const WARP_SCHEDULING: Experiment = {
  id: 'warp-scheduling',
  title: 'Five policies for choosing a warp',
  paper: DISSERTATION,
  method:
    "One of the 16 cores of the paper's GTX 580, with the whole memory system to itself. Five kernels of our own have the warps, resident blocks and memory regions of MonteCarlo, lud, histogram, convolutionSep and cfd, and about their instructions between loads. The sensitivity studies use the one that is shaped as lud.",
  async run(measure) {
    const kernels = ofKernels(measure);
    const [policies, resident, latency, delay] = await Promise.all([
      measureSweep<string>(kernels, {
        title: 'Policies',
        workload: (id) => id,
        series: POLICIES,
        x: 'kernel',
        xs: KERNELS,
        settingsAt: () => ({}),
      }),
      measureSweep(kernels, sensitivity('Resident blocks', 'coreBlocks', RESIDENT_BLOCKS, NO_OTHER_LIMIT)),
      measureSweep(kernels, sensitivity('The latency of memory', 'dramCycles', LATENCIES)),
      measureSweep(kernels, sensitivity("The scheduler's delay", 'schedulerCycles', DELAYS)),
    ]);
    return {
      findings: [
        ...savingFindings(policies, 'cycles', 'Figure 4-5'),
        ...savingFindings(policies, 'stalls', 'Figure 4-6'),
        ...kernelFindings(policies),
        ...sensitivityFindings(resident, latency, delay),
      ],
      charts: [
        againstFine(policies, 'cycles'),
        againstFine(policies, 'stalls'),
        { ...resident.chartOf('stalls', stalls), logX: false },
        { ...latency.chartOf('stalls', stalls), logX: false },
        { ...delay.chartOf('cycles', cycles), logX: false },
      ],
    };
  },
};

export const SCHEDULING_EXPERIMENTS: readonly Experiment[] = [WARP_SCHEDULING];
