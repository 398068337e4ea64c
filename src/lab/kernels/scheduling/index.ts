import type { Kernel } from '../kernel.js';

export const SCHEDULING_KERNELS: readonly Kernel[] = [];
