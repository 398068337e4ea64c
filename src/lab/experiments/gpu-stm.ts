// GPU-STM's evaluation: sections 4.2 and 4.3.

import { gpuStm } from '../designs/gpu-software/gpu-stm.js';
import type { Settings } from '../options.js';
import type { Experiment, Finding, Measurement } from './experiment.js';
import {
  type Cases,
  type Curves,
  measureSweep,
  measureSweeps,
  overWorkloads,
  type Series,
  type Sweep,
  withinATenth,
} from './sweep.js';

/** The paper's data and locks are so many times ours. */
const SCALE = 32;
/** What stands for a million of the paper's words or locks. */
const MILLION = 2 ** 20 / SCALE;
const THREADS = 512;
const FEWEST_THREADS = 32;
const MACHINE = { gpu: 'c2070', blockThreads: 32, transactions: 1 };

const VALUES = 'value-only';
const STAMPS = 'timestamp-only';
const BOTH = 'hierarchical';
const BACKOFF = 'backoff';
const ADAPTIVE = 'adaptive';
const LOCK = 'one lock';

function variants(names: readonly string[], versionLocks?: number): Series {
  const locks: Settings = versionLocks === undefined ? {} : { versionLocks };
  return Object.fromEntries(
    names.map((stmVariant) => [stmVariant, { design: 'gpu-stm', settings: { stmVariant, ...locks } }]),
  );
}

const RANDOM_ARRAY = { words: 8 * MILLION, threads: THREADS };

const CASES: Cases = {
  RA: { workload: 'random-array', settings: RANDOM_ARRAY },
  HT: { workload: 'hashtable', settings: { buckets: MILLION / 4, inserts: 8, threads: THREADS } },
  LB: { workload: 'labyrinth', settings: { side: 90, layers: 7, threads: 64, blockThreads: 1 } },
  KM: { workload: 'kmeans', settings: { threads: 256, blockThreads: 4 } },
};

const OVERALL = overWorkloads(
  'The variants against one lock',
  { ...variants([VALUES, STAMPS, BOTH, BACKOFF, ADAPTIVE], MILLION), [LOCK]: { design: 'global-lock' } },
  CASES,
  MACHINE,
);

const SCALING: Sweep = {
  title: 'The random array on fewer threads',
  workload: 'random-array',
  series: variants([VALUES, BOTH], MILLION),
  x: 'threads',
  xs: [FEWEST_THREADS, 64, 128],
  settingsAt: (threads) => ({ ...MACHINE, ...RANDOM_ARRAY, threads }),
};

/** Sizes are the paper's, in millions. */
function eigenbench(words: number, locks: readonly number[], threads: number): Sweep {
  return {
    title: `EigenBench, for the paper's ${words}M words`,
    workload: 'eigenbench',
    series: variants([STAMPS, BOTH]),
    x: "the paper's locks, in millions",
    xs: locks,
    settingsAt: (millions) => ({
      ...MACHINE,
      threads,
      words: words * MILLION,
      versionLocks: millions * MILLION,
    }),
  };
}

const abortShare = ({ aborts, commits }: Measurement): number => aborts / (aborts + commits);

const ONE_EACH = 'Each thread runs one transaction, so the thread that aborts most sets the time.';
const QUEUE_LOCK = 'Our lock is a queue whose waiters cause no traffic, which flatters it.';

function againstOneLock(overall: Curves<string>): Finding[] {
  return [
    {
      claim: 'It is up to 20 times as fast as one lock (abstract).',
      measure: "The adaptive variant's greatest lead over one lock",
      expectation: { kind: 'ratio', published: 20, measured: overall.lead(ADAPTIVE, LOCK) },
      caveat: `The lead grows with the threads, and we have ${THREADS} for the paper's 65,536. The paper gives that figure for genome, which we lack. ${QUEUE_LOCK}`,
    },
    ...['RA', 'HT', 'LB'].map((name): Finding => ({
      claim: `It beats one lock on ${name}, where conflicts are modest (figure 2).`,
      measure: "The adaptive variant's throughput over one lock's",
      expectation: { kind: 'ratio', published: null, measured: overall.lead(ADAPTIVE, LOCK, [name]) },
      caveat:
        name === 'LB'
          ? `Our labyrinth plans its routes outside the lock as well as outside transactions, so the lock serializes little. A route's locks are neighbours, which are slow to sort. ${QUEUE_LOCK}`
          : QUEUE_LOCK,
    })),
    {
      claim: 'KM has too many conflicts to gain anything (figure 2).',
      measure: "The adaptive variant's throughput over one lock's",
      expectation: { kind: 'range', published: [0, 1], measured: overall.lead(ADAPTIVE, LOCK, ['KM']) },
      caveat:
        'We take the 2K shared words to be 64 clusters of about equal size, so that many transactions can commit side by side. Fewer or less even clusters would give more conflicts.',
    },
  ];
}

