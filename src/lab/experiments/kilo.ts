// Kilo TM against one lock, fine locks and the ideal.

import { attemptsPerCommit, type Experiment, type Finding } from './experiment.js';
import {
  type Cases,
  type Curves,
  meanRatio,
  measureSweep,
  overWorkloads,
  type Series,
  withinATenth,
} from './sweep.js';

const CASES: Cases = {
  'HT-H': { workload: 'hashtable', settings: { contention: 'high' } },
  'HT-L': { workload: 'hashtable', settings: { contention: 'medium' } },
  ATM: { workload: 'atm', settings: { accounts: 1_000_000 } },
  CL: { workload: 'cloth' },
  BH: { workload: 'octree', settings: { threads: 768 } },
};

const COMMON = { gpu: 'fx5800', threads: 5760, blockThreads: 192, transactions: 1 };

const KILO = { 'Kilo TM': { design: 'kilo' } };

const RIVALS: Series = {
  'one lock': { design: 'global-lock' },
  'fine locks': { design: 'fine-locks' },
  ideal: { design: 'ideal' },
  ...KILO,
  'Kilo TM, no cap': { design: 'kilo', settings: { txWarps: 0 } },
};

const HISTORIES: Series = {
  ...KILO,
  perfect: { design: 'kilo', settings: { lastWriters: 'perfect' } },
  '512 B': { design: 'kilo', settings: { lastWriters: '512B' } },
  signatures: { design: 'kilo', settings: { lastWriters: 'signatures' } },
};

const FEWER_THREADS =
  "We run at most a quarter of the paper's transactions, far fewer on the octree, and two of its seven workloads are missing. So a cap holds fewer back, and there is less for parallelism to gain.";

const CHEAP_SPINS =
  'Our locks spin without traffic, and only the arithmetic that a workload counts takes time.';

function rivalFindings(curves: Curves<string>): Finding[] {
  return [
    {
      claim: 'Kilo TM is 128 times as fast as running transactions one at a time (Figure 8).',
      ...meanRatio(curves, ['Kilo TM', 'one lock'], 128),
      caveat: FEWER_THREADS,
    },
    {
      claim: 'An ideal transactional memory is 279 times as fast as that (Figure 2).',
      ...meanRatio(curves, ['ideal', 'one lock'], 279),
      caveat: FEWER_THREADS,
    },
    {
      claim: 'The ideal is 24% faster than fine locks (Figure 2).',
      ...meanRatio(curves, ['ideal', 'fine locks'], 1.24),
      caveat:
        "Our fine locks take all their locks before the body and fence after it, and the ideal's commit is free.",
    },
    {
      claim: 'Kilo TM has 59% of the speed of fine locks (Figure 6).',
      ...meanRatio(curves, ['Kilo TM', 'fine locks'], 0.59),
      caveat: `${FEWER_THREADS} ${CHEAP_SPINS}`,
    },
    {
      claim: 'It has 52% of the speed of the ideal (Figure 6).',
      ...meanRatio(curves, ['Kilo TM', 'ideal'], 0.52),
      caveat: FEWER_THREADS,
    },
    {
      claim: 'With no cap on warps it is 4.1 times slower than the ideal (section 6.1).',
      ...meanRatio(curves, ['ideal', 'Kilo TM, no cap'], 4.1),
      caveat: FEWER_THREADS,
    },
    {
      claim: 'A cap of two warps a core makes HT-H, CL and BH 2 to 3 times as fast (section 6.1).',
      measure: 'Throughput with the cap over that with none, as a geometric mean over the three',
      expectation: {
        kind: 'range',
        published: [2, 3],
        measured: curves.meanLead('Kilo TM', 'Kilo TM, no cap', ['HT-H', 'CL', 'BH']),
      },
      caveat: FEWER_THREADS,
    },
  ];
}

function historyFindings(curves: Curves<string>): Finding[] {
  return [
    {
      claim: 'A last-writer history of 5 kB does almost as well as a perfect one (section 6.3.2).',
      measure: 'Throughput with it over that with a perfect one, as a geometric mean over the workloads',
      expectation: withinATenth(curves.meanLead('Kilo TM', 'perfect')),
      caveat: 'The paper does not give its hash functions.',
    },
    {
      claim: 'With one of 512 bytes a run takes 36% longer (section 6.3.2).',
      ...meanRatio(curves, ['Kilo TM', '512 B'], 1.36),
      caveat: `${FEWER_THREADS} The paper does not give its hash functions.`,
    },
    {
      claim: 'A signature for each transaction makes it 4.3 times slower (section 6.3.2).',
      ...meanRatio(curves, ['Kilo TM', 'signatures'], 4.3),
      caveat:
        "A transaction has only a few words at each unit, so our signatures of 512 bits almost never give a false hazard. The paper's also hold reads, and it blames their cost on false writers that are close by in the pipeline.",
    },
  ];
}

export const KILO_EXPERIMENT: Experiment = {
  id: 'kilo',
  title: 'Kilo TM against one lock, fine locks and the ideal',
  paper: 'Fung, Singh, Brownsword and Aamodt, "Hardware Transactional Memory for GPU Architectures" (2011)',
  method:
    "The paper's Quadro FX 5800, with 5,760 threads of one transaction each, in place of 23,040 or more. The octree has 768 bodies in place of 30,000. CudaCuts and Apriori are left out.",
  async run(measure) {
    const [rivals, histories] = await Promise.all([
      measureSweep(measure, overWorkloads('Speed against one lock', RIVALS, CASES, COMMON)),
      measureSweep(measure, overWorkloads('Ways to find hazards', HISTORIES, CASES, COMMON)),
    ]);
    const aborts = rivals.chartOf('attempts for each commit', attemptsPerCommit);
    return {
      findings: [...rivalFindings(rivals), ...historyFindings(histories)],
      charts: [
        { ...rivals.chart('one lock'), logY: true },
        { ...aborts, title: 'Attempts' },
        histories.chart('perfect'),
      ],
    };
  },
};
