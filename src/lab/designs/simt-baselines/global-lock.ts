// One lock for everything, so that transactions run one at a time: the serial baseline of Fung and others, "Hardware
// Transactional Memory for GPU Architectures" (2011).
//
// Lanes in lockstep cannot spin for a lock that a lane beside them holds. So the lanes of a warp take turns, each with
// the whole of its transaction inside the loop, and warps queue by ticket.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import { defineDesign } from '../../run/design.js';
import { allocatorOf, PLACEMENT_OPTIONS } from './placement.js';
import { underLock } from '../parts/under-lock.js';

export const globalLock = defineDesign<typeof PLACEMENT_OPTIONS, Simt>({
  id: 'global-lock',
  summary: 'One lock, so that transactions run one at a time',
  machine: 'simt',
  guarantee: 'opacity',
  options: PLACEMENT_OPTIONS,
  create({ machine, options, items }) {
    const allocate = allocatorOf(machine, options.inScratchpad);
    const data = allocate('data', items);
    const tickets = allocate('tickets', 1);
    // Each waiter spins on a word of its own, which holds the last ticket that it let in.
    const turns = allocate('turns', machine.warps);

    function* locked<T>(lane: Lane, attempts: Steps<T>): Steps<T> {
      const ticket = yield lane.add(tickets, 1);
      const turn = turns + (ticket % machine.warps);
      for (let admitted = yield lane.load(turn); admitted !== ticket;)
        admitted = yield lane.waitWhile(turn, admitted);
      const result = yield* attempts;
      yield lane.fence();
      yield lane.store(turns + ((ticket + 1) % machine.warps), ticket + 1);
      return result;
    }

    return (lane) => ({
      ...underLock(lane, data),
      around: (attempts) => lane.region(`lane ${lane.index}`, locked(lane, attempts)),
    });
  },
});
