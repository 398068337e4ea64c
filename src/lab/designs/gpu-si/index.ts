import type { Design } from '../../run/design.js';
import { gpuSi } from './gpu-si.js';

export const GPU_SI_DESIGNS: readonly Design[] = [gpuSi];
