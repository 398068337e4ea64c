// Warp-Consolidation's stages, on the slot limits of its four GPUs.

import { PAPER } from '../kernels/consolidation/stages.js';
import { geometricMean, mean } from '../statistics.js';
import { type Chart, type Experiment, type Finding, ofKernels } from './experiment.js';
import { type Cases, type Curves, measureSweeps, overWorkloads, type Series } from './sweep.js';

const CASES: Cases = {
  stencil: { workload: 'warp-stencil' },
  dot: { workload: 'warp-dot' },
  // The paper's Algorithm 1 remaps only fixed patterns, so its later stages keep the scratchpad.
  transpose: { workload: 'warp-transpose', settings: { remapRegisters: false } },
  search: { workload: 'warp-search' },
  polynomial: { workload: 'warp-polynomial' },
  matvec: { workload: 'warp-matvec' },
};
const KERNELS = Object.keys(CASES);
const FIXED_PATTERNS = ['stencil', 'dot'];
const INDEPENDENT = ['polynomial', 'matvec'];

const CAPS = [8, 16, 32];
const THROTTLES = CAPS.map((cap) => `${cap} agents`);

const STAGES: Series = {
  baseline: { design: 'baseline' },
  aggregate: { design: 'aggregate' },
  shuffle: { design: 'shuffle', settings: { remapRegisters: true } },
  delegation: { design: 'delegation' },
  ...Object.fromEntries(
    CAPS.map((activeAgents, at) => [THROTTLES[at], { design: 'throttle', settings: { activeAgents } }]),
  ),
};
const CONSOLIDATED = Object.keys(STAGES).slice(1);

/** One core, with a fifteenth of the GTX 480's L2 and of its DRAM's bandwidth. */
const ONE_CORE = { cores: 1, partitions: 1, l2KiB: 51, dramLineCycles: 15, warpJobs: 128 };
const WARP_SLOTS = 64;

/** A core of the V100 has the M40's limits, so one sweep serves both. */
const MACHINES = [
  { gpu: 'k80', published: { K80: 1.7 } },
  { gpu: 'm40', published: { M40: 2.3, V100: 1.2 } },
  { gpu: 'p100', published: { P100: 1.5 } },
];

const OTHER_KERNELS =
  "Six small kernels of ours stand for the paper's 32, and the machines differ only in their limits: all have the GTX 480's times and caches.";
const BOUND_BY_DRAM =
  "The stencil and the scalar products are bound by DRAM's bandwidth at every stage. Our blocks are also evenly loaded and fill the core, so barriers and fragmentation cost the baseline little.";

function gain(curves: Curves<string>, kernel: string, stages: readonly string[], before: string): number {
  const fewest = Math.min(...stages.map((stage) => curves.at(stage, kernel).cycles));
  return curves.at(before, kernel).cycles / fewest;
}

function overallFindings(machines: readonly Curves<string>[]): Finding[] {
  return MACHINES.flatMap(({ published }, at) => {
    const gains = KERNELS.map((kernel) => gain(machines[at], kernel, CONSOLIDATED, 'baseline'));
    const best = gains.indexOf(Math.max(...gains));
    const ofTheRest = mean(gains.filter((_, kernel) => kernel !== best));
    return Object.entries(published).map(([name, figure]) => ({
      claim: `With throttling tuned, kernels are ${figure} times as fast on the ${name}, on average (section 4.2).`,
      measure: `The speed-up of each kernel's best stage after the baseline, as an arithmetic mean. Without its best kernel, ${KERNELS[best]}, the mean is ${ofTheRest.toFixed(2)}`,
      expectation: { kind: 'ratio', published: figure, measured: mean(gains) },
      caveat: `${OTHER_KERNELS} So one kernel can decide the mean, on every machine alike.`,
    }));
  });
}

function stageFindings(machines: readonly Curves<string>[]): Finding[] {
  const faster = (
    claim: string,
    [stages, rival]: [readonly string[], string],
    kernels: readonly string[],
    caveat: string,
  ): Finding => ({
    claim: `${claim} (section 4.2).`,
    measure: `Speed of ${stages.length > 1 ? 'the best cap' : `"${stages[0]}"`} over that of "${rival}" on ${kernels.join(' and ')}, as a geometric mean over the machines`,
    expectation: {
      kind: 'ratio',
      published: null,
      measured: geometricMean(
        machines.flatMap((curves) => kernels.map((kernel) => gain(curves, kernel, stages, rival))),
      ),
    },
    caveat,
  });
  return [
    faster(
      'Aggregation speeds up kernels that have barriers and exchange data',
      [['aggregate'], 'baseline'],
      FIXED_PATTERNS,
      BOUND_BY_DRAM,
    ),
    faster(
      'Register remapping speeds them up further',
      [['shuffle'], 'aggregate'],
      FIXED_PATTERNS,
      `${BOUND_BY_DRAM} A shuffle takes 24 cycles here, and the scratchpad 30.`,
    ),
    faster(
      'Remapping slows a kernel whose indices are known only at run time',
      [['aggregate'], 'shuffle'],
      ['transpose'],
      OTHER_KERNELS,
    ),
    faster(
      'Aggregation alone slows kernels that have no barriers',
      [['baseline'], 'aggregate'],
      INDEPENDENT,
      'Fewer warps also thrash L1 less, which helps matvec as throttling does.',
    ),
    faster(
      'Delegation speeds those up again',
      [['delegation'], 'aggregate'],
      INDEPENDENT,
      'More warps also thrash L1 more, which slows matvec.',
    ),
    faster(
      'Throttling speeds up a kernel that is bound by its cache',
      [THROTTLES, 'delegation'],
      ['matvec'],
      OTHER_KERNELS,
    ),
  ];
}

/** The share of the warp slots that held a warp, over the run. */
function occupancyChart(curves: Curves<string>): Chart {
  const chart = curves.chartOf('achieved occupancy', ({ counters, cycles }) => {
    const spent = Object.entries(counters).filter(([name]) => name.startsWith('cycles.'));
    return spent.reduce((sum, [, each]) => sum + each, 0) / (cycles * ONE_CORE.cores * WARP_SLOTS);
  });
  return { ...chart, title: `Occupancy on the ${chart.title}` };
}

export const CONSOLIDATION_EXPERIMENTS: readonly Experiment[] = [
  {
    id: 'consolidation',
    title: 'One warp in place of a block',
    paper: PAPER,
    method:
      "One core with the limits of the paper's Table 2, and its share of the GTX 480's memory. Each of six kernels has 128 jobs of one warp, which fill the warp slots twice. Throttling tries 8, 16 and 32 agents.",
    async run(measure) {
      const machines = await measureSweeps(
        ofKernels(measure),
        MACHINES.map(({ gpu, published }) =>
          overWorkloads(Object.keys(published).join(' and '), STAGES, CASES, { gpu, ...ONE_CORE }),
        ),
      );
      const speedUps = machines.map((curves) =>
        curves.chartOf(
          'speed-up over the baseline',
          ({ cycles }, kernel) => curves.at('baseline', kernel).cycles / cycles,
        ),
      );
      return {
        findings: [...overallFindings(machines), ...stageFindings(machines)],
        charts: [...speedUps, occupancyChart(machines[0])],
      };
    },
  },
];
