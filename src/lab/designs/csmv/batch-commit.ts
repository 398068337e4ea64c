// The commit of a warp's batch. A worker warp validates it and inserts the survivors at once (Algorithm 3). The client
// warp then writes them back, and moves the clock past them all in one step (sections 4.1.2 and 4.1.4).

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { inPhase } from './phases.js';
import type { Update } from './sets.js';
import { REFUSED, type Store } from './store.js';
import { candidateOf, type Validate } from './validation.js';
import { converge, lanesOf, prefixSum } from '../parts/votes.js';

/** The lane's commit stamp, or else the stamp of a rival batch that came first. */
type Insertion = { readonly stamp: number } | { readonly newer: number };

export class BatchCommit {
  constructor(
    private readonly store: Store,
    private readonly validate: Validate,
  ) {}

  /** On the server, for a whole warp. Returns the commit stamp of the lane's update, or `REFUSED`. */
  *decide(lane: Lane, request: Update | null): Steps<number> {
    let update = request;
    let candidate = update && candidateOf(update);
    for (let newest = yield this.store.record.newest(lane); ;) {
      if (!(yield* inPhase(lane, 'validation', this.validate(lane, candidate, newest))))
        update = candidate = null;
      const [leader] = lanesOf(yield lane.ballot(update !== null));
      if (leader === undefined) return REFUSED;
      if (candidate !== null) candidate.anchor = newest;
      const outcome = yield* inPhase(lane, 'insertion', this.#insert(lane, update, leader, newest));
      if ('stamp' in outcome) return outcome.stamp;
      newest = outcome.newer;
    }
  }

  /** On the client, for the lanes whose updates have stamps. Those are consecutive, and in the lanes' order. */
  *finish(lane: Lane, update: Update, stamp: number): Steps {
    yield* inPhase(lane, 'write-back', this.store.writeBack(lane, update, stamp));
    yield* inPhase(lane, 'clock', this.#publish(lane, update, stamp));
  }

  *#insert(lane: Lane, update: Update | null, leader: number, newest: number): Steps<Insertion> {
    const { observer, record, sets, context } = this.store;
    const entries = update === null ? 0 : record.entriesFor(update);
    const { below, total } = yield* prefixSum(lane, entries);
    const after = newest + below;
    const end = newest + total;
    const isLeader = lane.index === leader;
    const hasWon = (yield lane.ballot(isLeader && (yield* record.reserve(lane, newest, end)))) !== 0;
    if (isLeader) context.count(hasWon ? 'insertions' : 'lostRaces');
    if (!hasWon) return { newer: yield record.awaitNewer(lane, newest) };

    if (update !== null) {
      observer.inserted(update, after, after + entries);
      yield* record.writeStamps(lane, update, after, end);
    }
    yield converge(lane);
    if (update !== null) yield* record.writeKeys(lane, sets, update, after, end);
    yield converge(lane);
    if (isLeader) yield record.release(lane, end);
    return { stamp: update === null ? REFUSED : after + entries };
  }

  *#publish(lane: Lane, update: Update, stamp: number): Steps {
    const { clock, record } = this.store;
    const batch = lanesOf(yield lane.ballot(true));
    const last = yield lane.shuffle(stamp, batch[batch.length - 1]);
    if (lane.index === batch[0]) yield* clock.advance(lane, stamp - record.entriesFor(update), last);
  }
}
