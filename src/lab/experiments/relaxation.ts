import type { Experiment } from './experiment.js';

export const RELAXATION_EXPERIMENTS: readonly Experiment[] = [];
