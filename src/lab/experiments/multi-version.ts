// PermiSTM's claims. They are theorems and remarks: the paper measures nothing.

import { designNamed, workloadNamed } from '../catalogue.js';
import { type History, type HistoryTransaction, INITIAL } from '../history/history.js';
import { simulate } from '../run/simulate.js';
import { type Experiment, type Measure, type Outcome, throughput } from './experiment.js';
import { measureSweep, seriesOf } from './sweep.js';

const DESIGNS = seriesOf('permistm', 'jvstm');
const READS = [10, 100, 1000, 10_000];
const THREADS = [1, 2, 4, 8, 16, 32];
const SCANS = [0, 5, 20, 50];
const THROUGHPUT = 'Commits in a million cycles';

const last = <T>(list: readonly T[]): T => list[list.length - 1];

/** The aborted attempts that wrote nothing, and those of which no read had been overwritten when they ended. */
export function sortAborts({ transactions }: History): { all: number; readOnly: number; needless: number } {
  const keyOf = (item: number | string, version: number): string => `${item}:${version}`;
  const newest = new Map<number | string, number>();
  const overwrittenAt = new Map<string, number>();
  const committed = transactions.filter(({ status }) => status === 'committed');
  for (const { accesses, order = 0 } of committed.sort((a, b) => (a.order ?? 0) - (b.order ?? 0))) {
    const lastWrites = new Map(
      accesses.filter(({ kind }) => kind === 'write').map((each) => [each.item, each.version]),
    );
    for (const [item, version] of lastWrites) {
      overwrittenAt.set(keyOf(item, newest.get(item) ?? INITIAL), order);
      newest.set(item, version);
    }
  }
  const isStale = ({ accesses, end = Infinity }: HistoryTransaction): boolean =>
    accesses.some(
      ({ kind, item, version }) =>
        kind === 'read' && (overwrittenAt.get(keyOf(item, version)) ?? Infinity) < end,
    );
  const aborted = transactions.filter(({ status }) => status === 'aborted');
  return {
    all: aborted.length,
    readOnly: aborted.filter(({ accesses }) => accesses.every(({ kind }) => kind === 'read')).length,
    needless: aborted.filter((each) => !isStale(each)).length,
  };
}

/** These two claims are about each attempt, so they need a history, which `measure` does not return. */
function permissiveness(): Outcome {
  const settings = { threads: 16, accounts: 32, audits: 20, transactions: 100 };
  const { history, commits } = simulate(designNamed('permistm'), workloadNamed('bank'), { settings });
  const { all, readOnly, needless } = sortAborts(history);
  const among = `among the ${all} aborts and ${commits} commits of 16 threads on 32 accounts`;
  const caveat = 'The paper proves this, so any such abort is a fault in our implementation.';
  return {
    findings: [
      {
        claim: 'A read-only transaction never aborts (theorem 5).',
        measure: `Aborts of read-only transactions, ${among}`,
        expectation: { kind: 'range', published: [0, 0], measured: readOnly },
        caveat,
      },
      {
        claim: 'An update aborts only if a committed transaction has overwritten what it read (lemma 3).',
        measure: `Aborts with no overwritten read, ${among}`,
        expectation: { kind: 'range', published: [0, 0], measured: needless },
        caveat,
      },
    ],
    charts: [],
  };
}

async function readCost(measure: Measure): Promise<Outcome> {
  const curves = await measureSweep(measure, {
    title: 'A read-only transaction, alone: PermiSTM pays two atomic updates for each read',
    workload: 'array',
    series: DESIGNS,
    x: 'Items read',
    xs: READS,
    settingsAt: (entries) => ({ threads: 1, entries, scans: 100, transactions: 10 }),
  });
  const perRead = READS.map((reads) => {
    const { operations, commits } = curves.at('permistm', reads);
    return operations / commits / reads;
  });
  return {
    findings: [
      {
        claim: 'A read-only transaction of k items costs O(k), with no validation (section 7).',
        measure: `Operations for each read in a transaction of ${last(READS)} reads, over those in one of ${READS[0]}`,
        expectation: {
          kind: 'range',
          published: [0, 1],
          isOurReading: true,
          measured: last(perRead) / perRead[0],
        },
        caveat: 'The paper gives only the order of growth, which we take to mean that this does not rise.',
      },
    ],
    charts: [{ ...curves.chartOf('Cycles', ({ cycles, commits }) => cycles / commits), logY: true }],
  };
}

async function disjointScaling(measure: Measure): Promise<Outcome> {
  const curves = await measureSweep(measure, {
    title: 'Transfers among 32,768 accounts',
    workload: 'bank',
    series: DESIGNS,
    x: 'Threads',
    xs: THREADS,
    settingsAt: (threads) => ({ threads, accounts: 32_768, padded: true, audits: 0, transactions: 100 }),
  });
  const speedUp = (design: string): number =>
    curves.throughput(design, last(THREADS)) / curves.throughput(design, 1);
  return {
    findings: [
      {
        claim:
          'With no global clock or lock, transactions on disjoint data do not contend (sections 4.2 and 5.1).',
        measure: `PermiSTM's speed-up from 1 to ${last(THREADS)} threads, over JVSTM's`,
        expectation: { kind: 'ratio', published: null, measured: speedUp('permistm') / speedUp('jvstm') },
        caveat: 'The transfers are between random accounts, and so nearly always disjoint, but not always.',
      },
    ],
    charts: [curves.chartOf(THROUGHPUT, throughput)],
  };
}

async function heldUpWriters(measure: Measure): Promise<Outcome> {
  const curves = await measureSweep(measure, {
    title: 'Scans among updates, on 16 threads and 256 entries',
    workload: 'array',
    series: DESIGNS,
    x: 'Scans (%)',
    xs: SCANS,
    settingsAt: (scans) => ({ threads: 16, entries: 256, scans, transactions: 60 }),
  });
  const waits = (scans: number): number => curves.at('permistm', scans).counters.waitsForReaders ?? 0;
  return {
    findings: [
      {
        claim: 'The price is that writers wait for readers, and may starve (section 4.3).',
        measure: `Waits for readers when ${SCANS[2]}% of the transactions are scans, over those when all are updates`,
        expectation: { kind: 'ratio', published: null, measured: waits(SCANS[2]) / waits(0) },
        caveat: 'A thread that waits starts no more scans, so in this workload the readers always run out.',
      },
    ],
    charts: [{ ...curves.chartOf(THROUGHPUT, throughput), logX: false, logY: true }],
  };
}

const permistm: Experiment = {
  id: 'permistm',
  title: 'PermiSTM: readers that never abort, with one version',
  paper: 'Attiya and Hillel, A Single-Version STM that is Multi-Version Permissive, 2011',
  method:
    'The paper has proofs and no measurements, so the workloads and their sizes are ours. PermiSTM is in its ' +
    'compare-and-swap form. It is compared with JVSTM, which keeps old versions and has a global commit lock. ' +
    'Both run on the default machine of 32 cores.',
  async run(measure) {
    const measured = await Promise.all(
      [readCost, disjointScaling, heldUpWriters].map((part) => part(measure)),
    );
    const parts = [permissiveness(), ...measured];
    return {
      findings: parts.flatMap(({ findings }) => findings),
      charts: parts.flatMap(({ charts }) => charts),
    };
  },
};

export const MULTI_VERSION_EXPERIMENTS: readonly Experiment[] = [permistm];
