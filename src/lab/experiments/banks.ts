import type { Experiment } from './experiment.js';

export const BANK_HASH_EXPERIMENTS: readonly Experiment[] = [];
