// PTX's bar.arrive and bar.sync, each barrier between two warps of one block.

import type { Operation } from '../../machine/operation.js';
import type { Collective, Lane, WarpCall } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';

export const NAMED_BARRIERS = 16;

export class NamedBarriers {
  /** For each barrier that one warp has reached, those that wait there: that warp, or none. */
  readonly #halfway = new Map<number, WarpCall[]>();

  constructor(private readonly machine: Simt) {}

  /** Goes on at once. */
  arrive(lane: Lane, barrier: number): Operation {
    return lane.together(this.#arrive, barrier);
  }

  /** Waits for the other warp. */
  sync(lane: Lane, barrier: number): Operation {
    return lane.together(this.#sync, barrier);
  }

  readonly #arrive: Collective = (call) => {
    this.#reach(call, []);
    call.finish(this.machine.cycles + this.machine.options.issueCycles, 'compute');
  };

  readonly #sync: Collective = (call) => this.#reach(call, [call]);

  #reach({ lanes }: WarpCall, waiting: WarpCall[]): void {
    const barrier = lanes[0].operation.value;
    const earlier = this.#halfway.get(barrier);
    if (earlier === undefined) return void this.#halfway.set(barrier, waiting);
    this.#halfway.delete(barrier);
    for (const { finish } of [...earlier, ...waiting])
      finish(this.machine.cycles + this.machine.options.aluCycles, 'barrier');
  }
}
