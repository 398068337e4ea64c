// The commit of section 3.2, in which each lane sees to one update from validation to the clock. JVSTM-GPU's threads do
// it for themselves, and in `onlyCS` the server's lanes do it for them.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { inPhase } from './phases.js';
import type { Update } from './sets.js';
import { REFUSED, type Store } from './store.js';
import { candidateOf, Validator } from './validation.js';
import { converge } from '../parts/votes.js';

interface Decision {
  readonly stamp: number;
  /** From then on the lane stands by, until the rest of its warp have their decisions too. */
  readonly decidedAt: number;
}

export class SingleCommit {
  readonly #validator: Validator;

  constructor(private readonly store: Store) {
    this.#validator = new Validator(store, true);
  }

  /** Returns the commit stamp, or `REFUSED`. */
  *commit(lane: Lane, update: Update): Steps<number> {
    const { record, clock, context } = this.store;
    const { stamp, decidedAt } = yield* lane.region('record', this.#enterRecord(lane, update));
    context.count('standByCycles', context.machine.cycles - decidedAt);
    if (stamp === REFUSED) return REFUSED;
    yield* inPhase(lane, 'write-back', this.store.writeBack(lane, update, stamp));
    yield* inPhase(lane, 'clock', clock.advance(lane, stamp - record.entriesFor(update), stamp));
    return stamp;
  }

  /** At most one lane of the machine gets in at a time. The rest of its warp validate against it, and try again. */
  *#enterRecord(lane: Lane, update: Update): Steps<Decision> {
    const { record, context } = this.store;
    const candidate = candidateOf(update);
    const decision = (stamp: number): Decision => ({ stamp, decidedAt: context.machine.cycles });
    for (let newest = yield record.newest(lane); ;) {
      if (!(yield* inPhase(lane, 'validation', this.#validator.apart(lane, candidate, newest))))
        return decision(REFUSED);
      candidate.anchor = newest;
      const newer = yield* inPhase(lane, 'insertion', this.#insert(lane, update, newest));
      if (newer === null) return decision(newest + record.entriesFor(update));
      newest = newer;
    }
  }

  /** Returns null if the update is in, and otherwise the stamp of a rival that came first. */
  *#insert(lane: Lane, update: Update, newest: number): Steps<number | null> {
    const { observer, record, sets, context } = this.store;
    const end = newest + record.entriesFor(update);
    const hasWon = yield* record.reserve(lane, newest, end);
    if (hasWon) {
      observer.inserted(update, newest, end);
      yield* record.writeStamps(lane, update, newest, end);
      yield* record.writeKeys(lane, sets, update, newest, end);
      yield record.release(lane, end);
    }
    // Losers who began to spin at once could hold up a winner in their own warp for ever.
    yield converge(lane);
    context.count(hasWon ? 'insertions' : 'lostRaces');
    return hasWon ? null : yield record.awaitNewer(lane, newest);
  }
}
