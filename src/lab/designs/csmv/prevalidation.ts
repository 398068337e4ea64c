// Algorithm 1: the updates of a warp settle their conflicts with each other before the server sees any. The lower lane
// wins, but only if it goes on itself.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { itemOf, NO_KEY, type Update } from './sets.js';
import type { Store } from './store.js';
import { lanesOf } from '../parts/votes.js';

const enum Status {
  Commit,
  Tentative,
  Abort,
}

/** The thesis's conflict array: the lower lanes that write what this one uses, each with such an item. */
type Conflicts = Map<number, number>;

export class Prevalidator {
  constructor(
    private readonly store: Store,
    /** As printed, a second conflict with a lane undoes the first. */
    private readonly toggles: boolean,
  ) {}

  *survives(lane: Lane, update: Update): Steps<boolean> {
    const members = lanesOf(yield lane.ballot(true));
    if (members.length === 1) return true;
    const conflicts = yield* this.#findConflicts(lane, update);
    let status: Status = conflicts.size === 0 ? Status.Commit : Status.Tentative;
    // A lane's rivals are all below it, so it is no longer tentative when its own turn comes.
    for (const sender of members) {
      const theirs: Status = yield lane.shuffle(status, sender);
      const item = conflicts.get(sender);
      if (item === undefined) continue;
      if (theirs === Status.Commit) {
        status = Status.Abort;
        this.store.observer.lostInWarp(lane.id, lane.id - lane.index + sender, item);
      } else {
        conflicts.delete(sender);
        if (conflicts.size === 0) status = Status.Commit;
      }
    }
    return status === Status.Commit;
  }

  /** The lanes exchange one written address each at a time, which is as many as their registers can hold. */
  *#findConflicts(lane: Lane, { thread, reads, writes }: Update): Steps<Conflicts> {
    const { sets, context } = this.store;
    const conflicts: Conflicts = new Map();
    for (let write = 0; ; write++) {
      const own = write < writes ? yield sets.writtenKey(lane, thread, write) : NO_KEY;
      const senders = lanesOf(yield lane.ballot(own !== NO_KEY));
      if (senders.length === 0) return conflicts;
      const lower: { sender: number; written: number }[] = [];
      for (const sender of senders) {
        const written = itemOf(yield lane.shuffle(own, sender));
        if (sender < lane.index) lower.push({ sender, written });
      }
      for (let read = 0; read < reads && lower.length > 0; read++) {
        const item = itemOf(yield sets.readKey(lane, thread, read));
        // One comparison for each lower lane.
        yield lane.work(lower.length * context.machine.options.aluCycles);
        for (const { sender, written } of lower) {
          if (written !== item) continue;
          if (this.toggles && conflicts.has(sender)) conflicts.delete(sender);
          else conflicts.set(sender, item);
        }
      }
    }
  }
}
