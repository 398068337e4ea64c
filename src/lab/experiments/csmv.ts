// CSMV's evaluation: chapter 5 of the thesis.

import { csmvAblations, csmvPlacements } from './csmv-mechanisms.js';
import { csmvBank, csmvMemcached } from './csmv-rivals.js';
import type { Experiment } from './experiment.js';

export const CSMV_EXPERIMENTS: readonly Experiment[] = [
  csmvBank,
  csmvAblations,
  csmvPlacements,
  csmvMemcached,
];
