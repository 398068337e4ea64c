// The options of the engine 'csmv', checked and with their defaults filled in.

import { checkOneOf, checkWhole, WeftError } from '../../../errors.js';
import { WORD_BYTES } from '../../scalars.js';
import { clamp } from '../../sizes.js';
import type { EngineSetting } from '../engine.js';

const VARIANTS = ['full', 'noCV', 'onlyCS', 'jvstm-gpu'] as const;
const PLACEMENTS = ['sh', 'ts', 'gb'] as const;

export type Variant = (typeof VARIANTS)[number];
export type Placement = (typeof PLACEMENTS)[number];

export interface CsmvOptions {
  /** The whole design, or one of the paper's ablations. `'full'` if not given. */
  variant?: Variant;
  /** What of the server's record is in workgroup memory: all (`'sh'`, the default), its timestamps, or nothing. */
  placement?: Placement;
  /** How many versions of each word are kept, the newest included: 10 if not given, or as many as fit. */
  versions?: number;
  /** Fixes the number of transactions in a round. If not given, it follows contention. */
  window?: number;
  /** Whether votes replace barriers, on a device that has the feature `subgroups`. They do if not given. */
  subgroups?: boolean;
}

export interface Choices extends Required<Omit<CsmvOptions, 'window'>> {
  readonly window: number | undefined;
}

/** Validation is quadratic in the window. This also keeps the clock within 2^30 of the table's last zeroing. */
export const LARGEST_FIXED_WINDOW = 16384;
const USUAL_VERSIONS = 10;
const FEWEST_VERSIONS = 2;
const MOST_VERSIONS = 1024;

export function checkChoices(options: CsmvOptions, setting: EngineSetting): Choices {
  const { variant = 'full', placement = variant === 'jvstm-gpu' ? 'gb' : 'sh', versions, window } = options;
  const { subgroups = true } = options;
  checkOneOf(subgroups, 'subgroups', [true, false]);
  checkOneOf(variant, 'variant', VARIANTS);
  checkOneOf(placement, 'placement', PLACEMENTS);
  if (variant === 'jvstm-gpu' && placement !== 'gb') {
    throw new WeftError(
      'BAD_ARGUMENT',
      `The variant 'jvstm-gpu' has no server, so its record is in global memory. Leave placement out, or give 'gb'.`,
    );
  }
  return {
    variant,
    placement,
    subgroups: subgroups && setting.hasSubgroups,
    versions: versionsThatFit(versions, setting),
    window: window === undefined ? undefined : checkWhole(window, 'window', 1, LARGEST_FIXED_WINDOW),
  };
}

/** A ring is its head, and a value and a version for all but the newest. See rings.wgsl. */
export function ringWords(versions: number): number {
  return 1 + 2 * (versions - 1);
}

function versionsThatFit(given: number | undefined, { words, largestBufferWords }: EngineSetting): number {
  const room = Math.floor((Math.floor(largestBufferWords / words) + 1) / 2);
  const versions =
    given === undefined
      ? clamp(room, FEWEST_VERSIONS, USUAL_VERSIONS)
      : checkWhole(given, 'versions', FEWEST_VERSIONS, MOST_VERSIONS);
  if (versions <= room) return versions;
  const remedy =
    room >= FEWEST_VERSIONS
      ? `Ask for at most ${room} versions`
      : `'csmv' needs at least ${FEWEST_VERSIONS}. Choose another engine`;
  throw new WeftError(
    'TOO_LARGE',
    `Rings of ${versions} versions would take ${words * ringWords(versions) * WORD_BYTES} bytes, and this device ` +
      `binds at most ${largestBufferWords * WORD_BYTES}. ${remedy}, or make the arrays smaller.`,
  );
}
