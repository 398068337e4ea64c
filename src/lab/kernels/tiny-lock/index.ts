import type { Kernel } from '../kernel.js';
import { chain } from './chain.js';
import { mutex } from './mutex.js';
import { wavefront } from './wavefront.js';

export const TINY_LOCK_KERNELS: readonly Kernel[] = [chain, wavefront, mutex];
