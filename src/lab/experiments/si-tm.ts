// The microbenchmarks of Litz and others, section 6, and two cases that do not favour SI-TM.

import { DEPTH_COUNTERS, PAPER } from '../designs/si-tm/si-tm.js';
import { sum } from '../statistics.js';
import {
  type Chart,
  type Experiment,
  type Finding,
  type Measurement,
  type Outcome,
  throughput,
} from './experiment.js';
import {
  type Cases,
  type Curves,
  measureSweep,
  measureSweeps,
  overWorkloads,
  type Series,
  type Sweep,
} from './sweep.js';

const MOST_THREADS = 32;
const THREADS = [1, 2, 8, MOST_THREADS];
const PAPER_CAP = 4;
const HARDWARE = { controller: 'hardware' };

const BENCHMARKS = {
  array: { workload: 'array', settings: { entries: 10_000, transactions: 20 } },
  list: { workload: 'list', settings: { elements: 1000, transactions: 20 } },
  'red-black tree': { workload: 'rbtree', settings: { elements: 100, transactions: 200 } },
  'bank, transfers only': { workload: 'bank', settings: { accounts: 256, audits: 0, transactions: 100 } },
  'bank, with audits': { workload: 'bank', settings: { accounts: 1024, audits: 20, transactions: 50 } },
} satisfies Cases;

const RIVALS = {
  'SI-TM': { design: 'si-tm', settings: HARDWARE },
  '2PL': { design: '2pl' },
  SONTM: { design: 'sontm' },
} satisfies Series;

const SYSTEMS = {
  ...RIVALS,
  // Each of the other threads can need one old version.
  'SI-TM, no cap': { design: 'si-tm', settings: { ...HARDWARE, versions: MOST_THREADS + 1 } },
  'SI-TM, drop oldest': { design: 'si-tm', settings: { ...HARDWARE, whenFull: 'drop-oldest' } },
  'SI-TM in software': { design: 'si-tm' },
} satisfies Series;

type Benchmark = keyof typeof BENCHMARKS;
type System = keyof typeof SYSTEMS;

interface Results {
  /** Every system on every benchmark, with the most threads. */
  readonly full: Curves<string>;
  /** The rivals as threads are added, on each of the paper's benchmarks. */
  readonly scaling: readonly Curves[];
}

const PAPERS_BENCHMARKS: readonly Benchmark[] = ['array', 'list', 'red-black tree'];
const BASELINES: readonly System[] = ['2PL', 'SONTM'];

export const SI_TM_EXPERIMENTS: readonly Experiment[] = [
  {
    id: 'si-tm',
    title: 'Snapshot isolation against two-phase locking and conflict serializability',
    paper: PAPER,
    method:
      "The machine has the paper's 32 cores, cache sizes and latencies, but only accesses to shared data take time. " +
      "SI-TM is charged as its memory controller would be, and fetches each line afresh in each transaction. The list's " +
      "1,000 elements, the tree's 100 and the mixes are the paper's. The array has 10,000 entries for its 30,000, and a " +
      'thread runs 20 transactions (200 on the tree) for its 1,000, with one seed for its five. Under SI-TM the list ' +
      'and the tree make the extra writes that prevent write skew. All systems have the same exponential backoff, ' +
      'where the paper tuned that of its baselines. A run lasts until its last thread ends, so one long ' +
      'backoff can change the throughput of a short run by a third. STAMP is not run. The two banks are our own addition.',
    async run(measure): Promise<Outcome> {
      const [full, scaling] = await Promise.all([
        measureSweep(measure, {
          ...overWorkloads('', SYSTEMS, BENCHMARKS, { threads: MOST_THREADS }),
          x: 'Workload',
        }),
        measureSweeps(measure, PAPERS_BENCHMARKS.map(overThreads)),
      ]);
      const results = { full, scaling };
      const findings = [abortFindings, speedFindings, versionFindings].flatMap((find) => find(results));
      return { findings, charts: chartsOf(results) };
    },
  },
];

