// What CSMV's experiments have in common: the machine, the designs, and the breakdown of a commit's time.

import type { Phase } from '../designs/csmv/phases.js';
import type { Chart, Measurement } from './experiment.js';
import type { Series } from './sweep.js';

const CLIENT_CORES = 27;
const BLOCK_THREADS = 32;

export const GPU = { gpu: 'gtx1080ti', blockThreads: BLOCK_THREADS, threads: CLIENT_CORES * BLOCK_THREADS };

export const MACHINE =
  `The GTX 1080 Ti runs ${CLIENT_CORES} blocks of ${BLOCK_THREADS} threads, and CSMV's server has the last core. ` +
  'Its rivals leave that core idle, where the thesis gives them a block on it. ' +
  'The thesis has blocks of 64, which take four times as long to simulate.';

/** Half the thesis's accounts, for half its threads. The audits are those of its section 5.3. */
export const BANK = { ...GPU, accounts: 3000, auditAccounts: 100, transactions: 1 };

export const CSMV: Series = { CSMV: { design: 'csmv' } };
export const JVSTM_GPU: Series = { 'JVSTM-GPU': { design: 'jvstm-gpu' } };

export const NO_STRIDE_PENALTY =
  "On the thesis's GPU, read sets that lie 4 KiB apart make JVSTM-GPU over ten times slower than those 128 bytes apart " +
  '(table 5.1). In our memory system both cost one request for each lane: it has no address translation and no DRAM banks.';

/** Warps' cycles in each stage, for each update that committed. */
export function commitStages({ counters }: Measurement): Record<string, number> {
  const cyclesIn = (...phases: Phase[]): number =>
    phases.reduce((sum, phase) => sum + (counters[`phase.${phase}`] ?? 0), 0) / counters.updates;
  // Without pre-validation there are no batches, and the server, if there is one, does the whole commit.
  const atServer: Phase[] =
    cyclesIn('pre-validation') > 0
      ? ['validation', 'insertion']
      : ['validation', 'insertion', 'write-back', 'clock'];
  return {
    'pre-validation': cyclesIn('pre-validation'),
    'waiting for the server': Math.max(cyclesIn('await-reply') - cyclesIn(...atServer), 0),
    validation: cyclesIn('validation'),
    insertion: cyclesIn('insertion'),
    'write-back': cyclesIn('write-back'),
    'waiting for the clock': cyclesIn('clock'),
  };
}

/** The stages of the thesis's tables, which count pre-validation as validation, and write-back as insertion (section 5.3). */
export function tabledStages(run: Measurement): Record<string, number> {
  const stages = commitStages(run);
  return {
    validation: stages['pre-validation'] + stages.validation,
    'waiting for the server': stages['waiting for the server'],
    insertion: stages.insertion + stages['write-back'],
  };
}

/** `runs` are by the name of each one's bar. */
export function commitBreakdown(
  title: string,
  x: string,
  runs: readonly (readonly [string, Measurement])[],
): Chart {
  const points = runs.flatMap(([name, run]) =>
    Object.entries(commitStages(run)).map(([series, y]) => ({ series, x: name, y })),
  );
  return { title, kind: 'stacks', x, y: "warps' cycles for each committed update", points };
}
