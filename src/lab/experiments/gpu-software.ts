import type { Experiment } from './experiment.js';
import { gpuStmVariants } from './gpu-stm.js';
import { prStmBank } from './pr-stm.js';

export const GPU_SOFTWARE_EXPERIMENTS: readonly Experiment[] = [gpuStmVariants, prStmBank];