function overThreads(benchmark: Benchmark): Sweep {
  const { workload, settings } = BENCHMARKS[benchmark];
  const settingsAt: Sweep['settingsAt'] = (threads) => ({ ...settings, threads });
  return { title: benchmark, workload, series: RIVALS, x: 'Threads', xs: THREADS, settingsAt };
}

const depthsOf = ({ counters }: Measurement): number[] => DEPTH_COUNTERS.map((name) => counters[name] ?? 0);

function speedUp(
  { scaling }: Results,
  benchmark: Benchmark,
  system: System,
  threads: number = MOST_THREADS,
): number {
  const curves = scaling[PAPERS_BENCHMARKS.indexOf(benchmark)];
  return curves.throughput(system, threads) / curves.throughput(system, 1);
}

function abortFindings({ full }: Results): Finding[] {
  const reduction = (
    benchmark: Benchmark,
    baseline: System,
    published: number | null,
    caveat: string,
  ): Finding => ({
    claim: `On the ${benchmark}, SI-TM aborts ${published === null ? 'less' : `${published} times less`} often than ${baseline} (section 6.3).`,
    measure: `${baseline}'s aborts over SI-TM's, on 32 threads`,
    expectation: {
      kind: 'ratio',
      published,
      measured: full.at(baseline, benchmark).aborts / Math.max(full.at('SI-TM', benchmark).aborts, 1),
    },
    caveat,
  });
  const onArray =
    "Our array is a third of the size, so SI-TM's updates collide more often. And a baseline's scan " +
    'that keeps aborting backs off for long, while the threads run out of updates to abort it with.';
  const onList =
    'The number of aborts of a baseline depends on its backoff, which the paper tuned and does not give.';
  const onTree =
    'The writes that guard the tree against write skew are conflicts that the baselines do not have.';
  const under2pl = PAPERS_BENCHMARKS.map((benchmark) => full.at('2PL', benchmark));
  const transfers = (system: System): number => full.at(system, 'bank, transfers only').aborts;
  return [
    reduction('array', '2PL', 3000, onArray),
    reduction('array', 'SONTM', 1000, onArray),
    reduction('list', '2PL', 30, onList),
    reduction('list', 'SONTM', 10, onList),
    reduction('red-black tree', '2PL', null, onTree),
    reduction('red-black tree', 'SONTM', null, onTree),
    {
      claim: "Read-write conflicts cause 75% to 99% of 2PL's aborts (Figure 1).",
      measure: 'Their share over the array, the list and the tree, on 32 threads',
      expectation: {
        kind: 'range',
        published: [0.75, 0.99],
        measured:
          sum(under2pl.map(({ abortsByCause }) => abortsByCause['read-write'] ?? 0)) /
          sum(under2pl.map(({ aborts }) => aborts)),
      },
      caveat:
        "The paper's figure is for STAMP. Here a line that others can reach is read before it is written, so two " +
        'writers first meet as a reader and a writer.',
    },
    {
      claim:
        'Where transactions write all that they read, SI-TM does not abort much less (Kmeans, section 6.3).',
      measure: "2PL's aborts over SI-TM's on a bank with only transfers, taking within twofold for not much",
      expectation: {
        kind: 'range',
        published: [0.5, 2],
        isOurReading: true,
        measured: transfers('2PL') / transfers('SI-TM'),
      },
      caveat: 'The bank stands in for Kmeans, and the paper gives no figure.',
    },
  ];
}

