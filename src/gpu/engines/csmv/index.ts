// CSMV (Nunes, 2021): multi-versioned words, and a server workgroup that decides the commits. Its ablations, down to
// JVSTM-GPU, are variants. docs/engines/csmv.md says where WGSL makes it depart from the paper.

import { WeftError } from '../../../errors.js';
import type { Shape } from '../../definition.js';
import noHooks from '../../shaders/no-hooks.wgsl.js';
import plainReads from '../../shaders/plain-reads.wgsl.js';
import type { Constants } from '../../wgsl/library.js';
import type { Engine, EngineSetting, Plan } from '../engine.js';
import keepSnapshot from './keep-snapshot.wgsl.js';
import {
  checkChoices,
  type Choices,
  type CsmvOptions,
  LARGEST_FIXED_WINDOW,
  type Placement,
  ringWords,
  type Variant,
} from './options.js';
import { commitPhases } from './phases.js';
import request from './request.wgsl.js';
import rings from './rings.wgsl.js';
import serialStore from './serial-store.wgsl.js';
import snapshotReads from './snapshot-reads.wgsl.js';
import snapshot from './snapshot.wgsl.js';
import table from './table.wgsl.js';

/** A request, a reply and its timestamp. See warps.wgsl. */
const MESSAGE_ROWS = 3;
/** The 16 KiB that every device gives a workgroup, less the server's other variables. */
const SCRATCHPAD_WORDS = 4080;
const GLOBAL_RECORD_WORDS = 2 ** 20;
const FEWEST_ENTRIES = 2;

/** The record's size in words, which bounds its entries by their width, and the bound that their number has anyway. */
const RECORDS: Record<Placement, { words: number; entries: number }> = {
  sh: { words: SCRATCHPAD_WORDS, entries: SCRATCHPAD_WORDS },
  ts: { words: GLOBAL_RECORD_WORDS, entries: SCRATCHPAD_WORDS },
  gb: { words: GLOBAL_RECORD_WORDS, entries: 65536 },
};

/** A larger round spreads the cost of its dispatches, and has more to validate against. These measured best. */
const LARGEST_WINDOWS: Record<Variant, number> = { full: 512, noCV: 256, onlyCS: 256, 'jvstm-gpu': 128 };
const CAUTIOUS_WINDOW = 64;

export function csmvEngine(setting: EngineSetting, options: CsmvOptions): Engine {
  const choices = checkChoices(options, setting);
  const { variant, placement, versions } = choices;
  const hasServer = variant !== 'jvstm-gpu';
  // An array may not be empty.
  const claims = hasServer ? 1 : LARGEST_FIXED_WINDOW;
  const globalRecordWords = hasServer && placement !== 'sh' ? GLOBAL_RECORD_WORDS : 1;
  const constants: Constants = {
    OLDER_VERSIONS: versions - 1,
    CLAIMS: claims,
    GLOBAL_RECORD_WORDS: globalRecordWords,
    SCRATCHPAD_WORDS: placement === 'gb' ? 1 : SCRATCHPAD_WORDS,
    RECORD_WORDS: RECORDS[placement].words,
    MOST_ENTRIES: RECORDS[placement].entries,
    TIMES_IN_SCRATCHPAD: placement !== 'gb',
    CELLS_IN_SCRATCHPAD: placement === 'sh',
  };
  return {
    tableWords: 1 + claims + globalRecordWords + setting.words,
    historyWords: setting.words * ringWords(versions),
    planFor: (shape) => ({
      ...(shape.readOnly ? readOnlyPlan(choices) : updatePlan(choices, shape)),
      constants: { ...constants, HELD_ADDRESSES: expectsLongLogs(shape) ? 16 : 4 },
      // The step of the snapshot itself. Commits take the steps after it, and move the clock themselves.
      stepsPerRound: 1,
    }),
  };
}

type OwnPlan = Omit<Plan, 'constants' | 'stepsPerRound'>;

function readOnlyPlan({ window }: Choices): OwnPlan {
  return {
    executeFiles: [table, rings, snapshot, snapshotReads],
    phases: [{ files: [table, snapshot, keepSnapshot], entryPoint: 'keep_snapshot', over: 'slots' }],
    readCapacity: 0,
    writeCapacity: 0,
    engineRows: 1,
    largestWindow: window,
    fixedWindow: window !== undefined,
  };
}

function updatePlan({ variant, placement, window, subgroups }: Choices, shape: Shape): OwnPlan {
  const { maxReads, maxWrites, addsIntegers } = shape;
  const widest = Math.floor(RECORDS[placement].words / FEWEST_ENTRIES) - 1;
  if (maxWrites > widest) {
    throw new WeftError(
      'TOO_LARGE',
      `With the placement '${placement}', the record of 'csmv' holds write sets of up to ${widest} words, and ` +
        `maxWrites is ${maxWrites}. Lower it, or choose the placement 'ts' or 'gb'.`,
    );
  }
  return {
    executeFiles: [noHooks, plainReads, table, request],
    phases: commitPhases(variant, subgroups),
    storeFiles: [table, rings, serialStore],
    readCapacity: maxReads,
    writeCapacity: maxWrites,
    // The read log runs on into the first of these when the blind writes join it.
    engineRows: maxWrites + MESSAGE_ROWS,
    // An add conflicts like any write. Deferring it only keeps it from counting against maxReads.
    defersAdds: addsIntegers,
    largestWindow: window ?? LARGEST_WINDOWS[variant],
    firstWindow: expectsLongLogs(shape) ? CAUTIOUS_WINDOW : undefined,
    fixedWindow: window !== undefined,
  };
}

/** The limits of `define` say little about a transaction until somebody raises them. */
function expectsLongLogs({ maxReads, maxWrites }: Shape): boolean {
  return maxReads > 32 || maxWrites > 16;
}
