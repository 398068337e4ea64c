import type { Design } from '../run/design.js';
import { ACCEPTANCE_DESIGNS } from './acceptance/index.js';
import { CSMV_DESIGNS } from './csmv/index.js';
import { GPU_SI_DESIGNS } from './gpu-si/index.js';
import { GPU_SOFTWARE_DESIGNS } from './gpu-software/index.js';
import { KILO_DESIGNS } from './kilo/index.js';
import { LOCAL_TM_DESIGNS } from './local-tm/index.js';
import { MULTI_VERSION_DESIGNS } from './multi-version/index.js';
import { POWER8_DESIGNS } from './power8/index.js';
import { SI_TM_BASELINES, SI_TM_DESIGNS } from './si-tm/index.js';
import { SIMT_BASELINES_DESIGNS } from './simt-baselines/index.js';
import { SYNC_SERVER_DESIGNS } from './sync-server/index.js';

export const DESIGNS: readonly Design[] = [
  ...MULTI_VERSION_DESIGNS,
  ...ACCEPTANCE_DESIGNS,
  ...SI_TM_DESIGNS,
  ...POWER8_DESIGNS,
  ...KILO_DESIGNS,
  ...GPU_SI_DESIGNS,
  ...LOCAL_TM_DESIGNS,
  ...GPU_SOFTWARE_DESIGNS,
  ...CSMV_DESIGNS,
  ...SYNC_SERVER_DESIGNS,
  ...SIMT_BASELINES_DESIGNS,
];

/** Rivals that exist for the sake of an experiment. They run by their ids, but are no part of `all`. */
export const BASELINES: readonly Design[] = SI_TM_BASELINES;
