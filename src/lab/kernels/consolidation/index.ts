import type { Kernel } from '../kernel.js';

export const CONSOLIDATION_KERNELS: readonly Kernel[] = [];
