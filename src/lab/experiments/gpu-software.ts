import type { Experiment } from './experiment.js';

export const GPU_SOFTWARE_EXPERIMENTS: readonly Experiment[] = [];
