import type { Kernel } from '../kernel.js';
import { HISTOGRAM } from './histogram.js';
import { CONVOLUTION, PRODUCT, TRANSPOSE } from './matrices.js';
import { REDUCTION, SCAN, WALSH } from './trees.js';

export const BANK_HASH_KERNELS: readonly Kernel[] = [
  TRANSPOSE,
  CONVOLUTION,
  REDUCTION,
  SCAN,
  WALSH,
  HISTOGRAM,
  PRODUCT,
];
