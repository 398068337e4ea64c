// Chen, Peng and Irving (2017): transactions read whole copies of the data, so a read never waits and is never
// validated. A word has one running writer, and logical stamps find the loops of dependencies that write skew needs.
//
// Repaired, it is strictly serializable (tables.ts says why). It is not opaque, since an attempt that aborts leaves no
// edges behind. But its snapshot is what some serializable set of commits left, so no body sees a broken invariant.

import type { Simt } from '../../machine/simt/simt.js';
import { defineDesign } from '../../run/design.js';
import { capWarps } from '../parts/warp-cap.js';
import { Hardware } from './hardware.js';
import { GPU_SI_OPTIONS, hasErratum } from './options.js';

export const gpuSi = defineDesign<typeof GPU_SI_OPTIONS, Simt>({
  id: 'gpu-si',
  summary: 'Snapshots copied within DRAM, with post-dated stamps against write skew',
  paper:
    'Chen, Peng and Irving, "Accelerating GPU Hardware Transactional Memory with Snapshot Isolation", 2017',
  machine: 'simt',
  guarantee: 'strict-serializable',
  options: GPU_SI_OPTIONS,
  playDefaults: { txWarps: 0 },
  // The oracle has no stamps, which the other errata are of.
  isFlawed: (options) =>
    options.oracle ? hasErratum(options, 'forgotten-commits') : options.printed || options.erratum !== 'none',
  needsHardware: () => true,
  create(context) {
    const hardware = new Hardware(context);
    const capped = capWarps(context.machine, context.options.txWarps);
    return (lane) => ({
      around: (attempts) => capped(lane, attempts),
      *begin(attempt) {
        hardware.operands[lane.id] = { attempt, value: 0 };
        yield lane.together(hardware.begin);
      },
      *read(item) {
        const value = yield lane.together(hardware.load, item);
        hardware.checkAlive(lane);
        return value;
      },
      *write(item, value) {
        hardware.operands[lane.id].value = value;
        yield lane.together(hardware.store, item);
        hardware.checkAlive(lane);
      },
      *commit() {
        for (const step of [hardware.awaitTables, hardware.readLogs, hardware.commit]) {
          yield lane.together(step);
          hardware.checkAlive(lane);
        }
      },
      *abort(_, { cause, reason }) {
        hardware.rollBack(lane, cause, reason);
        yield lane.together(hardware.awaitTables);
      },
    });
  },
});
