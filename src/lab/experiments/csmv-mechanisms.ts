// What each of CSMV's mechanisms is worth: section 5.3 of the thesis. No two transfers there conflict.

import { CSMV_PAPER } from '../designs/csmv/options.js';
import {
  BANK,
  commitBreakdown,
  CSMV,
  GPU,
  JVSTM_GPU,
  MACHINE,
  NO_STRIDE_PENALTY,
  tabledStages,
} from './csmv-setting.js';
import type { Settings } from '../options.js';
import type { Experiment } from './experiment.js';
import { type Curves, measureSweep, overWorkloads, type Series, withinATenth } from './sweep.js';

const VARIANTS: Series = {
  ...CSMV,
  noCV: { design: 'csmv', settings: { ablation: 'noCV' } },
  ...JVSTM_GPU,
  onlyCS: { design: 'csmv', settings: { ablation: 'onlyCS' } },
};
const [LEAST_ROOM, MOST_ROOM] = [2, 1024];

const PLACEMENTS = ['sh', 'ts', 'gb'];

const QUICK_LOCK = `Here both are bound by one insertion after another, which is quicker in the scratchpad. ${NO_STRIDE_PENALTY}`;

/** Each thread has `size` accounts of its own, and an entry of the record holds a whole transfer among them. */
function sharded(size: number, audits: number): Settings {
  return {
    ...BANK,
    sharded: true,
    accounts: GPU.threads * size,
    transferAccounts: size,
    writeSetRoom: size,
    audits,
    readSetRoom: MOST_ROOM,
  };
}

function throughputs<X extends number | string>(
  curves: Curves<X>,
  names: readonly string[],
  x: X,
): Record<string, number> {
  return Object.fromEntries(names.map((name) => [name, curves.throughput(name, x)]));
}

export const csmvAblations: Experiment = {
  id: 'csmv-ablations',
  title: 'CSMV: its mechanisms taken away',
  paper: CSMV_PAPER,
  method: `Each thread makes one transfer between two accounts of its own, with room for ${LEAST_ROOM} reads or for ${MOST_ROOM}. ${MACHINE}`,
  async run(measure) {
    const curves = await measureSweep(measure, {
      title: 'Transfers that never conflict',
      workload: 'bank',
      series: VARIANTS,
      x: 'room in a read set',
      xs: [LEAST_ROOM, MOST_ROOM],
      settingsAt: (readSetRoom) => ({ ...sharded(2, 0), readSetRoom }),
    });
    const names = Object.keys(VARIANTS);
    const bars = names.map((name) => [name, curves.at(name, MOST_ROOM)] as const);
    return {
      charts: [
        { ...curves.chart(), kind: 'bars', logX: false },
        commitBreakdown(`Where a commit's time goes, with room for ${MOST_ROOM} reads`, 'design', bars),
      ],
      findings: [
        {
          claim: 'With much room for reads, the order is CSMV, noCV, JVSTM-GPU and onlyCS (figure 5.3).',
          measure: `Throughput with room for ${MOST_ROOM}`,
          expectation: { kind: 'ranking', published: names, measured: throughputs(curves, names, MOST_ROOM) },
          caveat: QUICK_LOCK,
        },
        {
          claim: 'Collaborative validation then makes CSMV up to 9 times as fast as noCV (section 5.3.1).',
          measure: `CSMV's throughput over noCV's, with room for ${MOST_ROOM}`,
          expectation: { kind: 'ratio', published: 9, measured: curves.lead('CSMV', 'noCV', [MOST_ROOM]) },
          caveat: NO_STRIDE_PENALTY,
        },
        {
          claim: 'A server alone is slower than no server (section 5.3.2).',
          measure: `JVSTM-GPU's throughput over onlyCS's, with room for ${MOST_ROOM}`,
          expectation: {
            kind: 'ratio',
            published: null,
            measured: curves.lead('JVSTM-GPU', 'onlyCS', [MOST_ROOM]),
          },
          caveat: QUICK_LOCK,
        },
        {
          claim:
            'With little room, so that loads of read sets coalesce, noCV is up to twice as fast as CSMV (section 5.3.1).',
          measure: `noCV's throughput over CSMV's, with room for ${LEAST_ROOM}`,
          expectation: { kind: 'ratio', published: 2, measured: curves.lead('noCV', 'CSMV', [LEAST_ROOM]) },
          caveat:
            'Both make about as many loads, and collaboration costs only its shuffles and votes here: index arithmetic is free.',
        },
        {
          claim: "The room makes no difference to CSMV's throughput (section 5.3.1).",
          measure: `That with room for ${MOST_ROOM} over that with room for ${LEAST_ROOM}`,
          expectation: withinATenth(
            curves.throughput('CSMV', MOST_ROOM) / curves.throughput('CSMV', LEAST_ROOM),
          ),
          caveat: "The clients' own accesses to their sets coalesce less with more room.",
        },
        {
          claim:
            "Most of CSMV's commit is validation, then the wait for the server, and least insertion (table 5.1).",
          measure:
            "Warps' cycles for each committed update. As in the thesis, validation includes pre-validation, and insertion includes write-back",
          expectation: {
            kind: 'ranking',
            published: ['validation', 'waiting for the server', 'insertion'],
            measured: tabledStages(curves.at('CSMV', MOST_ROOM)),
          },
          caveat:
            'With blocks of 32 threads there are more workers than client warps, so no batch waits for one. Our wait is that for the request and the reply to travel.',
        },
      ],
    };
  },
};

