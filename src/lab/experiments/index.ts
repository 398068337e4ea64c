import type { MachineId } from '../machine/machine.js';
import { ACCEPTANCE_EXPERIMENTS } from './acceptance.js';
import { CSMV_EXPERIMENTS } from './csmv.js';
import { EARLY_ABORT_EXPERIMENT } from './early-abort.js';
import type { Experiment } from './experiment.js';
import { GPU_SI_EXPERIMENTS } from './gpu-si.js';
import { GPU_SOFTWARE_EXPERIMENTS } from './gpu-software.js';
import { KILO_EXPERIMENT } from './kilo.js';
import { LOCAL_TM_EXPERIMENTS } from './local-tm.js';
import { MATRIX_EXPERIMENT } from './matrix.js';
import { MULTI_VERSION_EXPERIMENTS } from './multi-version.js';
import { POWER8_EXPERIMENTS } from './power8.js';
import { SI_TM_EXPERIMENTS } from './si-tm.js';
import { SYNC_SERVER_EXPERIMENTS } from './sync-server.js';
import { TINY_LOCK_EXPERIMENTS } from './tiny-lock.js';
import { BANK_HASH_EXPERIMENTS } from './banks.js';
import { CONSOLIDATION_EXPERIMENTS } from './consolidation.js';
import { SCHEDULING_EXPERIMENTS } from './scheduling.js';
import { RELAXATION_EXPERIMENTS } from './relaxation.js';
import { WARPTM_EXPERIMENT } from './warptm.js';

function on(machine: MachineId, experiments: readonly Experiment[]): Experiment[] {
  return experiments.map((experiment) => ({ machine, ...experiment }));
}

export const EXPERIMENTS: readonly Experiment[] = [
  ...on('cpu', [
    ...MULTI_VERSION_EXPERIMENTS,
    ...ACCEPTANCE_EXPERIMENTS,
    ...SI_TM_EXPERIMENTS,
    ...POWER8_EXPERIMENTS,
  ]),
  ...on('simt', [
    KILO_EXPERIMENT,
    WARPTM_EXPERIMENT,
    EARLY_ABORT_EXPERIMENT,
    ...GPU_SI_EXPERIMENTS,
    ...LOCAL_TM_EXPERIMENTS,
    ...GPU_SOFTWARE_EXPERIMENTS,
    ...CSMV_EXPERIMENTS,
    ...SYNC_SERVER_EXPERIMENTS,
    ...TINY_LOCK_EXPERIMENTS,
    ...BANK_HASH_EXPERIMENTS,
    ...CONSOLIDATION_EXPERIMENTS,
    ...SCHEDULING_EXPERIMENTS,
    ...RELAXATION_EXPERIMENTS,
    MATRIX_EXPERIMENT,
  ]),
];