function speedFindings(results: Results): Finding[] {
  const scaling = (benchmark: Benchmark, published: number): Finding => ({
    claim: `On the ${benchmark}, SI-TM is ${published} times as fast on 32 threads as on one (section 6.4).`,
    measure: 'Its throughput on 32 threads over that on one',
    expectation: { kind: 'ratio', published, measured: speedUp(results, benchmark, 'SI-TM') },
    caveat: 'Our shared cache has no limit on its bandwidth, and short runs end with threads idle.',
  });
  const slowing = (benchmark: Benchmark): Finding => ({
    claim: `On the ${benchmark}, 2PL slows down beyond two threads (section 6.4).`,
    measure: 'Its throughput on two threads over that on 32',
    expectation: {
      kind: 'ratio',
      published: null,
      measured: speedUp(results, benchmark, '2PL', 2) / speedUp(results, benchmark, '2PL'),
    },
    caveat:
      'Here an abort costs only the lost work and the pause, and backoff thins the threads until some commit.',
  });
  const lead = (benchmark: Benchmark, baseline: System, published: number | null): Finding => ({
    claim: `On the ${benchmark}, SI-TM is ${published === null ? 'faster than' : `${published} times as fast as`} ${baseline} (section 6.4).`,
    measure: `SI-TM's throughput over ${baseline}'s, on 32 threads`,
    expectation: {
      kind: 'ratio',
      published,
      measured: results.full.lead('SI-TM', baseline, [benchmark]),
    },
    caveat:
      'Each commit invalidates its snapshot (section 4.4), so SI-TM goes to the shared cache for lines that the ' +
      "baselines still hold, and no computation hides that here. SONTM's read history costs us nothing.",
  });
  return [
    scaling('array', 20),
    scaling('list', 14),
    slowing('array'),
    slowing('list'),
    ...PAPERS_BENCHMARKS.flatMap((benchmark) =>
      BASELINES.map((baseline) => lead(benchmark, baseline, benchmark === 'red-black tree' ? 2 : null)),
    ),
  ];
}

function versionFindings({ full }: Results): Finding[] {
  const tooDeep = (benchmark: Benchmark): number => {
    const depths = depthsOf(full.at('SI-TM, no cap', benchmark));
    return sum(depths.slice(PAPER_CAP)) / sum(depths);
  };
  const capCost = (benchmark: Benchmark): Finding => {
    const { aborts, abortsByCause } = full.at('SI-TM', benchmark);
    return {
      claim: `A cap of four versions changes aborts by under 1% (section 3.1); here on the ${benchmark}.`,
      measure: "The share of SI-TM's aborts that the cap causes, on 32 threads",
      expectation: {
        kind: 'range',
        published: [0, 0.01],
        measured: (abortsByCause['version cap'] ?? 0) / Math.max(aborts, 1),
      },
      caveat:
        'Long scans keep many snapshots alive, so a line that is often written fills its list, and its writers abort. ' +
        "Our lines are written more often than the paper's, which has no bank.",
    };
  };
  return [
    {
      claim: 'Under 1% of accesses want a version older than the fourth (Table 2).',
      measure: 'The largest such share of fetches on the array, the list and the tree, with no cap',
      expectation: {
        kind: 'range',
        published: [0, 0.01],
        measured: Math.max(...PAPERS_BENCHMARKS.map(tooDeep)),
      },
      caveat: 'Our array is smaller, so each of its lines is written more often during a scan.',
    },
    capCost('array'),
    capCost('red-black tree'),
    capCost('bank, with audits'),
  ];
}

function chartsOf({ full, scaling }: Results): Chart[] {
  const abortsOf = <X extends number | string>(curves: Curves<X>): Chart =>
    curves.chartOf('Aborts for each commit', ({ aborts, commits }) => aborts / commits);
  return [
    ...scaling
      .flatMap((curves) => [abortsOf(curves), curves.chartOf('Commits in a million cycles', throughput)])
      .map((chart) => ({ ...chart, title: `${chart.y}: ${chart.title}` })),
    { ...abortsOf(full), title: 'Aborts on 32 threads' },
    { ...full.chart('2PL'), title: 'Speed on 32 threads', y: "Throughput over 2PL's" },
    {
      title: 'Fetches of old versions, with no cap (Table 2)',
      kind: 'bars',
      x: 'Version, where the newest is the first',
      y: 'Percentage of fetches',
      points: full.sweep.xs.flatMap((series) => {
        const depths = depthsOf(full.at('SI-TM, no cap', series));
        const labels = DEPTH_COUNTERS.map((name) => name.replace('fetched', '').toLowerCase());
        return labels.map((x, depth) => ({ series, x, y: (100 * depths[depth]) / sum(depths) })).slice(1);
      }),
    },
  ];
}
