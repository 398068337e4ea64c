import type { Experiment } from './experiment.js';

export const CONSOLIDATION_EXPERIMENTS: readonly Experiment[] = [];
