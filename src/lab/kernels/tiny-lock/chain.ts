// Listing 10: each warp adds to the row that the warp before it has made, so the time is that of handing rows on.

import { WORD_BYTES } from '../../machine/simt/options.js';
import { defineKernel, type Kernel } from '../kernel.js';
import { SCHEMES } from './chain-schemes.js';
import { countLocks, createLockUnit, FERMI, PAPER, peekScratchpad } from './fermi.js';
import { LOCK_BITS } from './lock-unit.js';
import { NAMED_BARRIERS } from './named-barriers.js';

/** One warp for each named barrier. */
const WARPS = NAMED_BARRIERS;
/** So far apart that the later half of the rows are aliases of the earlier. */
const ALIASED_PITCH = LOCK_BITS / (WARPS / 2);

/** All the cells, from a first row of zeros. */
export function serialChain(warpSize: number): number[] {
  const cells = new Array<number>(warpSize).fill(0);
  for (let cell = 0; cell < WARPS * warpSize; cell++) cells.push(cells[cell] + cell);
  return cells;
}

export const chain: Kernel = defineKernel({
  id: 'chain',
  summary: `Each of ${WARPS} warps waits for the one before it, in five ways`,
  paper: PAPER,
  variants: {
    'atom-lock': 'An atomic spin lock for each thread',
    'warp-barrier': 'A named barrier between each warp and the next',
    'shared-lock': 'An atomic spin lock for each warp',
    'tiny-lock': "The lock bit of each thread's own cell",
    'warp-vote': 'A lock bit for each warp, and a vote on whether any lane has it',
    'barrier-alias': 'Tiny-lock with padded rows that share lock bits: an alias deadlock at the barrier',
  },
  flawed: ['barrier-alias'],
  options: {},
  defaults: { ...FERMI, patience: 200_000 },
  run(context) {
    const { warpSize } = context.hardware;
    const unit = createLockUnit(context, 1, WARPS * warpSize);
    const { machine } = unit;
    const pitch = context.variant === 'barrier-alias' ? ALIASED_PITCH : warpSize;
    const first = machine.allocateScratchpad((WARPS + 1) * pitch);
    const addressOf = (cell: number): number =>
      first + Math.floor(cell / warpSize) * pitch + (cell % warpSize);
    context.count('lockBytes', 0);
    const scheme = SCHEMES[context.variant]({
      unit,
      inputOf: ({ rank }) => addressOf(rank),
      outputOf: ({ rank }) => addressOf(rank + warpSize),
      allocateLocks(words) {
        context.count('lockBytes', words * WORD_BYTES);
        return machine.allocateScratchpad(words);
      },
    });

    let startedAt = Infinity;
    context.launch(
      function* (lane) {
        yield* scheme.claim(lane);
        yield lane.barrier();
        startedAt = Math.min(startedAt, machine.cycles);
        yield* scheme.reduce(lane);
        machine.noteProgress();
      },
      (stall) => unit.explain(stall),
    );
    context.count('reductionCycles', machine.cycles - startedAt);
    countLocks(context, unit);

    const wrong = serialChain(warpSize).findIndex(
      (sum, cell) => peekScratchpad(machine, addressOf(cell)) !== sum,
    );
    return wrong < 0 ? undefined : `Cell ${wrong} differs from the serial loop's.`;
  },
});
