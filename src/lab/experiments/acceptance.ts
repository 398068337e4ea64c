// Figure 6 of "On the Input Acceptance of Transactional Memory", and what the paper leaves out: the cost in cycles.

import { FAMILY } from '../designs/acceptance/family.js';
import { mean } from '../statistics.js';
import type { Chart, Experiment, Finding, Measurement } from './experiment.js';
import { type Curves, measureSweeps, seriesOf, type Sweep } from './sweep.js';

/** The paper's ranking, from the highest commit-abort ratio down. */
const RANKING = ['sstm', 'ctr', 'iwir', 'vwir', 'vwvr'];
const ELEMENTS = 256;
const TRANSACTIONS = 80;
const FIXED_THREADS = 8;
const FIXED_UPDATES = 20;
const UPDATES = [0, FIXED_UPDATES, 40, 60, 80, 100];
const THREADS = [1, 2, 4, FIXED_THREADS, 16];
/** The paper gives no figures. We take a ratio to be "close to" another within this, and "much" higher beyond it. */
const MARGIN = 0.1;

type Figure = (run: Measurement) => number;

const ratioOf: Figure = ({ counters }) => counters.commitAbortRatio;
const costOf: Figure = ({ cycles, commits }) => cycles / commits;

const LIST = { workload: 'list', series: seriesOf(...RANKING) };
const SETTINGS = {
  elements: ELEMENTS,
  transactions: TRANSACTIONS,
  threads: FIXED_THREADS,
  updates: FIXED_UPDATES,
  alternate: true,
};

const OVER_UPDATES: Sweep = {
  ...LIST,
  title: `on ${FIXED_THREADS} threads`,
  x: 'Updates (%)',
  xs: UPDATES,
  settingsAt: (updates) => ({ ...SETTINGS, updates }),
};

const OVER_THREADS: Sweep = {
  ...LIST,
  title: `at ${FIXED_UPDATES}% updates`,
  x: 'Threads',
  xs: THREADS,
  settingsAt: (threads) => ({ ...SETTINGS, threads }),
};

/** Each design's mean over these points. */
function means(curves: Curves, xs: readonly number[], figureOf: Figure): Record<string, number> {
  return Object.fromEntries(RANKING.map((id) => [id, mean(xs.map((x) => figureOf(curves.at(id, x))))]));
}

/** How far SSTM's figure is above the highest of the others'. */
function leadOfSstm({ sstm, ...others }: Record<string, number>): number {
  return sstm - Math.max(...Object.values(others));
}

function findingsOf(byUpdates: Curves, byThreads: Curves): Finding[] {
  const withUpdates = UPDATES.filter((updates) => updates > 0);
  const withRivals = THREADS.filter((threads) => threads > 1);
  const ratios = means(byUpdates, withUpdates, ratioOf);
  const costs = means(byUpdates, withUpdates, costOf);
  const closeCall =
    'VWIR and IWIR differ only while a write is uncommitted. On a list the writes come last, so that time is short ' +
    'and chance decides their order.';
  const closeRival =
    'CTR leaves SSTM little to gain here. The likely reason is that simulated threads walk the list at one pace, so ' +
    'a reader whose past is overwritten seldom meets a newer write ahead. Real threads are descheduled and overtaken.';
  return [
    {
      claim: 'The higher a design is in the hierarchy, the higher its commit-abort ratio (Figure 6, left).',
      measure: `The mean ratio on ${FIXED_THREADS} threads, from ${FIXED_UPDATES}% to 100% updates`,
      expectation: { kind: 'ranking', published: RANKING, measured: ratios },
      caveat: closeCall,
    },
    {
      claim: 'The commit-abort ratio of VWVR is close to zero (Figure 6, left).',
      measure: `Its mean ratio over the same runs; we take "close to zero" to be at most ${MARGIN}`,
      expectation: { kind: 'range', published: [0, MARGIN], isOurReading: true, measured: ratios.vwvr },
      caveat:
        'Our threads back off exponentially after an abort, so a writer that meets readers fails only a few times ' +
        'before it waits them out. The paper mentions no back-off; simulate with backoff=0 to compare.',
    },
    {
      claim: 'Updates affect the acceptance of RTR much less than that of any other design (Figure 6, left).',
      measure: `SSTM's ratio at 100% updates, less the best of the others'; we take "much" to be at least ${MARGIN}`,
      expectation: {
        kind: 'range',
        published: [MARGIN, 1],
        isOurReading: true,
        measured: leadOfSstm(means(byUpdates, [100], ratioOf)),
      },
      caveat: closeRival,
    },
    {
      claim: 'RTR keeps its acceptance as threads are added, while the others lose theirs (Figure 6, right).',
      measure: `SSTM's ratio on ${Math.max(...THREADS)} threads, less the best of the others'; a clear lead is ${MARGIN}`,
      expectation: {
        kind: 'range',
        published: [MARGIN, 1],
        isOurReading: true,
        measured: leadOfSstm(means(byThreads, [Math.max(...THREADS)], ratioOf)),
      },
      caveat: closeRival,
    },
    {
      claim: 'The ranking holds as the number of threads varies (Section 6 and Figure 6, right).',
      measure: `The mean ratio at ${FIXED_UPDATES}% updates, from 2 to ${Math.max(...THREADS)} threads`,
      expectation: { kind: 'ranking', published: RANKING, measured: means(byThreads, withRivals, ratioOf) },
      caveat: closeCall,
    },
    {
      claim: 'SSTM is not expected to be the fastest, for all that it accepts (Section 3.5).',
      measure: `SSTM's cycles for each commit over IWIR's, on ${FIXED_THREADS} threads with updates`,
      expectation: { kind: 'ratio', published: null, measured: costs.sstm / costs.iwir },
      caveat: 'The paper measures no times. Our SSTM takes one lock for every read, which sets its cost.',
    },
  ];
}

function chartsOf(curves: Curves): Chart[] {
  const { title, xs } = curves.sweep;
  const logX = !xs.includes(0);
  return [
    { ...curves.chartOf('Commit-abort ratio', ratioOf), title: `Acceptance ${title}`, logX },
    { ...curves.chartOf('Cycles for each commit', costOf), title: `Cost ${title}`, logX, logY: true },
  ];
}

const acceptance: Experiment = {
  id: 'acceptance',
  title: 'Input acceptance on a sorted list',
  paper: FAMILY.paper,
  method:
    `A sorted list of ${ELEMENTS} elements, as in the paper, with ${TRANSACTIONS} transactions for each thread and one ` +
    'seed. The commit-abort ratio is commits over commits and aborts, and the cost is the length of the run over its ' +
    'commits. The paper gives no exact values, so its words are read as orders and margins. CTR and SSTM are the ' +
    'repaired forms; locks make their operations atomic, and are most of their cost. ' +
    'Each thread has a core of its own, and backs off exponentially after an abort. VWIR and IWIR ' +
    'are so close on this workload that their order can change with the seed.',
  async run(measure) {
    const [byUpdates, byThreads] = await measureSweeps(measure, [OVER_UPDATES, OVER_THREADS]);
    return { findings: findingsOf(byUpdates, byThreads), charts: [byUpdates, byThreads].flatMap(chartsOf) };
  },
};

export const ACCEPTANCE_EXPERIMENTS: readonly Experiment[] = [acceptance];
