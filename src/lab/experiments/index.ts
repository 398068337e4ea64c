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
    MATRIX_EXPERIMENT,
  ]),
];
