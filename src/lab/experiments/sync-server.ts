// Synchronization servers against locks in global memory, and the basic forms of their message passing.

import type { Chart, Experiment, Finding, Measurement } from './experiment.js';
import { type Cases, type Curves, measureSweeps, overWorkloads, type Series } from './sweep.js';

const POOLS = { '256': 256, '1K': 1024, '32K': 32_768, '128K': 131_072 };

/** A block for each of the 28 cores. A transfer costs the simulator more than an insert does, so there are fewer. */
const CASES: Cases = Object.fromEntries([
  ...Object.entries(POOLS).map(([name, buckets]) => [
    `HT-${name}`,
    { workload: 'hashtable', settings: { buckets, threads: 3584, blockThreads: 128 } },
  ]),
  ...Object.entries(POOLS).map(([name, accounts]) => [
    `ATM-${name}`,
    { workload: 'atm', settings: { accounts, threads: 1792, blockThreads: 64 } },
  ]),
]);

const COMMON = { gpu: 'gtx1080ti', transactions: 1 };

const LOCKS = 'fine locks';
const SERVERS = 'servers';
const BASIC_SENDER = 'basic sender';
const BASIC_RECEIVER = 'basic receiver';

const RIVALS: Series = { [LOCKS]: { design: 'fine-locks' }, [SERVERS]: { design: 'sync-server' } };

const VARIANTS: Series = {
  [SERVERS]: RIVALS[SERVERS],
  [BASIC_SENDER]: { design: 'sync-server', settings: { ringSender: 'basic' } },
  [BASIC_RECEIVER]: { design: 'sync-server', settings: { ringReceiver: 'basic' } },
  'both basic': { design: 'sync-server', settings: { ringSender: 'basic', ringReceiver: 'basic' } },
};

const VARIANT_CASES: Cases = { 'HT-32K': CASES['HT-32K'], 'ATM-32K': CASES['ATM-32K'] };

/** Table 4's speed-ups, and for 256 keys the inverses of Table 3's run times. */
const SPEED_UPS = [
  { name: 'HT-256', published: 1 / 0.13, table: 3 },
  { name: 'HT-1K', published: 3.9, table: 4 },
  { name: 'ATM-256', published: 1 / 0.31, table: 3 },
  { name: 'ATM-1K', published: 1.5, table: 4 },
];

/** Table 2, as percentages of the baseline's traffic. */
const PUBLISHED_TRAFFIC = {
  'HT-32K': { L2: 21.45, DRAM: 17.75 },
  'HT-128K': { L2: 23.66, DRAM: 10.32 },
  'ATM-32K': { L2: 76.1, DRAM: 26.19 },
  'ATM-128K': { L2: 73.51, DRAM: 14 },
};

const TRAFFIC = {
  L2: ({ counters }: Measurement): number => counters.l2Hits + counters.l2Misses,
  DRAM: ({ counters }: Measurement): number => counters.dramLines,
};

const LEVELS = ['L2', 'DRAM'] as const;

const FEW_THREADS =
  'The GPU holds 57,344 threads, and we run a sixteenth of that or less, with one section each. So latency counts for more than bandwidth, staging gathers few messages, and the last flushes and the termination are a large part of a run.';

const CHEAP_SPINS =
  "A warp of our baseline that gets no lock waits without traffic, so it is spared most of the retries that slow the paper's. It also gives back its first lock when the second is taken, where the paper's baseline and the servers keep it.";

const WHOLE_TRAFFIC =
  "The paper takes the sections' own accesses out of this table, and ours include them, which coalesce less at a server. Our runs start with a cold L2, and are too short to reuse a ring's lines.";

function trafficRatio(
  curves: Curves<string>,
  level: keyof typeof TRAFFIC,
  name: string,
  run: Measurement,
): number {
  return TRAFFIC[level](run) / TRAFFIC[level](curves.at(LOCKS, name));
}

