// The ways in which a server's warps take messages from a ring. Each returns when the ring has been closed.
//
// Invariant: a receiver that waits has kept at most half the ring read and unfreed.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { lanesOf } from '../parts/votes.js';
import { type Allocate, BATCHES_PER_LAP, type Message, type Ring } from './ring.js';
import { reach, Team } from './team.js';

export interface Inbox {
  readonly ring: Ring;
  /** A word that is set when no more messages matter. */
  readonly closed: number;
  /** The lanes that have a message run this together, in a region of their own. */
  handle(lane: Lane, message: Message): Steps;
}

export interface Receiver {
  readonly warps: number;
  /** The program of its `warp`th warp. */
  run(lane: Lane, warp: number, inbox: Inbox): Steps;
}

/** Waits for the message at `head`. Gives how many are valid from there on, or 0 if the ring is closed. */
function* arrivals(team: Team, { ring, closed }: Inbox, head: number, mask: number): Steps<number> {
  const { lane, rank } = team;
  for (;;) {
    const valid = yield* ring.validRun(team, head, mask);
    if (valid > 0) return valid;
    const seen = yield rank === 0 ? lane.waitAny(ring.maskOf(head), mask) : lane.waitAny(closed, 0);
    if ((yield lane.ballot(rank > 0 && seen !== 0)) !== 0) return 0;
    mask = rank === 0 ? seen : 0;
  }
}

/** Passes each run of valid messages to `take`, and the start of each batch that has all been passed to `batchEnded`. */
function* scan(
  team: Team,
  inbox: Inbox,
  take: (start: number, count: number) => Steps,
  batchEnded: (start: number, count: number) => Steps,
): Steps {
  const { ring } = inbox;
  const batch = ring.capacity / BATCHES_PER_LAP;
  for (let head = 0; ;) {
    const valid = yield* arrivals(team, inbox, head, yield* ring.loadMasks(team, head));
    if (valid === 0) return;
    const count = Math.min(valid, batch - (head % batch));
    yield* take(head, count);
    head += count;
    if (head % batch === 0) yield* batchEnded(head - batch, batch);
  }
}

/** One warp that reads messages itself, for those that never have to wait (section 3.3). */
export const HANDLER: Receiver = {
  warps: 1,
  *run(lane, _warp, inbox) {
    const { ring } = inbox;
    const team = yield* Team.of(lane);
    const take = (start: number, count: number): Steps =>
      team.share(count, function* (nth) {
        yield* inbox.handle(lane, yield* ring.read(lane, start + nth));
      });
    yield* scan(team, inbox, take, (start, count) => ring.free(team, start, count));
  },
};

/** An assignment buffer holds one of these, or a first slot times SIZES plus a size. */
const IDLE = 0;
const DISMISSED = -1;
const SIZES = 64;
/** One for the batch that is being assigned, and one for the batch before. */
const RESET_COUNTERS = 2;

/** The optimized receiver (section 3.2.3). Lane i of the leader, which is warp 0, looks after follower i. */
export class LeaderAndFollowers implements Receiver {
  readonly warps: number;
  readonly #assignments: number;
  readonly #resetCounters: number;

  constructor(
    allocate: Allocate,
    private readonly followers: number,
  ) {
    this.warps = 1 + followers;
    this.#assignments = allocate(followers);
    this.#resetCounters = allocate(RESET_COUNTERS);
  }

  run(lane: Lane, warp: number, inbox: Inbox): Steps {
    return warp === 0 ? this.#lead(lane, inbox) : this.#follow(lane, this.#assignments + warp - 1, inbox);
  }

