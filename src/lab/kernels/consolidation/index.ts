import type { Kernel } from '../kernel.js';
import { DOT } from './dot.js';
import { MATVEC, POLYNOMIAL } from './independent.js';
import { SEARCH } from './search.js';
import { consolidated } from './stages.js';
import { STENCIL } from './stencil.js';
import { TRANSPOSE } from './transpose.js';

export const CONSOLIDATION_KERNELS: readonly Kernel[] = [
  STENCIL,
  DOT,
  TRANSPOSE,
  SEARCH,
  POLYNOMIAL,
  MATVEC,
].map(consolidated);
