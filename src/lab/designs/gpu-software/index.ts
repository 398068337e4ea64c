import type { Design } from '../../run/design.js';
import { gpuStm } from './gpu-stm.js';
import { prStm } from './pr-stm.js';

export const GPU_SOFTWARE_DESIGNS: readonly Design[] = [gpuStm, prStm];
