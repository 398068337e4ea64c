import type { Experiment } from './experiment.js';

export const SCHEDULING_EXPERIMENTS: readonly Experiment[] = [];
