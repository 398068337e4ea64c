// GPU-LocalTM's evaluation: sections 1 and 5.

import { localTm } from '../designs/local-tm/local-tm.js';
import type { Settings } from '../options.js';
import { geometricMean } from '../statistics.js';
import type { Chart, Experiment, Finding, Measurement } from './experiment.js';
import { type Cases, type Curves, measureSweep, overWorkloads, type Series, withinATenth } from './sweep.js';

const SCHEMES = ['DCD', 'SMDCD'];
const SERIES: Series = {
  DCD: { design: 'local-tm', settings: { localDetection: 'dcd', stretchWorkGroup: false } },
  SMDCD: { design: 'local-tm', settings: { localDetection: 'smdcd', stretchWorkGroup: false } },
  'fine locks': { design: 'fine-locks', settings: { inScratchpad: true } },
  serial: { design: 'global-lock', settings: { inScratchpad: true } },
};
const ONE_WORK_GROUP = { gpu: 'southern-islands', cores: 1, threads: 256, blockThreads: 256 };

/** `name high` and `name low`. */
function atBothLevels(
  name: string,
  workload: string,
  common: Settings,
  high: Settings,
  low: Settings,
): Cases {
  return {
    [`${name} high`]: { workload, settings: { ...common, ...high } },
    [`${name} low`]: { workload, settings: { ...common, ...low } },
  };
}

const CASES: Cases = {
  ...atBothLevels('HT', 'probing', { transactions: 1 }, { buckets: 16 }, { buckets: 256 }),
  ...atBothLevels('IT', 'hashtable', { transactions: 1 }, { buckets: 16 }, { buckets: 256 }),
  ...atBothLevels(
    'VA',
    'bank',
    { transactions: 1, audits: 0, transferAccounts: 3 },
    { accounts: 256 },
    { accounts: 4096 },
  ),
  ...atBothLevels('KM', 'kmeans', { transactions: 1, dimensions: 4 }, { clusters: 4 }, { clusters: 64 }),
  ...atBothLevels('DB', 'hashtable', { transactions: 1, inserts: 4 }, { buckets: 64 }, { buckets: 1024 }),
  ...atBothLevels('QU', 'queue', { transactions: 2 }, { queues: 1 }, { queues: 16 }),
};

function casesOf(...names: string[]): string[] {
  return names.flatMap((name) => [`${name} high`, `${name} low`]);
}

const MODES = {
  transactional: 'commits.transactional',
  'wavefront serialization': 'commits.wavefrontSerial',
  'work-group serialization': 'commits.workGroupSerial',
};

function percentOfCommits({ counters, commits }: Measurement, counter: string): number {
  return (100 * (counters[counter] ?? 0)) / commits;
}

function modesChart(curves: Curves<string>, scheme: string): Chart {
  return {
    title: `The mode in which ${scheme}'s transactions commit`,
    kind: 'stacks',
    x: 'workload',
    y: '% of commits',
    points: Object.entries(MODES).flatMap(([series, counter]) =>
      curves.sweep.xs.map((x) => ({ series, x, y: percentOfCommits(curves.at(scheme, x), counter) })),
    ),
  };
}

const OUR_INPUTS = 'The paper gives no inputs, and the figure depends on how many lanes want each word.';
const ROUNDS = `${OUR_INPUTS} Even at our low contention some lanes collide, so a wavefront needs several rounds, with fine locks too.`;
const LATE_CONFLICTS =
  'Nearly all our updates read a word and then write it. Under SMDCD lanes that do so together all lose, again and again until one is serialized, whereas under DCD the first wins.';
const QUICK_RETRIES =
  'Here a wavefront whose lanes have all lost retries at once, without stepping through the rest of the body. So it may lose three times to one transaction of another wavefront, and stop the work-group.';

