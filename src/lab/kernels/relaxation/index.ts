import type { Kernel } from '../kernel.js';

export const RELAXATION_KERNELS: readonly Kernel[] = [];
