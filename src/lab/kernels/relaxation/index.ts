import type { Kernel } from '../kernel.js';
import { poisson } from './poisson.js';

export const RELAXATION_KERNELS: readonly Kernel[] = [poisson];
