// The instructions of a work-group's transactions, and work-group serialization.
//
// Invariant: while a work-item runs alone, no other is running and none holds an entry. So it cannot conflict, and
// every livelock ends in a commit.

import type { Collective, WarpCall } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import { Abort, type DesignContext } from '../../run/design.js';
import type { LocalDataShare, Pass } from './local-data-share.js';
import { bitOf, Wavefront } from './wavefront.js';
import { WorkItem } from './work-item.js';

/** What TX_Begin and TX_Commit add to a scalar instruction, for the masks (the paper's section 4). */
const MASK_CYCLES = 1;

export class WorkGroup {
  /** By the numbers of their lanes. */
  readonly workItems: readonly WorkItem[];
  /** Those between TX_Begin and the end of their attempts. */
  readonly #running = new Set<WorkItem>();
  #alone: WorkItem | null = null;
  readonly #stalled: WarpCall[] = [];

  constructor(
    private readonly context: DesignContext<unknown, Simt>,
    private readonly unit: LocalDataShare,
  ) {
    const { warps, threads } = context.machine;
    const wavefronts = Array.from({ length: warps }, () => new Wavefront());
    this.workItems = threads.map((lane) => new WorkItem(lane, wavefronts[lane.warp]));
  }

  readonly txBegin: Collective = (call) => {
    this.#wavefrontOf(call).start(call.lanes.reduce((exec, { index }) => exec | bitOf(index), 0n));
    this.#admit(call, 'compute');
  };

  /** TX_Begin again, after conflicts. */
  readonly txRetry: Collective = (call) => {
    this.#wavefrontOf(call).retry();
    this.#admit(call, 'compute');
  };

  readonly txCommit: Collective = (call) => call.finish(this.#afterMasks(), 'compute');

  readonly load: Collective = (call) => this.unit.complete(call, this.unit.access(this.#of(call), false));

  readonly store: Collective = (call) => this.unit.complete(call, this.unit.access(this.#of(call), true));

  readonly undo: Collective = (call) => this.unit.complete(call, this.unit.rollBack(this.#of(call)));

  isRunning(workItem: WorkItem): boolean {
    return this.#running.has(workItem);
  }

  /** Whatever the work-item has written and not undone is now there for all. */
  endAttempt(workItem: WorkItem): void {
    this.unit.release(workItem);
    this.#running.delete(workItem);
    if (workItem !== this.#alone) return;
    this.#alone = null;
    // One that waits to run alone goes first, since it would only roll the others back again.
    const rank = (call: WarpCall): number => (this.#wavefrontOf(call).mode === 'workGroupSerial' ? 0 : 1);
    for (const call of this.#stalled.splice(0).sort((a, b) => rank(a) - rank(b)))
      this.#admit(call, 'serialization');
  }

  #admit(call: WarpCall, cause: string): void {
    if (this.#alone !== null) return void this.#stalled.push(call);
    const wavefront = this.#wavefrontOf(call);
    const enabled = this.#of(call).filter(({ lane }) => wavefront.enables(lane.index));
    const rollBacks = wavefront.mode === 'workGroupSerial' ? this.#clearWayFor(enabled[0]) : [];
    for (const workItem of enabled) {
      workItem.abort = null;
      this.#running.add(workItem);
    }
    this.unit.spend(rollBacks, () => call.finish(this.#afterMasks(), cause));
  }

  /** The others are rolled back at once, and notice at their next access or commit. */
  #clearWayFor(chosen: WorkItem): Pass[] {
    const abort = new Abort('serialization', `${this.context.threadName(chosen.id)} is to run alone`);
    const victims = [...this.#running].filter((workItem) => workItem.abort === null);
    for (const victim of victims) {
      victim.disable(abort);
      victim.wavefront.notePreemption();
    }
    this.#alone = chosen;
    return this.unit.rollBack(victims);
  }

  #afterMasks(): number {
    const { events, options } = this.context.machine;
    return events.now + options.aluCycles + MASK_CYCLES;
  }

  #of({ lanes }: WarpCall): WorkItem[] {
    return lanes.map(({ id }) => this.workItems[id]);
  }

  #wavefrontOf({ lanes }: WarpCall): Wavefront {
    return this.workItems[lanes[0].id].wavefront;
  }
}
