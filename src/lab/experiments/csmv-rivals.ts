// CSMV against JVSTM-GPU and PR-STM: section 5.4 of the thesis.

import { CSMV_PAPER } from '../designs/csmv/options.js';
import { BANK, commitBreakdown, CSMV, GPU, JVSTM_GPU, MACHINE, NO_STRIDE_PENALTY } from './csmv-setting.js';
import type { Experiment, Measurement } from './experiment.js';
import { measureSweep, measureSweeps, type Series, type Sweep } from './sweep.js';

const PR_STM: Series = { 'PR-STM': { design: 'pr-stm' } };
const SHARES = [1, 25, 50, 75, 90, 99];
/** Audits of the whole bank cost too much to simulate at higher shares. */
const LOW_SHARES = [1, 10];
/** A thread's requests, by ways. Long ones cost more to simulate. */
const REQUESTS: Readonly<Record<number, number>> = { 4: 16, 32: 4, 256: 2 };
/** A PUT writes four words. */
const PUT_ROOM = { writeSetRoom: 4 };

const LINEAR_PR_STM =
  "Our PR-STM does a fixed amount of work for each read of a read-only transaction. The time of the thesis's grows about as the square of the reads (table 5.7).";

const commitTime = ({ counters }: Measurement): number => counters.commitCycles / counters.commitCalls;

function bank(title: string, xs: readonly number[], auditAccounts: number): Sweep {
  const series = { ...CSMV, ...JVSTM_GPU, ...PR_STM };
  const settingsAt: Sweep['settingsAt'] = (audits) => ({ ...BANK, auditAccounts, audits });
  return { title, workload: 'bank', series, x: 'read-only transactions, %', xs, settingsAt };
}

export const csmvBank: Experiment = {
  id: 'csmv-bank',
  title: 'CSMV: shares of read-only transactions',
  paper: CSMV_PAPER,
  method: `Each thread makes one transfer or one audit, among ${BANK.accounts} accounts. An audit reads ${BANK.auditAccounts} of them, where the thesis's reads all of 6,000. At the lowest shares we also run audits of all. ${MACHINE}`,
  async run(measure) {
    const [curves, wholeBank] = await measureSweeps(measure, [
      bank(`Audits of ${BANK.auditAccounts} accounts`, SHARES, BANK.auditAccounts),
      bank('Audits of the whole bank', LOW_SHARES, 0),
    ]);
    const leads = SHARES.flatMap((share) =>
      ['JVSTM-GPU', 'PR-STM'].map((rival) => curves.lead('CSMV', rival, [share])),
    );
    const [csmv, jvstm] = [curves.at('CSMV', 1), curves.at('JVSTM-GPU', 1)];
    const bars = ['CSMV', 'JVSTM-GPU'].flatMap((name) =>
      [1, 50, 90].map((share) => [`${name}, ${share}%`, curves.at(name, share)] as const),
    );
    const shortAudits = `Our audits are a sixtieth as long. ${LINEAR_PR_STM}`;
    return {
      charts: [
        { ...curves.chart(), logX: false, logY: true },
        {
          ...curves.chartOf(
            'attempts that abort, %',
            ({ aborts, commits }) => (100 * aborts) / (aborts + commits),
          ),
          logX: false,
        },
        { ...wholeBank.chart(), kind: 'bars', logX: false },
        commitBreakdown("Where a commit's time goes", 'design, and share of read-only transactions', bars),
      ],
      findings: [
        {
          claim: 'With 1% read-only transactions, CSMV is about 20 times as fast as JVSTM-GPU (figure 5.7).',
          measure: "CSMV's throughput over JVSTM-GPU's at 1%",
          expectation: { kind: 'ratio', published: 20, measured: curves.lead('CSMV', 'JVSTM-GPU', [1]) },
          caveat: NO_STRIDE_PENALTY,
        },
        {
          claim: 'Its lead over JVSTM-GPU is largest when most transactions are updates (section 5.4).',
          measure: 'That lead at 1% over the lead at 99%',
          expectation: {
            kind: 'ratio',
            published: null,
            measured: curves.lead('CSMV', 'JVSTM-GPU', [1]) / curves.lead('CSMV', 'JVSTM-GPU', [99]),
          },
          caveat: NO_STRIDE_PENALTY,
        },
        {
          claim: 'With 99%, it is about 1,000 times as fast as PR-STM (figure 5.7).',
          measure: "CSMV's throughput over PR-STM's at 99%",
          expectation: { kind: 'ratio', published: 1000, measured: curves.lead('CSMV', 'PR-STM', [99]) },
          caveat: shortAudits,
        },
        {
          claim: 'It is the fastest of the three at every share (figure 5.7).',
          measure: "The least ratio of CSMV's throughput to a rival's",
          expectation: { kind: 'ratio', published: null, measured: Math.min(...leads) },
          caveat: `PR-STM commits disjoint transfers in parallel, with no record to validate against. ${shortAudits} With audits of the whole bank, CSMV's throughput at 1% is ${wholeBank.lead('CSMV', 'PR-STM', [1]).toFixed(1)} times PR-STM's.`,
        },
        {
          claim: 'With 10%, a transaction takes 158 times as long on PR-STM (table 5.5).',
          measure: "CSMV's throughput over PR-STM's at 10%, with audits of the whole bank",
          expectation: { kind: 'ratio', published: 158, measured: wholeBank.lead('CSMV', 'PR-STM', [10]) },
          caveat: `Each thread has one transaction, so the transfers soon end and leave the audits in peace. ${LINEAR_PR_STM}`,
        },
        {
          claim: "At 1%, JVSTM-GPU's commit takes 23 times as long as CSMV's (table 5.6).",
          measure: "The ratio of an update's mean times in commit",
          expectation: { kind: 'ratio', published: 23, measured: commitTime(jvstm) / commitTime(csmv) },
          caveat: NO_STRIDE_PENALTY,
        },
        {
          claim: "Almost 45% of that time, JVSTM-GPU's lanes are blocked by divergence (table 5.6).",
          measure: 'The share of it in which a lane has its outcome, and stands by for the rest of its warp',
          expectation: {
            kind: 'ratio',
            published: 0.45,
            measured: jvstm.counters.standByCycles / jvstm.counters.commitCycles,
          },
          caveat:
            "The thesis's figure is all the time outside validation and insertion. Ours leaves out the wait for the clock.",
        },
      ],
    };
  },
};

