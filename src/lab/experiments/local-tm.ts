import type { Experiment } from './experiment.js';

export const LOCAL_TM_EXPERIMENTS: readonly Experiment[] = [];
