// P8TM's evaluation: sections 8.1, 8.2 and 8.4. It is the repaired form that runs.

import { p8tm } from '../designs/power8/p8tm.js';
import { ENCODINGS } from '../designs/power8/read-log.js';
import type { Experiment, Finding } from './experiment.js';
import {
  CHEAP_SUSPEND,
  HTM,
  MACHINE,
  NO_SHARED_PIPELINE,
  overThreads,
  P8TM,
  THREADS,
  TPCC_THREADS,
} from './power8-sweep.js';
import { type Curves, measureSweeps, type Sweep, withinATenth } from './sweep.js';

const paper = p8tm.paper as string;
const UPDATE_SHARES = [10, 50, 90];

/** Lines read. Plain HTM holds about 60, the TE log 1,000, SE 2,000 and SE++ 4,000. */
const LENGTHS = [5, 20, 50, 200, 900, 1800, 3600];
const FITTING_LENGTHS = LENGTHS.slice(0, 3);
const READS_FOR_EACH_THREAD = 3000;
const FEWEST_TRANSACTIONS = 3;

function lengths(title: string, contention: number, xs: readonly number[]): Sweep {
  const logs = Object.keys(ENCODINGS).map((log) => [log, { design: 'p8tm', settings: { log } }] as const);
  const transactions = (reads: number): number =>
    Math.max(Math.ceil(READS_FOR_EACH_THREAD / reads), FEWEST_TRANSACTIONS);
  return {
    title,
    workload: 'capacity',
    series: { ...HTM, ...Object.fromEntries(logs) },
    x: 'lines read',
    xs,
    settingsAt: (reads) => ({ threads: 10, reads, writes: 1, contention, transactions: transactions(reads) }),
  };
}

/** The longest transactions of which most commit in hardware. */
function longestFitting(curves: Curves, series: string): number {
  const fits = (length: number): boolean => {
    const { counters, commits } = curves.at(series, length);
    return (counters.lockCommits ?? 0) < commits / 2;
  };
  return Math.max(0, ...LENGTHS.filter(fits));
}

export const p8tmLogs: Experiment = {
  id: 'p8tm-logs',
  title: "P8TM: transaction length and the log's encodings",
  paper,
  method: `Ten threads run updates that read a run of neighbouring lines and write one more, on lines of their own or all on the same ones. The paper does not describe its workload. ${MACHINE}`,
  async run(measure) {
    const [alone, contended] = await measureSweeps(measure, [
      lengths('No contention', 0, LENGTHS),
      lengths('Contention', 100, LENGTHS.slice(0, -2)),
    ]);
    const leadOver = (log: string): number => contended.lead('HTM', log, FITTING_LENGTHS);
    const rarelyLogged = 'Few of our short transactions lose ten times and reach the path that has a log.';
    const logCost =
      'Our machine overlaps no two accesses, so logging, touching and checking a read cost several times the read itself.';
    return {
      charts: [alone.chart('HTM'), contended.chart('HTM')],
      findings: [
        {
          claim: 'Without contention, transactions that fit run almost as fast as on HTM (figure 6).',
          measure: "The TE log's greatest throughput over HTM's, up to 50 lines",
          expectation: withinATenth(alone.lead('TE', 'HTM', FITTING_LENGTHS)),
          caveat:
            'Ours do nothing but hit the cache, so suspending and reading the states of nine threads count for much.',
        },
        {
          claim: 'Without contention, long transactions run up to 5.5 times as fast as on HTM (figure 6).',
          measure: "The TE log's greatest throughput over HTM's, at any length",
          expectation: { kind: 'ratio', published: 5.5, measured: alone.lead('TE', 'HTM') },
          caveat: logCost,
        },
        {
          claim: 'Transactions over ten times as large fit in the hardware (section 8.1).',
          measure: "The longest length tried that mostly commits in hardware with the TE log, over HTM's",
          expectation: {
            kind: 'ratio',
            published: 10,
            measured: longestFitting(alone, 'TE') / longestFitting(alone, 'HTM'),
          },
          caveat: 'Only a few lengths are tried.',
        },
        {
          claim: 'Compression pays once the TE log overflows (figure 6).',
          measure: "SE's throughput over TE's at 1,800 lines",
          expectation: { kind: 'ratio', published: null, measured: alone.lead('SE', 'TE', [1800]) },
          caveat: logCost,
        },
        {
          claim: 'Until then it only costs time (figure 6).',
          measure: "TE's throughput over SE's at 900 lines",
          expectation: { kind: 'ratio', published: null, measured: alone.lead('TE', 'SE', [900]) },
          caveat: 'The cost of an encoding is our count of its instructions.',
        },
        {
          claim: 'With contention, HTM leads TE by up to 30% on transactions that fit (figure 7).',
          measure: "HTM's greatest throughput over TE's, up to 50 lines",
          expectation: { kind: 'ratio', published: 1.3, measured: leadOver('TE') },
          caveat: CHEAP_SUSPEND,
        },
        {
          claim: 'It leads SE by up to 2 times (figure 7).',
          measure: "HTM's greatest throughput over SE's, up to 50 lines",
          expectation: { kind: 'ratio', published: 2, measured: leadOver('SE') },
          caveat: rarelyLogged,
        },
        {
          claim: 'So compression makes such contended transactions slower still (figure 7).',
          measure: "HTM's greatest lead over SE, divided by its greatest over TE, up to 50 lines",
          expectation: { kind: 'ratio', published: 2 / 1.3, measured: leadOver('SE') / leadOver('TE') },
          caveat: rarelyLogged,
        },
      ],
    };
  },
};