export const csmvMemcached: Experiment = {
  id: 'csmv-memcached',
  title: "CSMV: a cache's associativity",
  paper: CSMV_PAPER,
  method: `Each thread makes from ${REQUESTS[4]} requests down to ${REQUESTS[256]}, as the sets grow. 99.8% are GETs. The cache has 4,096 items, where the thesis's has a million. ${MACHINE}`,
  async run(measure) {
    const curves = await measureSweep(measure, {
      title: 'MemcachedGPU',
      workload: 'memcached',
      series: {
        CSMV: { design: 'csmv', settings: PUT_ROOM },
        'JVSTM-GPU': { design: 'jvstm-gpu', settings: PUT_ROOM },
        ...PR_STM,
      },
      x: 'ways',
      xs: Object.keys(REQUESTS).map(Number),
      settingsAt: (ways) => ({ ...GPU, slots: 4096, transactions: REQUESTS[ways], ways }),
    });
    const fewPuts = (ways: number): string =>
      `The two differ only in how a PUT commits, and the run has ${curves.at('CSMV', ways).counters.updates} of those, so JVSTM-GPU has next to nothing to validate against.`;
    return {
      charts: [{ ...curves.chart(), logY: true }],
      findings: [
        {
          claim: 'With 4 ways, PR-STM is about 60% faster than CSMV (figure 5.8).',
          measure: "PR-STM's throughput over CSMV's",
          expectation: { kind: 'ratio', published: 1.6, measured: curves.lead('PR-STM', 'CSMV', [4]) },
          caveat: 'A run is short, so its time is that of the few warps that have a PUT.',
        },
        {
          claim: 'With 256 ways, CSMV is about 15 times as fast as PR-STM (figure 5.8).',
          measure: "CSMV's throughput over PR-STM's",
          expectation: { kind: 'ratio', published: 15, measured: curves.lead('CSMV', 'PR-STM', [256]) },
          caveat: LINEAR_PR_STM,
        },
        {
          claim: 'With 4 ways, it is about 50 times as fast as JVSTM-GPU (figure 5.8).',
          measure: "CSMV's throughput over JVSTM-GPU's",
          expectation: { kind: 'ratio', published: 50, measured: curves.lead('CSMV', 'JVSTM-GPU', [4]) },
          caveat: fewPuts(4),
        },
        {
          claim: 'With 256 ways, it is about twice as fast (figure 5.8).',
          measure: "CSMV's throughput over JVSTM-GPU's",
          expectation: { kind: 'ratio', published: 2, measured: curves.lead('CSMV', 'JVSTM-GPU', [256]) },
          caveat: fewPuts(256),
        },
      ],
    };
  },
};
