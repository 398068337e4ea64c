// WarpTM and temporal conflict detection against Kilo TM.

import { mean } from '../statistics.js';
import {
  attemptsPerCommit,
  type Experiment,
  type Finding,
  type Measure,
  type Measurement,
  throughput,
} from './experiment.js';
import { type Cases, type Curves, meanRatio, measureSweep, overWorkloads, type Series } from './sweep.js';

const WITH_READ_ONLY: Cases = {
  CL: { workload: 'cloth' },
  CLto: { workload: 'cloth', settings: { hoisted: true } },
  BH: { workload: 'octree', settings: { threads: 768, blockThreads: 64 } },
};

const HT_M: Cases = { 'HT-M': { workload: 'hashtable', settings: { contention: 'medium' } } };
const ATM: Cases = { ATM: { workload: 'atm', settings: { accounts: 1_000_000 } } };
const CASES: Cases = {
  'HT-H': { workload: 'hashtable', settings: { contention: 'high' } },
  ...HT_M,
  ...ATM,
  ...WITH_READ_ONLY,
};

/** Eight warps on each core. */
const COMMON = { threads: 3840, blockThreads: 256, transactions: 1 };
const CAPS = [2, 8];

const BASE = { 'Kilo TM': { design: 'kilo' } };
const WARP_LEVEL = { design: 'warptm', settings: { temporal: false } };
const FEATURES: Series = {
  ...BASE,
  WarpTM: WARP_LEVEL,
  both: { design: 'warptm' },
  'fine locks': { design: 'fine-locks' },
};
const TEMPORAL: Series = { ...BASE, TCD: { design: 'warptm', settings: { warpLevel: 'none' } } };

const variant = (settings: Series[string]['settings']): Series[string] => ({
  design: 'warptm',
  settings: { ...WARP_LEVEL.settings, ...settings },
});

const PARTS: Series = {
  ...BASE,
  resolving: variant({ resolution: 'ideal', warpLevel: 'resolve' }),
  aggregating: variant({ resolution: 'ideal', warpLevel: 'aggregate' }),
  coalescing: variant({ resolution: 'ideal' }),
  '2PCR': WARP_LEVEL,
  '2PCR, free': variant({ freeResolution: true }),
  SCR: variant({ resolution: 'scr' }),
  'SCR, free': variant({ resolution: 'scr', freeResolution: true }),
};

const LATENCY_BOUND =
  "The paper's gains come from relieving a congested L2 and crossbar. Ours have unbounded queues and no limit on misses, and our runs are short, so a commit's time is mostly latency, which WarpTM adds to.";

const STEPS_WAIT =
  'Each of our steps waits for the scratchpad, and the paper does not say how far its steps overlap.';

/** As in the paper, each design runs with the cap on warps that suits it best. */
function atBestCap(measure: Measure): Measure {
  const fastest = (runs: Measurement[]): Measurement =>
    runs.reduce((best, run) => (throughput(run) > throughput(best) ? run : best));
  return (runs) =>
    Promise.all(
      runs.map(async (run) =>
        fastest(
          await measure(
            run.design === 'fine-locks'
              ? [run]
              : CAPS.map((txWarps) => ({ ...run, settings: { ...run.settings, txWarps } })),
          ),
        ),
      ),
    );
}

function coalescing(
  curves: Curves<string>,
  kind: string,
  [words, accesses]: [string, string],
  removed: number,
): Finding {
  const shares = curves.sweep.xs
    .map((x) => curves.at('WarpTM', x).counters)
    .map((counters) => counters[accesses] / counters[words]);
  return {
    claim: `Coalescing removes ${removed}% of the accesses to L2 for ${kind} (Figure 5).`,
    measure: 'Accesses for each word, as a mean over the workloads',
    expectation: {
      kind: 'ratio',
      published: 1 - removed / 100,
      measured: mean(shares),
    },
    caveat: 'It depends on how records are laid out, and our workloads are our own programs.',
  };
}

