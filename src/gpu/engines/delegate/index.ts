// After Wang, Fussell and Lin, "Fast Fine-Grained Global Synchronization on GPUs" (2019). A round begins as the default
// engine's does. Its losers are then handed to the workgroups that own the words they contest.

import { checkOneOf } from '../../../errors.js';
import plainMemory from '../../shaders/plain-memory.wgsl.js';
import sharedMemory from '../../shaders/shared-memory.wgsl.js';
import stamps from '../../shaders/stamps.wgsl.js';
import reservations from '../auto/reservations.wgsl.js';
import { reservationsFor, reservingPlan, reservingWords } from '../auto/reserving.js';
import type { Engine, EngineSetting } from '../engine.js';
import { LOG_FREE } from '../log-free.js';
import ownership from './ownership.wgsl.js';
import post from './post.wgsl.js';
import serve from './serve.wgsl.js';

export interface DelegateOptions {
  /** How many workgroups own the contested words: 1, 2, 4, 8 (the default) or 16. A round takes a dispatch for each. */
  servers?: number;
}

/** `Lane.served_steps` has room for the last. */
const SERVER_COUNTS = [1, 2, 4, 8, 16];
/** As many as the paper's rings hold. */
const BIN_CAPACITY = 4096;
const MOST_WORKGROUP_ROUNDS = 512;
/** A server gives up only on what is wholly serial, since the others work meanwhile. */
const WORTHWHILE_IN_WORKGROUP = 2;

export function delegateEngine({ words }: EngineSetting, { servers = 8 }: DelegateOptions): Engine {
  checkOneOf(servers, 'servers', SERVER_COUNTS);
  const entries = reservationsFor(words);
  const posting = [plainMemory, stamps, reservations, ownership, post];
  return {
    tableWords: reservingWords(words) + entries + servers + servers ** 2 * (1 + BIN_CAPACITY),
    planFor(shape) {
      if (shape.readOnly) return LOG_FREE;
      const general = reservingPlan(shape, words);
      return {
        ...general,
        phases: [
          ...general.phases,
          { files: posting, entryPoint: 'contest', over: 'slots' },
          { files: posting, entryPoint: 'post', over: 'slots' },
          { files: [sharedMemory, reservations, ownership, serve], entryPoint: 'serve', over: 'servers' },
        ],
        servers,
        constants: {
          ...general.constants,
          BIN_CAPACITY,
          MOST_WORKGROUP_ROUNDS,
          WORTHWHILE_IN_WORKGROUP,
        },
        engineRows: 1,
      };
    },
  };
}