function gains(
  curves: readonly Curves[],
  published: readonly number[],
  where: string,
  caveat: string,
): Finding[] {
  return UPDATE_SHARES.map((updates, index) => ({
    claim: `With ${updates}% updates it is ${published[index]} times as fast as HTM ${where}.`,
    measure: "P8TM's peak throughput over HTM's",
    expectation: {
      kind: 'ratio',
      published: published[index],
      measured: curves[index].peakRatio('P8TM', 'HTM'),
    },
    caveat,
  }));
}

function longBuckets(buckets: number, updates: number): Sweep {
  const title = `${buckets} buckets of 500, ${updates}% updates`;
  const sweep = { title, workload: 'hashmap', series: { ...HTM, ...P8TM }, xs: THREADS.slice(0, -1) };
  return overThreads(sweep, { total: 160, fewestEach: 10 }, () => ({ buckets, perBucket: 500, updates }));
}

function tpcc(updates: number): Sweep {
  const sweep = {
    title: `TPC-C, ${updates}% updates`,
    workload: 'tpcc',
    series: { ...HTM, ...P8TM },
    xs: TPCC_THREADS,
  };
  return overThreads(sweep, { total: 320, fewestEach: 20 }, (warehouses) => ({
    mix: `updates-${updates}`,
    warehouses,
  }));
}

export const p8tmCapacity: Experiment = {
  id: 'p8tm-capacity',
  title: 'P8TM: the capacity cliff in a hash map and in TPC-C',
  paper,
  method: `The hash map has the paper's 500 keys a bucket, but 200 buckets for its 1,000, and runs on up to 32 threads. TPC-C has a small warehouse for each thread. ${MACHINE}`,
  async run(measure) {
    const curves = await measureSweeps(measure, [
      longBuckets(10, 10),
      ...UPDATE_SHARES.map((updates) => longBuckets(200, updates)),
      ...UPDATE_SHARES.map(tpcc),
    ]);
    const [contended, ...others] = curves;
    return {
      charts: curves.map((each) => each.chart()),
      findings: [
        ...gains(
          others,
          [7, 2.2, 1.4],
          'on long buckets (figure 8)',
          `${NO_SHARED_PIPELINE} ${CHEAP_SUSPEND}`,
        ),
        {
          claim: 'It still leads when ten long buckets are contended (figure 9).',
          measure: "P8TM's peak throughput over HTM's, with 10% updates",
          expectation: { kind: 'ratio', published: null, measured: contended.peakRatio('P8TM', 'HTM') },
          caveat: 'Readers kill writers, which then take the lock.',
        },
        ...gains(
          others.slice(UPDATE_SHARES.length),
          [5.5, 2, 1.25],
          'on TPC-C (figure 13)',
          'Our TPC-C has only numeric columns and no B-trees, so most of its updates fit in plain HTM, and gain nothing from waiting for the long readers.',
        ),
      ],
    };
  },
};

/** Most runs would be over within one or two of the paper's intervals. */
const TUNED = { 'P8TM, tuned': { design: 'p8tm', settings: { mode: 'tuned', tuningCycles: 10_000 } } };

export const p8tmTuning: Experiment = {
  id: 'p8tm-tuning',
  title: 'P8TM: where it loses, and self-tuning',
  paper,
  method: `Transactions that fit in plain HTM: the paper's hash map of 1,000 buckets of 50 with 90% updates, and updates of three lines in place of STAMP's SSCA2. The runs are short, so a mode is tried for 10,000 cycles, where the paper's 100 µs are 342,000. ${MACHINE}`,
  async run(measure) {
    const series = { ...HTM, ...P8TM, ...TUNED };
    const [short, tiny] = await measureSweeps(measure, [
      overThreads(
        { title: '1000 buckets of 50, 90% updates', workload: 'hashmap', series, xs: THREADS.slice(0, -1) },
        { total: 1600, fewestEach: 60 },
        () => ({ buckets: 1000, perBucket: 50, updates: 90 }),
      ),
      overThreads(
        { title: 'Updates of three lines', workload: 'capacity', series, xs: THREADS },
        { total: 8000, fewestEach: 150 },
        () => ({ reads: 2, writes: 1 }),
      ),
    ]);
    const exploring = 'Our runs last few intervals, and UCB spends many of the first on the worse modes.';
    return {
      charts: [short.chart(), tiny.chart()],
      findings: [
        {
          claim: 'With short buckets, HTM is up to 2.5 times as fast as untuned P8TM (figure 10).',
          measure: "HTM's greatest throughput over P8TM's, at any number of threads",
          expectation: { kind: 'ratio', published: 2.5, measured: short.lead('HTM', 'P8TM') },
          caveat: CHEAP_SUSPEND,
        },
        {
          claim: 'On tiny transactions and 80 threads, HTM is 7 times as fast (SSCA2, figure 12).',
          measure: "HTM's throughput over P8TM's on 80 threads",
          expectation: { kind: 'ratio', published: 7, measured: tiny.lead('HTM', 'P8TM', [80]) },
          caveat: `Ours is not SSCA2, and does no work between transactions. ${CHEAP_SUSPEND}`,
        },
        {
          claim: 'Tuning turns the rollback-only path off there, and so beats untuned P8TM (figure 12).',
          measure: "Tuned P8TM's throughput over untuned, on tiny transactions and 80 threads",
          expectation: { kind: 'ratio', published: null, measured: tiny.lead('P8TM, tuned', 'P8TM', [80]) },
          caveat: exploring,
        },
        {
          claim: 'On few threads, tuned P8TM is comparable to HTM with short buckets (figure 10).',
          measure: "Tuned P8TM's throughput over HTM's on 8 threads",
          expectation: withinATenth(short.lead('P8TM, tuned', 'HTM', [8])),
          caveat: exploring,
        },
      ],
    };
  },
};
