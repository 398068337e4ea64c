import type { Experiment } from './experiment.js';

export const SYNC_SERVER_EXPERIMENTS: readonly Experiment[] = [];
