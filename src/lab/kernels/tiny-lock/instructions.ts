// The arithmetic and branches of the paper's listings, which the machine charges for only when it is told to.

import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';

export const BRANCH = 1;
export const COMPARE = 1;
export const ADD = 1;

export interface Attempt {
  readonly value: number;
  readonly isTaken: boolean;
}

/** So many instructions, one after the other. A warp takes as long as its lane with the most. */
export function compute(lane: Lane, { options }: Simt, instructions: number): Operation {
  return lane.work(instructions * options.aluCycles);
}

/** Branches back until an attempt succeeds, and gives that one. The warp reconverges only after the loop. */
export function* retry(lane: Lane, machine: Simt, attempt: () => Steps<Attempt>): Steps<Attempt> {
  let last!: Attempt;
  yield* lane.loop(function* () {
    last = yield* attempt();
    yield compute(lane, machine, BRANCH);
    return !last.isTaken;
  });
  return last;
}
