import type { Options, ValuesOf } from '../../options.js';
import { WARP_CAP_OPTIONS } from '../parts/warp-cap.js';
import { LAST_WRITERS } from './last-writers.js';
import { RESOLUTIONS } from './resolution.js';

export const KILO_OPTIONS = {
  ...WARP_CAP_OPTIONS,
  lastWriters: {
    default: '5kB',
    choices: Object.keys(LAST_WRITERS),
    help: 'How a commit unit finds hazards',
  },
  commitUnitCycles: { default: 2, min: 1, help: "A commit unit's clock, in cycles of the cores" },
  watchdogCycles: {
    default: 100_000,
    min: 1,
    help: 'An attempt is validated whenever it has run for so long',
  },
} as const satisfies Options;

/** Each includes those before it. */
export const WARP_LEVELS = ['none', 'resolve', 'aggregate', 'coalesce'];

export const WARPTM_OPTIONS = {
  ...KILO_OPTIONS,
  warpLevel: {
    default: 'coalesce',
    choices: WARP_LEVELS,
    help: 'How much a warp does as one: resolve its conflicts, also aggregate its messages, or also coalesce its accesses',
  },
  resolution: {
    default: '2pcr',
    choices: Object.keys(RESOLUTIONS),
    help: 'In two parallel phases, in sequence, or exactly and at no cost',
  },
  freeResolution: { default: false, help: 'The resolution takes no time' },
  resolutionBytes: { default: 4096, min: 1, max: 2 ** 16, help: 'The size of its table' },
  temporal: {
    default: true,
    help: 'Temporal conflict detection lets read-only transactions commit silently',
  },
  stampEntries: {
    default: 2048,
    min: 1,
    max: 2 ** 20,
    help: "The size of each partition's filter of write times",
  },
  stampArrays: { default: 4, min: 1, max: 16, help: 'Its sub-arrays' },
  stampWords: { default: 32, min: 1, help: 'How many neighbouring words share a write time' },
  printed: { default: false, help: 'A silent commit may have seen half of a write-back, as in the paper' },
} as const satisfies Options;

export const EARLY_ABORT_OPTIONS = {
  ...WARPTM_OPTIONS,
  earlyAbort: {
    default: true,
    help: 'A conflict with a committing transaction aborts before the logs are sent',
  },
  pauseAndGo: {
    default: true,
    help: 'A lane pauses before an access that conflicts with a committing transaction',
  },
  hintEntries: {
    default: 3072,
    min: 1,
    help: 'The size of each reference count table and conflict address table',
  },
} as const satisfies Options;

export type KiloOptions = ValuesOf<typeof KILO_OPTIONS>;
export type WarpTmOptions = ValuesOf<typeof WARPTM_OPTIONS>;