function speedFindings(curves: Curves<string>): Finding[] {
  return SPEED_UPS.map(({ name, published, table }) => ({
    claim: `On ${name} the servers are ${published.toFixed(1)} times as fast as global locks (Table ${table}).`,
    measure: 'Their throughput over that of fine locks',
    expectation: { kind: 'ratio', published, measured: curves.lead(SERVERS, LOCKS, [name]) },
    caveat: `${FEW_THREADS} ${CHEAP_SPINS}`,
  }));
}

function trafficFindings(curves: Curves<string>): Finding[] {
  return Object.entries(PUBLISHED_TRAFFIC).flatMap(([name, percent]) =>
    LEVELS.map((level): Finding => ({
      claim: `On ${name} messages make ${percent[level]}% of the ${level} traffic of global locks (Table 2).`,
      measure: `The servers' ${level} traffic over that of fine locks, in lines`,
      expectation: {
        kind: 'ratio',
        published: percent[level] / 100,
        measured: trafficRatio(curves, level, name, curves.at(SERVERS, name)),
      },
      caveat: `${WHOLE_TRAFFIC} ${FEW_THREADS}`,
    })),
  );
}

function variantFindings(curves: Curves<string>): Finding[] {
  const total = (series: string): number =>
    curves.sweep.xs.reduce((sum, name) => sum + TRAFFIC.L2(curves.at(series, name)), 0);
  const traffic = [BASIC_SENDER, BASIC_RECEIVER].map((variant): Finding => ({
    claim: `The ${variant} makes more accesses to global memory than the optimized one (section 3.2.2).`,
    measure: 'L2 traffic with it over that with the optimized one, summed over HT-32K and ATM-32K',
    expectation: { kind: 'ratio', published: null, measured: total(variant) / total(SERVERS) },
    caveat: `${FEW_THREADS} Our basic receiver's warps claim neighbouring messages, so their accesses coalesce, and polling makes no traffic.`,
  }));
  const speed: Finding = {
    claim:
      'The basic algorithm is less efficient than the optimized one (section 3.2.2, which has no figure).',
    measure:
      'Throughput of the optimized over that of the basic, as a geometric mean over HT-32K and ATM-32K',
    expectation: { kind: 'ratio', published: null, measured: curves.meanLead(SERVERS, 'both basic') },
    caveat: FEW_THREADS,
  };
  return [...traffic, speed];
}

function trafficChart(curves: Curves<string>, level: keyof typeof TRAFFIC): Chart {
  const chart = curves.chartOf(`lines over those of ${LOCKS}`, (run, name) =>
    trafficRatio(curves, level, name, run),
  );
  return { ...chart, title: `${level} traffic` };
}

const SYNC_SERVER_EXPERIMENT: Experiment = {
  id: 'sync-server',
  title: 'Synchronization servers against locks in global memory',
  paper: 'Wang, Fussell and Lin, "Fast Fine-Grained Global Synchronization on GPUs" (2019)',
  method:
    "The paper's GTX 1080 Ti, with the GTX 480's latencies. 13 of its 28 cores are servers; the paper tunes that share by hand, and we do not. The hash table has 3,584 inserts and a bucket for each key of the pool, and ATM has 1,792 transfers, one for each thread. The three graph benchmarks and the latency of a lock's hand-over are left out.",
  async run(measure) {
    const [rivals, variants] = await measureSweeps(measure, [
      overWorkloads('Speed against fine locks', RIVALS, CASES, COMMON),
      overWorkloads('Basic and optimized message passing', VARIANTS, VARIANT_CASES, COMMON),
    ]);
    return {
      findings: [...speedFindings(rivals), ...trafficFindings(rivals), ...variantFindings(variants)],
      charts: [
        rivals.chart(LOCKS),
        ...LEVELS.map((level) => trafficChart(rivals, level)),
        variants.chart(SERVERS),
        { ...variants.chartOf('lines', TRAFFIC.L2), title: 'L2 traffic of the variants' },
      ],
    };
  },
};

export const SYNC_SERVER_EXPERIMENTS: readonly Experiment[] = [SYNC_SERVER_EXPERIMENT];
