// Kilo TM and its two successors, each of which adds parts to the one before.

import type { Simt } from '../../machine/simt/simt.js';
import { defineDesign, type Design, type DesignContext } from '../../run/design.js';
import { abortingEarly, pausing } from './early-resolution.js';
import { RecencyFilter, subArrays } from './hashing.js';
import { Hints } from './hints.js';
import {
  EARLY_ABORT_OPTIONS,
  KILO_OPTIONS,
  WARP_LEVELS,
  WARPTM_OPTIONS,
  type WarpTmOptions,
} from './options.js';
import { type Extensions, KiloCores, type Screen } from './protocol.js';
import { RESOLUTIONS } from './resolution.js';
import { resolver } from './resolver.js';
import { TemporalDetection } from './temporal.js';

/** Only what commits is validated, so a running attempt can see a state that never was. */
const FAMILY = {
  machine: 'simt',
  guarantee: 'strict-serializable',
  needsHardware: () => true,
  // A schedule says who runs, so no cap may hold a transaction back.
  playDefaults: { txWarps: 0 },
} as const;

const isFlawed = ({ printed, temporal }: WarpTmOptions): boolean => printed && temporal;

const passAll: Screen = (_transactions, _logs, ended) => ended();

function warpTmParts(context: DesignContext<WarpTmOptions, Simt>): Extensions {
  const { machine, options } = context;
  const has = (level: string): boolean =>
    WARP_LEVELS.indexOf(options.warpLevel) >= WARP_LEVELS.indexOf(level);
  const resolve = RESOLUTIONS[options.resolution](options.resolutionBytes);
  const hashes = subArrays(options.stampEntries, options.stampArrays);
  const filters = Array.from(
    { length: machine.options.partitions },
    () => new RecencyFilter(options.stampEntries, hashes),
  );
  return {
    screen: has('resolve') ? resolver(context, resolve, options.freeResolution) : undefined,
    aggregates: has('aggregate'),
    coalesces: has('coalesce'),
    temporal: options.temporal
      ? new TemporalDetection(machine.events, filters, options.stampWords, options.printed)
      : undefined,
  };
}

const kilo = defineDesign<typeof KILO_OPTIONS, Simt>({
  ...FAMILY,
  id: 'kilo',
  summary: 'Logs in private memory, validated by value at a commit unit in each partition',
  paper: 'Fung, Singh, Brownsword and Aamodt, "Hardware Transactional Memory for GPU Architectures" (2011)',
  options: KILO_OPTIONS,
  create: (context) => new KiloCores(context).protocolOf,
});

const warpTm = defineDesign<typeof WARPTM_OPTIONS, Simt>({
  ...FAMILY,
  id: 'warptm',
  summary: 'Kilo TM in which a warp commits as one, and read-only transactions commit silently',
  paper: 'Fung and Aamodt, "Energy Efficient GPU Transactional Memory via Space-Time Optimizations" (2013)',
  options: WARPTM_OPTIONS,
  isFlawed,
  create: (context) => new KiloCores(context, warpTmParts(context)).protocolOf,
});

const earlyAbort = defineDesign<typeof EARLY_ABORT_OPTIONS, Simt>({
  ...FAMILY,
  id: 'early-abort',
  summary: 'WarpTM whose cores hear what is being committed, and abort early or pause',
  paper:
    'Chen and Peng, "Efficient GPU Hardware Transactional Memory through Early Conflict Resolution" (2016)',
  options: EARLY_ABORT_OPTIONS,
  isFlawed,
  create(context) {
    const { machine, options, count } = context;
    const parts = warpTmParts(context);
    const hints = new Hints(machine, options.hintEntries, count);
    return new KiloCores(context, {
      ...parts,
      observer: hints,
      screen: options.earlyAbort
        ? abortingEarly(context, hints.tables, parts.screen ?? passAll)
        : parts.screen,
      gate: options.pauseAndGo ? pausing(context, hints.tables) : undefined,
    }).protocolOf;
  },
});

export const KILO_DESIGNS: readonly Design[] = [kilo, warpTm, earlyAbort];
