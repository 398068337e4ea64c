// SI-HTM's evaluation: sections 4.1 and 4.2.

import { siHtm } from '../designs/power8/si-htm.js';
import type { Experiment } from './experiment.js';
import {
  CHEAP_SUSPEND,
  HTM,
  MACHINE,
  NO_SHARED_PIPELINE,
  NO_TRACKED_READS,
  overThreads,
  P8TM,
  SI_HTM,
  THREADS,
  TPCC_THREADS,
} from './power8-sweep.js';
import { measureSweeps, type Sweep } from './sweep.js';

const paper = siHtm.paper as string;
const NO_WIN = [0, 1] as const;
const SHARED_CORES = `Short buckets no longer fit once threads share a core. ${NO_SHARED_PIPELINE}`;
const PEAKS = "SI-HTM's peak throughput over HTM's";

function hashMap(buckets: number, perBucket: number, updates: number): Sweep {
  const title = `${buckets} buckets of ${perBucket}, ${updates}% updates`;
  const sweep = { title, workload: 'hashmap', series: { ...HTM, ...SI_HTM }, xs: THREADS };
  return overThreads(sweep, { total: 400, fewestEach: 15 }, () => ({ buckets, perBucket, updates }));
}

export const siHtmHashMap: Experiment = {
  id: 'si-htm-hashmap',
  title: 'SI-HTM: the capacity cliff in a hash map',
  paper,
  method: `The paper's six hash maps: 1,000 buckets or 10, of 200 keys or 50, with each node in its own line. ${MACHINE} A run has 400 to 1,200 transactions, so the large maps are still cold.`,
  async run(measure) {
    const curves = await measureSweeps(measure, [
      hashMap(1000, 200, 10),
      hashMap(10, 200, 10),
      hashMap(1000, 200, 50),
      hashMap(10, 200, 50),
      hashMap(1000, 50, 10),
      hashMap(10, 50, 10),
    ]);
    const [reads, , mixed, mixedContended, short, shortContended] = curves;
    return {
      charts: curves.map((each) => each.chart()),
      findings: [
        {
          claim:
            'With long buckets, 90% lookups and low contention, peak throughput is 576% above HTM (figure 6).',
          measure: PEAKS,
          expectation: { kind: 'ratio', published: 6.76, measured: reads.peakRatio('SI-HTM', 'HTM') },
          caveat: NO_SHARED_PIPELINE,
        },
        {
          claim: 'At low contention it goes on scaling when threads share a core, up to 32 (section 4.1).',
          measure: "SI-HTM's throughput on 32 threads over that on 8, with long buckets and 90% lookups",
          expectation: {
            kind: 'ratio',
            published: null,
            measured: reads.throughput('SI-HTM', 32) / reads.throughput('SI-HTM', 8),
          },
          caveat: 'In a short run, the slowest thread counts for much.',
        },
        {
          claim: 'With 50% updates and low contention, the gain is only 10% (figure 7).',
          measure: PEAKS,
          expectation: { kind: 'ratio', published: 1.1, measured: mixed.peakRatio('SI-HTM', 'HTM') },
          caveat: `Our HTM overflows on two transactions in three whatever the share of updates, and then runs them one at a time. ${NO_TRACKED_READS} ${CHEAP_SUSPEND}`,
        },
        {
          claim: 'With 50% updates and high contention, it does not beat HTM (figure 7).',
          measure: PEAKS,
          expectation: {
            kind: 'range',
            published: NO_WIN,
            measured: mixedContended.peakRatio('SI-HTM', 'HTM'),
          },
          caveat: `Our HTM runs most of these under its lock, and few of our writers are killed: half find nothing to change. ${NO_TRACKED_READS} ${CHEAP_SUSPEND}`,
        },
        {
          claim:
            'With short buckets, which fit in the hardware, it does not beat HTM at low contention (figure 8).',
          measure: PEAKS,
          expectation: { kind: 'range', published: NO_WIN, measured: short.peakRatio('SI-HTM', 'HTM') },
          caveat: SHARED_CORES,
        },
        {
          claim: 'Nor does it at high contention (figure 8).',
          measure: PEAKS,
          expectation: {
            kind: 'range',
            published: NO_WIN,
            measured: shortContended.peakRatio('SI-HTM', 'HTM'),
          },
          caveat: SHARED_CORES,
        },
        {
          claim: 'The wait costs more than it saves when transactions fit (section 4.1).',
          measure: "HTM's throughput over SI-HTM's on 8 threads, with short buckets and low contention",
          expectation: { kind: 'ratio', published: null, measured: short.lead('HTM', 'SI-HTM', [8]) },
          caveat: `Only one transaction in ten waits, and a lookup's cold misses hide much of the cost. ${CHEAP_SUSPEND}`,
        },
      ],
    };
  },
};

function tpcc(mix: string, isContended: boolean): Sweep {
  const title = `The ${mix} mix, ${isContended ? 'one warehouse' : 'a warehouse for each thread'}`;
  const sweep = { title, workload: 'tpcc', series: { ...HTM, ...SI_HTM, ...P8TM }, xs: TPCC_THREADS };
  return overThreads(sweep, { total: 400, fewestEach: 25 }, (threads) => ({
    mix,
    warehouses: isContended ? 1 : threads,
  }));
}

const SMALL_ROWS =
  'Our TPC-C has only numeric columns and no B-trees, so far more of its transactions fit in plain HTM than the half of the updates that the paper reports. The wait, in which short transactions are held up by long ones, is left to cost more than it saves.';

export const siHtmTpcc: Experiment = {
  id: 'si-htm-tpcc',
  title: 'SI-HTM: TPC-C',
  paper,
  method: `The paper's two mixes, on a database of 30 customers a district and 1,000 products. It does not say how it sets contention; we use a warehouse for each thread, or one for all. P8TM is repaired and not tuned. ${MACHINE}`,
  async run(measure) {
    const curves = await measureSweeps(measure, [
      tpcc('standard', false),
      tpcc('standard', true),
      tpcc('read-heavy', false),
      tpcc('read-heavy', true),
    ]);
    const [standard, , readHeavy] = curves;
    return {
      charts: curves.map((each) => each.chart()),
      findings: [
        {
          claim: 'On the standard mix, it is 48% faster than HTM on 8 threads (figure 9).',
          measure: "SI-HTM's throughput over HTM's on 8 threads, at low contention",
          expectation: { kind: 'ratio', published: 1.48, measured: standard.lead('SI-HTM', 'HTM', [8]) },
          caveat: SMALL_ROWS,
        },
        {
          claim: 'On the read-heavy mix, peak throughput is 300% above HTM (figure 10).',
          measure: `${PEAKS}, at low contention`,
          expectation: { kind: 'ratio', published: 4, measured: readHeavy.peakRatio('SI-HTM', 'HTM') },
          caveat: SMALL_ROWS,
        },
        {
          claim: 'It is also 27% above P8TM, which must log its reads (figure 10).',
          measure: "SI-HTM's peak throughput over P8TM's, at low contention",
          expectation: { kind: 'ratio', published: 1.27, measured: readHeavy.peakRatio('SI-HTM', 'P8TM') },
          caveat: 'Most of our updates fit in plain HTM, where P8TM keeps no log.',
        },
      ],
    };
  },
};
