import type { Experiment } from './experiment.js';

export const CSMV_EXPERIMENTS: readonly Experiment[] = [];
