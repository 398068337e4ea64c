import type { Experiment } from './experiment.js';

export const GPU_SI_EXPERIMENTS: readonly Experiment[] = [];
