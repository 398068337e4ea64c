import type { Kernel } from '../kernel.js';

export const BANK_HASH_KERNELS: readonly Kernel[] = [];
