// One load, and then only arithmetic: the shape of MonteCarlo in Table 4-3.

import type { Operand } from './assembler.js';
import { scheduledKernel } from './scheduled-kernel.js';

const STEPS = 37;
const MULTIPLIER = 1664525;
const INCREMENT = 1013904223;
/** A step is the generator's top four bits, less the drift. */
const STEP_SHIFT = 28;
const DRIFT = 8;

function highestPoint(seed: number): number {
  let [state, position, highest] = [seed, 0, 0];
  for (let step = 0; step < STEPS; step++) {
    state = Math.imul(state, MULTIPLIER) + INCREMENT;
    position += (state >>> STEP_SHIFT) - DRIFT;
    highest = Math.max(highest, position);
  }
  return highest;
}

export const RANDOM_WALKS = scheduledKernel({
  id: 'random-walks',
  summary: 'Each thread loads a seed, and finds the highest point of a random walk. One load in one region',
  blockWarps: 8,
  coreBlocks: 5,
  groups: 4,
  assemble(code, grid) {
    const seeds = grid.input(grid.threads);
    const address = grid.output(grid.threads);
    const thread = code.special('id');
    let state = code.loadGlobal(seeds.address, thread);
    let position: Operand = 0;
    let highest: Operand = 0;
    for (let step = 0; step < STEPS; step++) {
      state = code.multiplyAdd(state, MULTIPLIER, INCREMENT);
      position = code.add(position, code.subtract(code.shiftRight(state, STEP_SHIFT), DRIFT));
      highest = code.max(highest, position);
    }
    code.store(address, thread, highest);
    return { address, words: seeds.words.map(highestPoint) };
  },
});
