// PR-STM's evaluation: sections 4.1 and 4.2, without the CPU.

import { prStm } from '../designs/gpu-software/pr-stm.js';
import type { Settings } from '../options.js';
import { geometricMean } from '../statistics.js';
import type { Experiment, Finding } from './experiment.js';
import { measureSweeps, type Series, type Sweep } from './sweep.js';

const PAPER = { threads: 512, accounts: 2_500_000, size: 128 };
const THREADS = 128;
const SIZES = [2, 8, 32, PAPER.size];
const SMALL_SIZES = SIZES.slice(0, -1);
/** A thread has as many transactions as it takes to use so many accounts, and at least one. */
const ACCOUNTS_EACH = 64;
const COVERAGE_SIZE = 32;
const THREADS_SIZE = 16;

const PR = 'PR-STM';
const GPU = 'GPU-STM';
const SERIES: Series = {
  [PR]: { design: 'pr-stm' },
  [GPU]: { design: 'gpu-stm', settings: { stmVariant: 'hierarchical' } },
};

/** Fewer accounts for our fewer threads, so that a transaction is as likely to conflict as in the paper. */
function bank(size: number): Settings {
  return {
    cores: 16,
    blockThreads: 32,
    threads: THREADS,
    accounts: (PAPER.accounts * THREADS) / PAPER.threads,
    transferAccounts: size,
    auditAccounts: size,
    audits: 0,
    transactions: Math.ceil(ACCOUNTS_EACH / size),
  };
}

function sweep(title: string, x: string, xs: readonly number[], settingsAt: Sweep['settingsAt']): Sweep {
  return { title, workload: 'bank', series: SERIES, x, xs, settingsAt };
}

const SIZE = 'accounts in a transaction';
const SWEEPS = [
  sweep('Only updates', SIZE, SIZES, bank),
  sweep('20% read-only', SIZE, SMALL_SIZES, (size) => ({ ...bank(size), audits: 20 })),
  sweep('Lock coverage', 'accounts under a lock', [1, 4, 16], (lockCoverage) => ({
    ...bank(COVERAGE_SIZE),
    lockCoverage,
  })),
  // Conflicts grow with the square of the size.
  sweep('Threads', 'threads', [64, 256, 512, 1024], (threads) => ({
    ...bank(THREADS_SIZE),
    threads,
    accounts: Math.round(PAPER.accounts * (THREADS_SIZE / PAPER.size) ** 2),
    transactions: 1,
  })),
];

const COSTS =
  "Our GPU-STM has its own paper's hashed table of locks and Bloom filter, and its fences cost little here, while PR-STM searches its write set at every access. A lock costs PR-STM two atomics and GPU-STM one.";

export const prStmBank: Experiment = {
  id: 'pr-stm',
  title: 'PR-STM against GPU-STM, on a bank',
  paper: prStm.paper as string,
  method: `Transfers among random accounts, on a GTX 480 with the 16 cores of the paper's GTX 590. PR-STM is repaired, and GPU-STM is hierarchical. There are ${THREADS} threads for the paper's ${PAPER.threads}, and accounts in proportion. Coverage is varied with ${COVERAGE_SIZE} accounts in a transaction, for the paper's ${PAPER.size}. Threads are varied with ${THREADS_SIZE}, in a bank so small that they conflict as ${PAPER.size} would. At ${PAPER.size} accounts the logs of a warp outgrow L1, which costs GPU-STM's scattered searches the most. TinySTM on a CPU is left out.`,
  async run(measure) {
    const curves = await measureSweeps(measure, SWEEPS);
    const [sizes, readOnly, coverage, threads] = curves;
    const coverageGain = (design: string): number =>
      coverage.throughput(design, 16) / coverage.throughput(design, 1);
    const leads = curves.flatMap((each) => each.sweep.xs.map((x) => each.lead(PR, GPU, [x])));
    const lateGain = (design: string): number =>
      threads.throughput(design, 1024) / threads.throughput(design, 512);
    return {
      charts: curves.map((each) => each.chart()),
      findings: [
        {
          claim: 'PR-STM beats GPU-STM in almost all cases (section 5).',
          measure: 'The share of the points of the four sweeps at which it is the faster',
          expectation: {
            kind: 'range',
            published: [0.8, 1],
            isOurReading: true,
            measured: leads.filter((lead) => lead > 1).length / leads.length,
          },
          caveat: COSTS,
        },
        ...[32, PAPER.size].map((size): Finding => ({
          claim: `It does so with ${size} accounts in a transaction, perhaps since it sorts nothing (figure 2c).`,
          measure: "PR-STM's throughput over GPU-STM's",
          expectation: { kind: 'ratio', published: null, measured: sizes.lead(PR, GPU, [size]) },
          caveat: COSTS,
        })),
        {
          claim: "As transactions grow, GPU-STM's throughput drops the more sharply (figure 2a).",
          measure: `PR-STM's lead with ${PAPER.size} accounts over its lead with 2`,
          expectation: {
            kind: 'ratio',
            published: null,
            measured: sizes.lead(PR, GPU, [PAPER.size]) / sizes.lead(PR, GPU, [2]),
          },
          caveat: COSTS,
        },
        {
          claim: 'With 20% read-only, throughput is only slightly better (figure 2b).',
          measure: "PR-STM's throughput with them over that without, as a mean over the sizes",
          expectation: {
            kind: 'range',
            published: [1, 1.25],
            isOurReading: true,
            measured: geometricMean(
              SMALL_SIZES.map((size) => readOnly.throughput(PR, size) / sizes.throughput(PR, size)),
            ),
          },
          caveat:
            'Our readers are spread over all the warps, and a warp runs its readers and its writers one after the other. The paper does not say where its readers are.',
        },
        {
          claim: 'Both get faster as a lock covers more accounts (figure 3a).',
          measure: 'The lesser of their gains from 1 account under a lock to 16',
          expectation: {
            kind: 'ratio',
            published: null,
            measured: Math.min(coverageGain(PR), coverageGain(GPU)),
          },
          caveat:
            "Our transfers pick accounts at random, so a wider lock adds false conflicts and hardly ever saves a lock. The paper credits fewer lock queries, which suggests that a transaction's accounts are neighbours.",
        },
        {
          claim: 'Throughput rises up to about 256 threads (figure 3c).',
          measure: "PR-STM's throughput on 256 threads over that on 64",
          expectation: {
            kind: 'ratio',
            published: null,
            measured: threads.throughput(PR, 256) / threads.throughput(PR, 64),
          },
          caveat: 'Each thread runs one transaction, so the thread that aborts most sets the time.',
        },
        {
          claim: 'Then conflicts make it fall markedly (figure 3c).',
          measure: "PR-STM's throughput on 256 threads over that on 512",
          expectation: {
            kind: 'ratio',
            published: null,
            measured: threads.throughput(PR, 256) / threads.throughput(PR, 512),
          },
          caveat:
            'The paper runs for a fixed time, so every thread contends throughout. Ours end after one transaction, and contention dies away.',
        },
        {
          claim: 'With yet more threads PR-STM improves again, while GPU-STM levels out (figure 3c).',
          measure: "PR-STM's gain from 512 threads to 1,024, over GPU-STM's if that gains too",
          expectation: {
            kind: 'ratio',
            published: null,
            measured: lateGain(PR) / Math.max(lateGain(GPU), 1),
          },
          caveat:
            'A PR-STM commit that meets a lock aborts and runs its body again, while GPU-STM waits for the lock, and aborts only if a value has changed.',
        },
      ],
    };
  },
};
