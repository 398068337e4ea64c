import type { Kernel } from '../kernel.js';
import { CHECKSUMS } from './checksums.js';
import { MATRIX_CHAIN } from './matrix-chain.js';
import { RANDOM_WALKS } from './random-walks.js';
import { RECORD_HASH } from './record-hash.js';
import { ROW_FILTER } from './row-filter.js';

export const SCHEDULING_KERNELS: readonly Kernel[] = [
  RANDOM_WALKS,
  ROW_FILTER,
  RECORD_HASH,
  MATRIX_CHAIN,
  CHECKSUMS,
];
