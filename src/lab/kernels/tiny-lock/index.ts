import type { Kernel } from '../kernel.js';

export const TINY_LOCK_KERNELS: readonly Kernel[] = [];
