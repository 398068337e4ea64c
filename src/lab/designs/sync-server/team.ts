// The lanes of a region, which share a job. A warp's lanes may have parted, so they need not be all of it.

import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { lanesOf } from '../parts/votes.js';

/** One lane's view of its team. */
export class Team {
  readonly size: number;
  /** This lane's place among the members. */
  readonly rank: number;

  private constructor(
    readonly lane: Lane,
    /** Their indices in the warp. */
    readonly members: readonly number[],
  ) {
    this.size = members.length;
    this.rank = members.indexOf(lane.index);
  }

  static *of(lane: Lane): Steps<Team> {
    return new Team(lane, lanesOf(yield lane.ballot(true)));
  }

  /** The first member does the operation, and all get its result. */
  *once(operation: () => Operation): Steps<number> {
    const result = this.rank === 0 ? yield operation() : 0;
    return yield this.lane.shuffle(result, this.members[0]);
  }

  /** Deals the numbers below `count` to the members in turn. None goes on until all are done. */
  share(count: number, job: (nth: number) => Steps<unknown>): Steps {
    return this.lane.region('share', this.#myShare(count, job));
  }

  *#myShare(count: number, job: (nth: number) => Steps<unknown>): Steps {
    for (let nth = this.rank; nth < count; nth += this.size) yield* job(nth);
  }
}

/** Spins until a counter that only grows has reached `target`. */
export function* reach(lane: Lane, counter: number, target: number): Steps {
  for (let seen = -1; seen < target;) seen = yield lane.waitWhile(counter, seen);
}