  *#lead(lane: Lane, inbox: Inbox): Steps {
    const { ring } = inbox;
    const team = yield* Team.of(lane);
    yield* scan(
      team,
      inbox,
      (start, count) => this.#assign(team, ring, start, start + count),
      (start, count) => this.#freeBatchBefore(team, ring, start, count),
    );
    const assignments = this.#assignments;
    yield* team.share(this.followers, function* (follower) {
      for (let seen; (seen = yield lane.cas(assignments + follower, IDLE, DISMISSED)) !== IDLE;)
        yield lane.waitWhile(assignments + follower, seen);
    });
  }

  *#assign({ lane, size: warpSize }: Team, ring: Ring, start: number, end: number): Steps {
    const buffer = this.#assignments + Math.min(lane.index, this.followers - 1);
    while (start < end) {
      const seen = yield lane.load(buffer);
      const idle = lanesOf(yield lane.ballot(lane.index < this.followers && seen === IDLE));
      if (idle.length === 0) yield lane.waitAny(buffer, seen);
      const first = start + idle.indexOf(lane.index) * warpSize;
      yield* lane.when(first >= start && first < end, function* () {
        yield lane.store(buffer, (first % ring.capacity) * SIZES + Math.min(warpSize, end - first));
      });
      start += idle.length * warpSize;
    }
  }

  /** The leader stays a batch behind, so it seldom has to wait for the followers to have read. */
  *#freeBatchBefore(team: Team, ring: Ring, next: number, count: number): Steps {
    if (next === 0) return;
    const counter = this.#counterOf(ring, next - count);
    yield* reach(team.lane, counter, count);
    yield team.lane.store(counter, 0);
    yield* ring.free(team, next - count, count);
  }

  *#follow(lane: Lane, buffer: number, inbox: Inbox): Steps {
    for (;;) {
      const assignment = yield lane.waitWhile(buffer, IDLE);
      if (assignment === DISMISSED) return;
      const [start, size] = [Math.floor(assignment / SIZES), assignment % SIZES];
      const counter = this.#counterOf(inbox.ring, start);
      yield* lane.when(lane.index < size, function* () {
        const message = yield* inbox.ring.read(lane, start + lane.index);
        if (lane.index === 0) yield lane.add(counter, size);
        yield* lane.region('handle', inbox.handle(lane, message));
      });
      yield lane.store(buffer, IDLE);
    }
  }

  #counterOf({ capacity }: Ring, index: number): number {
    return this.#resetCounters + (Math.floor((index * BATCHES_PER_LAP) / capacity) % RESET_COUNTERS);
  }
}

/**
 * The basic receiver (Figure 2b): every thread loads bits, clears its own and adds to the consumption counter. That
 * counter frees the oldest slots whoever has read them, so warps take turns to claim messages, and retire them in order.
 */
export class Peers implements Receiver {
  readonly #turn: number;
  readonly #claimed: number;
  readonly #retired: number;

  constructor(
    allocate: Allocate,
    readonly warps: number,
  ) {
    [this.#turn, this.#claimed, this.#retired] = [allocate(1), allocate(1), allocate(1)];
  }

  *run(lane: Lane, _warp: number, inbox: Inbox): Steps {
    const team = yield* Team.of(lane);
    for (;;) {
      while ((yield* team.once(() => lane.cas(this.#turn, 0, 1))) !== 0) yield lane.waitWhile(this.#turn, 1);
      const head = yield lane.load(this.#claimed);
      const count = yield* this.#available(team, inbox, head);
      yield lane.store(this.#claimed, head + count);
      yield lane.store(this.#turn, 0);
      if (count === 0) return;
      yield* lane.when(lane.index < count, () => this.#take(lane, inbox, head, count));
    }
  }

  /** It looks no further than a lap past what has been retired, where the bits may be those of the lap before. */
  *#available(team: Team, inbox: Inbox, head: number): Steps<number> {
    const { ring } = inbox;
    yield* reach(team.lane, this.#retired, head + team.size - ring.capacity);
    const mask = yield* ring.loadMasks(team, head);
    return Math.min(yield* arrivals(team, inbox, head, mask), team.size);
  }

  *#take(lane: Lane, inbox: Inbox, head: number, count: number): Steps {
    const { ring } = inbox;
    const index = head + lane.index;
    const message = yield* ring.read(lane, index);
    yield lane.add(ring.maskOf(index), -ring.bitOf(index));
    yield* reach(lane, this.#retired, head);
    yield lane.store(this.#retired, head + count);
    yield lane.add(ring.consumed, 1);
    yield* inbox.handle(lane, message);
  }
}