function findingsOf(curves: Curves<string>): Finding[] {
  const bestOver = (rival: string, xs?: readonly string[]): number =>
    Math.max(...SCHEMES.map((scheme) => curves.lead(scheme, rival, xs)));
  const meanOver = (rival: string, xs: readonly string[]): number =>
    geometricMean(SCHEMES.map((scheme) => curves.meanLead(scheme, rival, xs)));
  const serialized = (scheme: string): number =>
    100 - percentOfCommits(curves.at(scheme, 'HT high'), MODES.transactional);
  return [
    {
      claim: 'It is up to 100 times as fast as serialized execution (abstract).',
      measure: 'The greatest speed-up of either scheme over serial',
      expectation: { kind: 'ratio', published: 100, measured: bestOver('serial') },
      caveat: ROUNDS,
    },
    {
      claim: 'On the hash table it is 60 times as fast as serial (section 1).',
      measure: "The better scheme's speed-up on HT at low contention",
      expectation: { kind: 'ratio', published: 60, measured: bestOver('serial', ['HT low']) },
      caveat: ROUNDS,
    },
    {
      claim: 'Fine locks are faster still, at 90 times (section 1).',
      measure: "Fine locks' throughput over the better scheme's, on HT at low contention",
      expectation: { kind: 'ratio', published: 90 / 60, measured: 1 / bestOver('fine locks', ['HT low']) },
      caveat: OUR_INPUTS,
    },
    {
      claim: 'Both schemes beat serial on HT, IT and VA (figure 5).',
      measure: 'The least speed-up of either scheme on them, at either level',
      expectation: {
        kind: 'ratio',
        published: null,
        measured:
          1 / Math.max(...SCHEMES.map((scheme) => curves.lead('serial', scheme, casesOf('HT', 'IT', 'VA')))),
      },
      caveat: `${OUR_INPUTS} At our high contention most of IT's transactions end up serialized, after attempts that were wasted. ${QUICK_RETRIES}`,
    },
    {
      claim: 'At low contention it is about as fast as fine locks on HT and IT (figure 5).',
      measure: "The geometric mean of both schemes' throughput over fine locks' on them",
      // The paper's 60 against 90 is among what it calls similar.
      expectation: {
        kind: 'range',
        published: [60 / 90, 90 / 60],
        isOurReading: true,
        measured: meanOver('fine locks', ['HT low', 'IT low']),
      },
      caveat: `DCD comes much closer than SMDCD. ${LATE_CONFLICTS}`,
    },
    {
      claim: 'DCD and SMDCD perform alike in general (figure 5).',
      measure: "The geometric mean of SMDCD's throughput over DCD's",
      expectation: withinATenth(curves.meanLead('SMDCD', 'DCD')),
      caveat: LATE_CONFLICTS,
    },
    {
      claim: 'The database and the queue, which are prone to conflicts, do badly (figure 5).',
      measure: 'The mean speed-up on HT, IT and VA over that on DB and QU',
      expectation: {
        kind: 'ratio',
        published: null,
        measured: meanOver('serial', casesOf('HT', 'IT', 'VA')) / meanOver('serial', casesOf('DB', 'QU')),
      },
      caveat: OUR_INPUTS,
    },
    {
      claim: 'Up to 90% of transactions need serialization, on HT at high contention (figure 8).',
      measure:
        'The percentage of commits in either serial mode there, under the scheme with more, against 90 to the nearest ten',
      expectation: {
        kind: 'range',
        published: [85, 95],
        measured: Math.max(...SCHEMES.map(serialized)),
      },
      caveat: `${OUR_INPUTS} Most of our HT's transactions only look at a slot that is taken, and commit without serialization. The charts show far greater shares on IT and QU.`,
    },
  ];
}

const localTmSpeedUp: Experiment = {
  id: 'local-tm',
  title: 'GPU-LocalTM: against serialization and fine locks in the scratchpad',
  paper: localTm.paper as string,
  method:
    'One work-group of 256 lanes on the southern-islands preset, with all data, locks and shadow memory within its 64 KB. ' +
    'The paper gives neither code nor inputs, so six of its eight benchmarks have stand-ins, with 16 times as many places at low contention as at high: ' +
    'HT is probing (16 or 256 buckets), IT is hashtable (the same), VA is bank with three accounts to a transfer (256 or 4,096 accounts), ' +
    'KM is kmeans (4 or 64 clusters), DB is hashtable with four inserts to a transaction (64 or 1,024 buckets), and QU is queue (1 or 16 queues). ' +
    "Serial is global-lock. It pays to hand its lock on, which the paper's single work-item does not, so speed-ups over it are flattered: about twofold on HT, whose transactions are the shortest, and less elsewhere.",
  async run(measure) {
    const curves = await measureSweep(
      measure,
      overWorkloads('Speed-up over serial', SERIES, CASES, ONE_WORK_GROUP),
    );
    return {
      findings: findingsOf(curves),
      charts: [
        { ...curves.chart('serial'), logY: true },
        ...SCHEMES.map((scheme) => modesChart(curves, scheme)),
      ],
    };
  },
};

export const LOCAL_TM_EXPERIMENTS: readonly Experiment[] = [localTmSpeedUp];
