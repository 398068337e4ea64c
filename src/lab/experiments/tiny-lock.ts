import type { Experiment } from './experiment.js';

export const TINY_LOCK_EXPERIMENTS: readonly Experiment[] = [];