export const WARPTM_EXPERIMENT: Experiment = {
  id: 'warptm',
  title: 'WarpTM and temporal conflict detection against Kilo TM',
  paper: 'Fung and Aamodt, "Energy Efficient GPU Transactional Memory via Space-Time Optimizations" (2013)',
  method:
    "The paper's GTX 480, with 3,840 threads of one transaction each, and 768 bodies in the octree. Each design takes the better of 2 and 8 warps a core; the parts of WarpTM are compared at 8. Four of the ten workloads are left out, and energy is not judged.",
  async run(measure) {
    const [features, temporal, parts] = await Promise.all([
      measureSweep(atBestCap(measure), overWorkloads('Speed against Kilo TM', FEATURES, CASES, COMMON)),
      measureSweep(
        atBestCap(measure),
        overWorkloads('Temporal detection alone', TEMPORAL, WITH_READ_ONLY, COMMON),
      ),
      measureSweep(
        measure,
        overWorkloads(
          'The parts of WarpTM',
          PARTS,
          { ...HT_M, ...ATM, CLto: WITH_READ_ONLY.CLto },
          { ...COMMON, txWarps: 8 },
        ),
      ),
    ]);

    const lockCost =
      'Our fine locks take all their locks before the body and fence after it, and spin without traffic.';
    return {
      findings: [
        {
          claim: 'With both features, Kilo TM is 65% faster (Figure 10).',
          ...meanRatio(features, ['both', 'Kilo TM'], 1.65),
          caveat: LATENCY_BOUND,
        },
        {
          claim: 'WarpTM alone makes it 42% faster (section 8.1).',
          ...meanRatio(features, ['WarpTM', 'Kilo TM'], 1.42),
          caveat: LATENCY_BOUND,
        },
        {
          claim: 'Temporal detection makes workloads with read-only transactions 37% faster (section 8.1).',
          ...meanRatio(temporal, ['TCD', 'Kilo TM'], 1.37),
          caveat:
            'Our detection is the repaired one, which flags more loads, and a warp still waits for those of its lanes that write.',
        },
        {
          claim: 'Kilo TM has 40% of the speed of fine locks (Figure 10).',
          ...meanRatio(features, ['Kilo TM', 'fine locks'], 0.4),
          caveat: lockCost,
        },
        {
          claim: 'With both features it has 66% (Figure 10).',
          ...meanRatio(features, ['both', 'fine locks'], 0.66),
          caveat: lockCost,
        },
        {
          claim: 'Aggregating messages gives 30% (section 8.3).',
          ...meanRatio(parts, ['aggregating', 'Kilo TM'], 1.3),
          caveat: LATENCY_BOUND,
        },
        {
          claim: 'Coalescing gives 14% more (section 8.3).',
          ...meanRatio(parts, ['coalescing', 'aggregating'], 1.14),
          caveat: LATENCY_BOUND,
        },
        coalescing(features, 'validation', ['validatedWords', 'validationAccesses'], 40),
        coalescing(features, 'write-back', ['writtenWords', 'writeAccesses'], 39),
        {
          claim: 'Resolving conflicts in sequence slows WarpTM by 60% (Figure 13).',
          ...meanRatio(parts, ['SCR, free', 'SCR'], 1.6),
          caveat: STEPS_WAIT,
        },
        {
          claim: 'Resolving them in two phases slows it by about 2% (Figure 13).',
          ...meanRatio(parts, ['2PCR, free', '2PCR'], 1.02),
          caveat: STEPS_WAIT,
        },
        {
          claim: 'False conflicts within warps make WarpTM abort more often than Kilo TM (Table 4).',
          measure: 'Its attempts for each commit over those of Kilo TM, on HT-M with 8 warps a core',
          expectation: {
            kind: 'ratio',
            published: 1.084 / 1.007,
            measured:
              attemptsPerCommit(parts.at('2PCR', 'HT-M')) / attemptsPerCommit(parts.at('Kilo TM', 'HT-M')),
          },
          caveat: "The paper's two figures are at different caps, and it does not give its hash function.",
        },
      ],
      charts: [features.chart('Kilo TM'), temporal.chart('Kilo TM'), parts.chart('Kilo TM')],
    };
  },
};
