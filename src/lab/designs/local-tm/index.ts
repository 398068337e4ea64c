import type { Design } from '../../run/design.js';
import { localTm } from './local-tm.js';

export const LOCAL_TM_DESIGNS: readonly Design[] = [localTm];
