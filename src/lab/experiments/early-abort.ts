// Early-Abort and Pause-and-Go against WarpTM.

import type { Experiment, Measurement } from './experiment.js';
import { type Cases, measureSweep, overWorkloads, type Series, withinATenth } from './sweep.js';

/** Twice the two warps that each core lets into transactions. */
const MANY = { threads: 1920, transactions: 1 };
const INSERTS = { updates: 100, edits: 'insert' };

const HT1K = { workload: 'hashtable', settings: { ...MANY, buckets: 1024 } };
const SHORT: Cases = {
  HT1K,
  HT512: { workload: 'hashtable', settings: { ...MANY, buckets: 512 } },
  ATM25K: { workload: 'atm', settings: { ...MANY, accounts: 25_000 } },
  ATM10K: { workload: 'atm', settings: { ...MANY, accounts: 10_000 } },
  SpMV: { workload: 'spmv', settings: MANY },
};

const LONG: Cases = {
  BinTree: { workload: 'bintree', settings: { ...INSERTS, threads: 500, elements: 100 } },
  RBT180: { workload: 'rbtree', settings: { ...INSERTS, threads: 180, elements: 100 } },
};

const DESIGNS: Series = {
  // The paper gives the baseline as much more L1 as a conflict table takes.
  WarpTM: { design: 'warptm', settings: { l1KiB: 60 } },
  'Early-Abort': { design: 'early-abort', settings: { pauseAndGo: false } },
  'Pause-and-Go': { design: 'early-abort', settings: { earlyAbort: false } },
  both: { design: 'early-abort' },
};

const TABLE_SIZES = [10, 100, 1000, 3072, 100_000];

const SHORT_RUNS =
  'Our hash tables and banks run a twelfth of the threads, and SpMV a seventh, so more of each run is the start, when no table has a hint yet. A hint is also sent to each core separately.';

const OWN_RULES =
  'The paper leaves open what a warp does when all its lanes pause; ours waits. It also does not say how large its trees are at first.';

export const EARLY_ABORT_EXPERIMENT: Experiment = {
  id: 'early-abort',
  title: 'Early-Abort and Pause-and-Go against WarpTM',
  paper:
    'Chen and Peng, "Efficient GPU Hardware Transactional Memory through Early Conflict Resolution" (2016)',
  method:
    "The paper's GTX 480, with two warps a core in transactions. The short workloads have 1,920 threads in place of 13,000 or 23,040, and the binary tree 500 in place of 1,000. Trees start with 100 keys. The list and the larger red-black tree are left out, and energy is not judged.",
  async run(measure) {
    const [designs, tables] = await Promise.all([
      measureSweep(measure, overWorkloads('Speed against WarpTM', DESIGNS, { ...SHORT, ...LONG })),
      measureSweep(measure, {
        title: 'The size of the tables, on HT1K',
        workload: HT1K.workload,
        series: { both: DESIGNS.both },
        x: 'entries',
        xs: TABLE_SIZES,
        settingsAt: (hintEntries) => ({ ...HT1K.settings, hintEntries }),
      }),
    ]);
    const lead = (series: string, rival: string, cases: Cases): number =>
      designs.meanLead(series, rival, Object.keys(cases));
    const atUnits = ({ abortsByCause }: Measurement): number =>
      (abortsByCause.validation ?? 0) + (abortsByCause.watchdog ?? 0);
    const early = designs.at('Early-Abort', 'HT1K');
    return {
      findings: [
        {
          claim: 'Together they make WarpTM 1.41 times as fast (Figure 8).',
          measure: "Throughput over WarpTM's, as a geometric mean over the workloads",
          expectation: { kind: 'ratio', published: 1.41, measured: designs.meanLead('both', 'WarpTM') },
          caveat: SHORT_RUNS,
        },
        {
          claim: 'On average, both do better than either alone (section 7.1).',
          measure: 'Throughput with both over that with the better one, each as a geometric mean',
          expectation: {
            kind: 'ratio',
            published: null,
            measured: Math.min(
              designs.meanLead('both', 'Early-Abort'),
              designs.meanLead('both', 'Pause-and-Go'),
            ),
          },
          caveat: OWN_RULES,
        },
        {
          claim: 'Early-Abort gains more than Pause-and-Go on short transactions (section 7.1).',
          measure:
            'Its throughput over that of Pause-and-Go, as a geometric mean over the tables, banks and SpMV',
          expectation: {
            kind: 'ratio',
            published: null,
            measured: lead('Early-Abort', 'Pause-and-Go', SHORT),
          },
          caveat: OWN_RULES,
        },
        {
          claim: 'Pause-and-Go gains more than Early-Abort on trees (section 7.1).',
          measure: 'Its throughput over that of Early-Abort, as a geometric mean over the two trees',
          expectation: {
            kind: 'ratio',
            published: null,
            measured: lead('Pause-and-Go', 'Early-Abort', LONG),
          },
          caveat: OWN_RULES,
        },
        {
          claim: 'On a red-black tree, Pause-and-Go alone beats the pair (section 7.4).',
          measure: 'Its throughput over that with both',
          expectation: {
            kind: 'ratio',
            published: null,
            measured: designs.lead('Pause-and-Go', 'both', ['RBT180']),
          },
          caveat: OWN_RULES,
        },
        {
          claim: "With Early-Abort, over half of the hash table's aborts happen in the cores (section 7.2).",
          measure: 'The share of the aborts on HT1K that never reached a commit unit',
          expectation: {
            kind: 'range',
            published: [0.5, 1],
            measured: 1 - atUnits(early) / Math.max(early.aborts, 1),
          },
          caveat: `The share includes conflicts within a warp, which WarpTM also finds in the core. ${SHORT_RUNS}`,
        },
        {
          claim: 'Tables of over 3,000 entries gain little more (Figure 14).',
          measure: 'Throughput on HT1K with 100,000 entries over that with 3,072',
          expectation: withinATenth(tables.throughput('both', 100_000) / tables.throughput('both', 3072)),
          caveat: SHORT_RUNS,
        },
      ],
      charts: [
        designs.chart('WarpTM'),
        {
          ...designs.chartOf(
            'aborts at the commit units, for each commit',
            (run) => atUnits(run) / run.commits,
          ),
          title: 'Aborts that cost a commit',
        },
        tables.chart(),
      ],
    };
  },
};
