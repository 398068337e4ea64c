import noHooks from '../shaders/no-hooks.wgsl.js';
import plainReads from '../shaders/plain-reads.wgsl.js';
import readOnly from '../shaders/read-only.wgsl.js';
import type { Plan } from './engine.js';

/** Read-only transactions on memory that stands still: no log, no validation, no second attempt. */
export const LOG_FREE: Plan = {
  executeFiles: [noHooks, plainReads, readOnly],
  phases: [],
  readCapacity: 0,
  writeCapacity: 0,
  stepsPerRound: 1,
};
