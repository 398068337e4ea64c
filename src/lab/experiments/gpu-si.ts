// The evaluation of snapshot isolation on a GPU: section 7.

import { gpuSi } from '../designs/gpu-si/gpu-si.js';
import { geometricMean } from '../statistics.js';
import type { Experiment } from './experiment.js';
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

const paper = gpuSi.paper as string;

/** The rivals get the room that the tables take as more L2. */
const LARGER_L2 = { l2KiB: 256 };

const DESIGNS: Series = {
  WarpTM: { design: 'warptm', settings: LARGER_L2 },
  'Kilo TM': { design: 'kilo', settings: LARGER_L2 },
  SI: { design: 'gpu-si' },
  'SI with the oracle': { design: 'gpu-si', settings: { oracle: true } },
};

const list = (threads: number): Cases[string] => ({
  workload: 'list',
  settings: { threads, elements: 0, updates: 100, edits: 'insert' },
});

const tree = (workload: string, threads: number, edits: string): Cases[string] => ({
  workload,
  settings: { threads, elements: 1000, updates: 100, edits },
});

/** Table 3. */
const CASES: Cases = {
  'list 1': list(100),
  'list 2': list(200),
  'binary tree 1': tree('bintree', 1000, 'remove'),
  'binary tree 2': tree('bintree', 100, 'mixed'),
  'red-black tree 1': tree('rbtree', 200, 'mixed'),
  'red-black tree 2': tree('rbtree', 400, 'mixed'),
  'vacation 1': { workload: 'vacation', settings: { threads: 150, relations: 500, bookings: 0 } },
  'vacation 2': {
    workload: 'vacation',
    settings: { threads: 140, relations: 1000, customers: 5, bookings: 100 },
  },
};

const LISTS = ['list 1', 'list 2'];
const NOT_LISTS = Object.keys(CASES).filter((name) => !LISTS.includes(name));
/** Section 7.1 names these. */
const CLOSE_TO_ORACLE = NOT_LISTS.filter((name) => name !== 'vacation 2');

const REPAIRED =
  'The repaired form also finds loops through transactions that have committed, so it aborts where the printed one would not. Each new version starts outside L2.';
const SHORT_RUNS = 'With one transaction a thread, a run lasts as long as its unluckiest warp.';

const linkedStructures: Experiment = {
  id: 'gpu-si-structures',
  title: 'GPU snapshot isolation: lists and trees',
  paper,
  method:
    "Eight of the paper's ten benchmarks at its sizes, with one transaction a thread, on the GTX 480, and one seed. The two graph cuts are left out. SI is the repaired form, and the rivals have twice its L2, as in the paper.",
  async run(measure) {
    const curves = await measureSweep(measure, overWorkloads('Linked structures', DESIGNS, CASES));
    return {
      charts: [
        curves.chart('WarpTM'),
        curves.chartOf('aborts for each commit', ({ aborts, commits }) => aborts / commits),
      ],
      findings: [
        {
          claim: 'Snapshot isolation is up to 4.5 times as fast as the baseline (abstract, figure 13).',
          measure: "SI's greatest speed-up over WarpTM",
          expectation: { kind: 'ratio', published: 4.5, measured: curves.lead('SI', 'WarpTM') },
          caveat: REPAIRED,
        },
        {
          claim: 'It is faster than Kilo TM, which aborts on every read-write conflict (section 7).',
          measure: "The geometric mean of SI's speed-ups over Kilo TM",
          expectation: { kind: 'ratio', published: null, measured: curves.meanLead('SI', 'Kilo TM') },
          caveat: REPAIRED,
        },
        {
          claim: 'Its lead is plainest on lists, where the rivals run one transaction at a time (section 7).',
          measure: "SI's mean speed-up over Kilo TM on the lists, over that on the rest",
          expectation: {
            kind: 'ratio',
            published: null,
            measured: curves.meanLead('SI', 'Kilo TM', LISTS) / curves.meanLead('SI', 'Kilo TM', NOT_LISTS),
          },
          caveat: `A list that starts empty has many write-write conflicts and real loops, which abort under SI too. ${REPAIRED}`,
        },
        {
          claim: 'On these structures WarpTM is slower than Kilo TM (section 7).',
          measure: "The geometric mean of Kilo TM's speed-ups over WarpTM",
          expectation: { kind: 'ratio', published: null, measured: curves.meanLead('Kilo TM', 'WarpTM') },
          caveat:
            "Our Kilo TM is the original. The paper's is WarpTM without its resolution of conflicts within a warp.",
        },
        {
          claim: 'The oracle, with exact and free detection of loops, is faster still (section 7.1).',
          measure: "The geometric mean of the oracle's speed-ups over SI",
          expectation: {
            kind: 'ratio',
            published: null,
            measured: curves.meanLead('SI with the oracle', 'SI'),
          },
          caveat: `The oracle finds a conflict only at the commit, where the tables find it at the access. ${SHORT_RUNS}`,
        },
        {
          claim: 'Post-dating comes close to the oracle on the trees and the first vacation (section 7.1).',
          measure: "The geometric mean of SI's throughput over the oracle's on those five",
          expectation: withinATenth(curves.meanLead('SI', 'SI with the oracle', CLOSE_TO_ORACLE)),
          caveat: `Post-dating has false alarms, and allows a word only one writer. ${SHORT_RUNS}`,
        },
      ],
    };
  },
};