function amongVariants(overall: Curves<string>, scaling: Curves): Finding[] {
  const bestLead = Math.max(...[VALUES, STAMPS, BOTH, BACKOFF].map((each) => overall.lead(each, ADAPTIVE)));
  const growth = (variant: string): number =>
    overall.throughput(variant, 'RA') / scaling.throughput(variant, FEWEST_THREADS);
  return [
    {
      claim: 'The adaptive variant is always the fastest, or level with it (section 4.2).',
      measure: 'The greatest lead of another variant over it, on any workload',
      expectation: withinATenth(bestLead),
      caveat: `It chooses by the size of the data alone, and always sorts, which is slow for the neighbouring locks of LB and KM. ${ONE_EACH}`,
    },
    {
      claim: 'Validation by values alone is slow where transactions are many (figure 2).',
      measure: "The hierarchical variant's mean lead over it on RA, HT and KM",
      expectation: {
        kind: 'ratio',
        published: null,
        measured: overall.meanLead(BOTH, VALUES, ['RA', 'HT', 'KM']),
      },
      caveat: 'With few threads, its one lock is less of a bottleneck.',
    },
    {
      claim: 'It does not scale as version locks do (figure 3).',
      measure: `The hierarchical variant's gain from ${FEWEST_THREADS} threads to ${THREADS} on RA, over the value-only one's`,
      expectation: { kind: 'ratio', published: null, measured: growth(BOTH) / growth(VALUES) },
      caveat: ONE_EACH,
    },
    ...['RA', 'LB'].map((name): Finding => ({
      claim: `${name} has more words than locks, so hierarchical validation beats timestamps alone (section 4.2).`,
      measure: "The hierarchical variant's throughput over the timestamp-only one's",
      expectation: { kind: 'ratio', published: null, measured: overall.lead(BOTH, STAMPS, [name]) },
      caveat: `A comparison of values loads the whole read set again, one word after another, which can cost as much as the abort that it saves. ${ONE_EACH}`,
    })),
    {
      claim: 'On the other workloads its needless comparisons make it a little slower (section 4.2).',
      measure: "The timestamp-only variant's mean lead over it on HT and KM",
      expectation: { kind: 'ratio', published: null, measured: overall.meanLead(STAMPS, BOTH, ['HT', 'KM']) },
      caveat: `Those comparisons also move the snapshot on, and end doomed commits before they lock. ${ONE_EACH}`,
    },
    {
      claim: 'Sorting locks beats backing off where conflicts are few (section 4.2).',
      measure: "The hierarchical variant's throughput over that with backoff, on RA",
      expectation: { kind: 'ratio', published: null, measured: overall.lead(BOTH, BACKOFF, ['RA']) },
      caveat: 'With few threads, few lanes fail to lock and have to take turns.',
    },
  ];
}

function overLockTables(small: Curves, large: Curves): Finding[] {
  return [
    {
      claim: 'With little data, hierarchical validation and timestamps are level (figure 4a).',
      measure:
        "The hierarchical variant's throughput over the timestamp-only one's, with a lock for each word",
      expectation: withinATenth(small.lead(BOTH, STAMPS)),
      caveat: `The hierarchical variant loads its reads again before each try for its locks, and a warp here cannot overlap its loads. ${ONE_EACH}`,
    },
    {
      claim: 'With much data, timestamps alone gain a lot from more locks (figure 4c).',
      measure: 'Their throughput with a lock for each word, over that with one for 16',
      expectation: {
        kind: 'ratio',
        published: null,
        measured: large.throughput(STAMPS, 16) / large.throughput(STAMPS, 1),
      },
      caveat: ONE_EACH,
    },
    {
      claim: 'Hierarchical validation is near its best with only 4M locks (figure 4c).',
      measure: 'Its throughput with a lock for 4 words, over its best',
      expectation: withinATenth(large.throughput(BOTH, 4) / large.peak(BOTH)),
      caveat: `Words that share a lock still make commits wait for each other, and compare values. ${ONE_EACH}`,
    },
    {
      claim: 'It aborts far less than timestamps do when locks are few (figure 4c).',
      measure:
        "The timestamp-only variant's share of attempts that abort over the hierarchical one's, with a lock for 16 words",
      expectation: {
        kind: 'ratio',
        published: null,
        measured: abortShare(large.at(STAMPS, 1)) / abortShare(large.at(BOTH, 1)),
      },
      caveat: "Our commits never give up on their locks, as the paper's do after some tries.",
    },
  ];
}

export const gpuStmVariants: Experiment = {
  id: 'gpu-stm',
  title: 'GPU-STM: ways to validate, against one lock',
  paper: gpuStm.paper as string,
  method: `The paper's random array (RA), hash table (HT), labyrinth (LB), k-means (KM) and EigenBench on the C2070, without genome. The locks, and all data but KM's, are 1/${SCALE} of the paper's, so as many words share a lock. There are 32 to ${THREADS} threads, with one transaction each. An insert of HT writes four words, where the paper's writes one.`,
  async run(measure) {
    const [overall, [scaling, small, large]] = await Promise.all([
      measureSweep(measure, OVERALL),
      measureSweeps(measure, [SCALING, eigenbench(1, [1], 64), eigenbench(16, [1, 4, 16], 256)]),
    ]);
    return {
      charts: [
        overall.chart(LOCK),
        scaling.chart(),
        large.chart(),
        large.chartOf('share of attempts that abort', abortShare),
      ],
      findings: [
        ...againstOneLock(overall),
        ...amongVariants(overall, scaling),
        ...overLockTables(small, large),
      ],
    };
  },
};
