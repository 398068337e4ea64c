// Rounds of deterministic reservations, with commuting adds and a serial drain for hot spots.

import type { Shape } from '../../definition.js';
import { FIRST_WINDOW } from '../../geometry.js';
import noHooks from '../../shaders/no-hooks.wgsl.js';
import stamps from '../../shaders/stamps.wgsl.js';
import sharedMemory from '../../shaders/shared-memory.wgsl.js';
import { powerOfTwoFrom } from '../../sizes.js';
import { LARGEST_WINDOW, type Plan } from '../engine.js';
import commit from './commit.wgsl.js';
import reservations from './reservations.wgsl.js';
import reserve from './reserve.wgsl.js';

/** Fixed, not fitted to the device: which words share a reservation affects the order. */
const MOST_RESERVATIONS = 2 ** 22;

/** Transactions that write much conflict sooner, and waste more when they do, so they start in smaller rounds. */
const WRITES_IN_FIRST_ROUND = 4096;

export function reservationsFor(words: number): number {
  return Math.min(powerOfTwoFrom(words), MOST_RESERVATIONS);
}

/** The reservations, and a word for each slot. */
export function reservingWords(words: number): number {
  return reservationsFor(words) + LARGEST_WINDOW;
}

export function reservingPlan({ maxReads, maxWrites, addsIntegers }: Shape, words: number): Plan {
  return {
    executeFiles: [noHooks, stamps, reservations, reserve],
    phases: [{ files: [sharedMemory, stamps, reservations, commit], entryPoint: 'commit', over: 'slots' }],
    constants: { RESERVATIONS: reservationsFor(words), SHARES_RESERVATIONS: words > MOST_RESERVATIONS },
    readCapacity: maxReads,
    writeCapacity: maxWrites,
    // Those that only read, then those that write.
    stepsPerRound: 2,
    spillsShortLogs: true,
    defersAdds: addsIntegers,
    drainsHotSpots: true,
    firstWindow: Math.min(Math.ceil(WRITES_IN_FIRST_ROUND / Math.max(maxWrites, 1)), FIRST_WINDOW),
  };
}