/** One of each structure. The first binary tree has the most warps, and so the most use for versions. */
const SAMPLE = ['list 1', 'binary tree 1', 'red-black tree 2', 'vacation 1'];
const VERSIONS = [2, 4, 8, 16];
const INCREMENTS = [10, 100, 1000];

function overOption(option: string, x: string, xs: readonly number[]): Sweep[] {
  return SAMPLE.map((name) => ({
    title: name,
    workload: CASES[name].workload,
    series: { SI: DESIGNS.SI },
    x,
    xs,
    settingsAt: (value) => ({ ...CASES[name].settings, [option]: value }),
  }));
}

/** The geometric mean over the workloads of the throughput at `x`. */
function meanAt(curves: readonly Curves[], x: number): number {
  return geometricMean(curves.map((each) => each.throughput('SI', x)));
}

const sensitivity: Experiment = {
  id: 'gpu-si-versions',
  title: 'GPU snapshot isolation: versions and the increment',
  paper,
  method: `The repaired form on four of the paper's benchmarks: ${SAMPLE.join(', ')}. The claims are judged on their geometric mean, and the charts show each. The paper does not say which increments it tried.`,
  async run(measure) {
    const [versions, increments] = await Promise.all([
      measureSweeps(measure, overOption('snapshots', 'versions', VERSIONS)),
      measureSweeps(measure, overOption('stampIncrement', 'increment', INCREMENTS)),
    ]);
    const byIncrement = INCREMENTS.map((x) => meanAt(increments, x));
    return {
      charts: [...versions, ...increments].map((each) => each.chart()),
      findings: [
        {
          claim: 'More versions give better performance (figure 20).',
          measure: 'The mean throughput with 8 versions over that with 2',
          expectation: {
            kind: 'ratio',
            published: null,
            measured: meanAt(versions, 8) / meanAt(versions, 2),
          },
          caveat: `Few warps run in most of these, and they can hold only as many versions. ${SHORT_RUNS}`,
        },
        {
          claim: 'Eight versions are nearly the best (figure 20).',
          measure: 'The mean throughput with 8 versions over the best with any number',
          expectation: withinATenth(
            meanAt(versions, 8) / Math.max(...VERSIONS.map((x) => meanAt(versions, x))),
          ),
          caveat: `A commit that finds no room for a version waits, which also holds back the retries of its warp. ${SHORT_RUNS}`,
        },
        {
          claim: 'The increment of post-dating makes little difference (section 7.3).',
          measure: 'The best mean throughput over the worst, with increments of 10, 100 and 1,000',
          expectation: withinATenth(Math.max(...byIncrement) / Math.min(...byIncrement)),
          caveat:
            'A range of 10 stamps can be halved only three times, so a small increment gives false alarms where many transactions read what others write, as in a list.',
        },
      ],
    };
  },
};

export const GPU_SI_EXPERIMENTS: readonly Experiment[] = [linkedStructures, sensitivity];
