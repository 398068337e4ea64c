import { TINY_LOCK_KERNELS } from './tiny-lock/index.js';
import { BANK_HASH_KERNELS } from './banks/index.js';
import { CONSOLIDATION_KERNELS } from './consolidation/index.js';
import { SCHEDULING_KERNELS } from './scheduling/index.js';
import { RELAXATION_KERNELS } from './relaxation/index.js';
import type { Kernel } from './kernel.js';

export const KERNELS: readonly Kernel[] = [
  ...TINY_LOCK_KERNELS,
  ...BANK_HASH_KERNELS,
  ...CONSOLIDATION_KERNELS,
  ...SCHEDULING_KERNELS,
  ...RELAXATION_KERNELS,
];