const [ONLY_UPDATES, MEDIUM, LARGE] = [
  '2 accounts, no audits',
  '32 accounts, 99% audits',
  '128 accounts, 99% audits',
];

export const csmvPlacements: Experiment = {
  id: 'csmv-placements',
  title: 'CSMV: where the record is kept',
  paper: CSMV_PAPER,
  method: `Each thread makes one transfer among accounts of its own, or one audit of ${BANK.auditAccounts} accounts, where the thesis's reads 6,000. ${MACHINE}`,
  async run(measure) {
    const series = {
      sh: CSMV.CSMV,
      ts: { design: 'csmv', settings: { recordPlacement: 'ts' } },
      gb: { design: 'csmv', settings: { recordPlacement: 'gb' } },
      ...JVSTM_GPU,
    };
    const cases = {
      [ONLY_UPDATES]: { workload: 'bank', settings: sharded(2, 0) },
      [MEDIUM]: { workload: 'bank', settings: sharded(32, 99) },
      [LARGE]: { workload: 'bank', settings: sharded(128, 99) },
    };
    const curves = await measureSweep(measure, overWorkloads('Transfers of growing size', series, cases));
    const readSets =
      "Most of validation's loads are of read sets, which are in global memory in every placement.";
    const fewUpdates = `The run has only ${curves.at('sh', LARGE).counters.updates} updates, so each has few entries to validate against. ${readSets}`;
    return {
      charts: [curves.chart('sh')],
      findings: [
        {
          claim: 'The more of the record is in the scratchpad, the faster (figure 5.5).',
          measure: `Throughput with ${MEDIUM}`,
          expectation: {
            kind: 'ranking',
            published: PLACEMENTS,
            measured: throughputs(curves, PLACEMENTS, MEDIUM),
          },
          caveat: fewUpdates,
        },
        {
          claim: 'Keeping all of it there is best on any workload that it can run (section 5.3.3).',
          measure: 'The least ratio of the throughput of sh to that of ts or gb, over the three workloads',
          expectation: {
            kind: 'ratio',
            published: null,
            measured: 1 / Math.max(curves.lead('ts', 'sh'), curves.lead('gb', 'sh')),
          },
          caveat: `With 99% audits there are few updates, and so few entries to validate against. ${readSets}`,
        },
        {
          claim:
            'Beyond 64 accounts, JVSTM-GPU is on average 70% faster than CSMV with only its stamps there (section 5.3.2).',
          measure: `JVSTM-GPU's throughput over that of ts, with ${LARGE}`,
          expectation: { kind: 'ratio', published: 1.7, measured: curves.lead('JVSTM-GPU', 'ts', [LARGE]) },
          caveat: fewUpdates,
        },
      ],
    };
  },
};
