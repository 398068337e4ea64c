// The threads that do one block's job: a block of several warps, or after aggregation a single warp.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';

export const WARP = 32;

/** One thread's view of its team. */
export class Team {
  constructor(
    readonly lane: Lane,
    /** Threads in the team. */
    readonly size: number,
    /** The address of the team's own words of the scratchpad. */
    readonly scratchpad: number,
    /** The address of its warp's part of local memory, where a thread's arrays go if registers cannot hold them. */
    private readonly localMemory: number,
    private readonly aluCycles: number,
  ) {}

  get rank(): number {
    return this.lane.rank % this.size;
  }

  /** This thread's share of `count` items. In a coarsened team, these are the threads that it stands for. */
  shareOf(count: number): number[] {
    const items: number[] = [];
    for (let item = this.rank; item < count; item += this.size) items.push(item);
    return items;
  }

  /** One warp is in lockstep, and needs no barrier. */
  *synchronize(): Steps {
    if (this.size > WARP) yield this.lane.barrier();
  }

  /** Loads of global memory that do not depend on each other, so that all are under way at once. Each takes a register. */
  *loadAll(addresses: readonly number[]): Steps<number[]> {
    const { lane } = this;
    const values: number[] = [];
    for (const address of addresses)
      values.push(yield lane.overlapped(lane.loadCached(address), { reads: [], writes: values.length }));
    return values;
  }

  *compute(instructions: number): Steps {
    yield this.lane.work(instructions * this.aluCycles);
  }

  /** The address of an element of this thread's array in local memory. The lanes' arrays are interleaved. */
  local(element: number): number {
    return this.localMemory + element * WARP + this.lane.index;
  }
}
