// Validation: no entry of the record that is later than an update's snapshot may name an item of its read set.
//
// The anchor is the newest entry that need not be compared: the snapshot's at first, and after a lost race for the
// record, the newest that was. Entries are reused oldest first, so while the anchor stands, so do all after it.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { itemOf, NO_KEY, type Update } from './sets.js';
import type { Store } from './store.js';
import { lanesOf } from '../parts/votes.js';

/** An update, and how far it has been validated. */
interface Candidate extends Pick<Update, 'thread' | 'reads'> {
  anchor: number;
}

export function candidateOf({ thread, reads, snapshot }: Update): Candidate {
  return { thread, reads, anchor: snapshot };
}

/** Whether the lane's candidate passes against the entries up to `newest`. A lane with none may still help. */
export type Validate = (lane: Lane, candidate: Candidate | null, newest: number) => Steps<boolean>;

export class Validator {
  constructor(
    private readonly store: Store,
    /** Whether a blind write may follow a commit that has been published (section 3.2), or none at all (4.1.2). */
    private readonly overwritesPublished: boolean,
  ) {}

  /** Each lane takes its own candidate through every entry, so the warp's loads go to 32 read sets. */
  *apart(lane: Lane, candidate: Candidate | null, newest: number): Steps<boolean> {
    if (candidate === null || !(yield* this.#isCovered(lane, candidate))) return false;
    return yield* this.#passes(lane, candidate, newest, candidate.anchor);
  }

  /** Algorithm 2. The warp takes one candidate at a time, a lane to an entry, so all its loads go to one word. */
  *together(lane: Lane, own: Candidate | null, newest: number): Steps<boolean> {
    const { warpSize } = this.store.context.machine.options;
    let isLive = own !== null && (yield* this.#isCovered(lane, own));
    for (const owner of lanesOf(yield lane.ballot(isLive))) {
      const anchor = yield lane.shuffle(own?.anchor ?? 0, owner);
      if (anchor === newest) continue;
      const thread = yield lane.shuffle(own?.thread ?? 0, owner);
      const candidate = { thread, reads: yield lane.shuffle(own?.reads ?? 0, owner), anchor };
      for (let stamp = newest - lane.index; stamp + lane.index > anchor; stamp -= warpSize) {
        const passes = stamp <= anchor || (yield* this.#passes(lane, candidate, stamp, stamp - 1));
        if ((yield lane.ballot(!passes)) === 0) continue;
        if (lane.index === owner) isLive = false;
        break;
      }
    }
    return isLive;
  }

  *#isCovered(lane: Lane, { thread, anchor }: Candidate): Steps<boolean> {
    if (anchor >= (yield this.store.record.oldest(lane))) return true;
    this.store.observer.outlivedRecord(thread);
    return false;
  }

  /** Compares the read set with the entries from `newest` back to the one after `after`. */
  *#passes(lane: Lane, { thread, reads, anchor }: Candidate, newest: number, after: number): Steps<boolean> {
    const { record, sets, clock, observer } = this.store;
    for (let stamp = newest; stamp > after; stamp--) {
      let shared = NO_KEY;
      for (let write = 0; write < record.entryWrites && shared === NO_KEY; write++) {
        const written = yield record.keyAt(lane, stamp, write);
        if (written === NO_KEY) break;
        for (let read = 0; read < reads && shared === NO_KEY; read++) {
          const key = yield sets.readKey(lane, thread, read);
          if (Math.abs(key) !== written) continue;
          if (key > 0 || !this.overwritesPublished || stamp > (yield clock.read(lane))) shared = written;
        }
      }
      if ((yield record.stampAt(lane, anchor)) !== anchor) observer.outlivedRecord(thread);
      else if (shared !== NO_KEY) observer.lostToEntry(thread, stamp, itemOf(shared));
      else continue;
      return false;
    }
    return true;
  }
}
