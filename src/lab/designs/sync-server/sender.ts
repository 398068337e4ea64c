// Writes messages to the rings of one channel, one ring for each server.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Message, Ring } from './ring.js';
import type { Team } from './team.js';

export type Count = (name: string, amount?: number) => void;

export class Sender {
  constructor(
    readonly rings: readonly Ring[],
    /** Where the block keeps a copy of each ring's consumption counter, if it does. */
    private readonly copies: number | null,
    private readonly count: Count,
  ) {}

  /** Each lane sends its own (Figure 2a). One that has room writes at once: others' room may depend on its message. */
  *send(lane: Lane, server: number, message: Message): Steps {
    const ring = this.rings[server];
    const index = yield lane.add(ring.reserved, 1);
    this.count('ringReservations');
    function* deliver(): Steps {
      yield* ring.write(lane, index, message);
      yield lane.fence();
      yield lane.add(ring.maskOf(index), ring.bitOf(index));
    }
    const consumedFor = (): Steps<number> => this.#consumedFor(lane, server, index, true);
    yield* lane.loop(function* () {
      const consumed = yield* consumedFor();
      const hasRoom = ring.hasRoom(index, consumed);
      const anyHasRoom = (yield lane.ballot(hasRoom)) !== 0;
      yield* lane.when(hasRoom, deliver);
      if (!anyHasRoom) yield lane.waitAny(ring.consumed, consumed);
      return !hasRoom;
    });
  }

  /**
   * The team sends `count` messages to one server, with one reservation. It waits for room for all of them, so they
   * must be at most half a ring: a receiver may keep the other half unfreed.
   */
  *sendAll(team: Team, server: number, count: number, messageAt: (nth: number) => Message): Steps {
    const { lane } = team;
    const ring = this.rings[server];
    const start = yield* team.once(() => lane.add(ring.reserved, count));
    if (team.rank === 0) this.count('ringReservations');
    const last = start + count - 1;
    for (;;) {
      const consumed = yield* this.#consumedFor(lane, server, last, team.rank === 0);
      if (ring.hasRoom(last, consumed)) break;
      yield lane.waitWhile(ring.consumed, consumed);
    }
    yield* team.share(count, (nth) => ring.write(lane, start + nth, messageAt(nth)));
    yield lane.fence();
    yield* ring.publish(team, start, count);
  }

  /** The copy is never ahead of the counter, so it is refreshed only when it cannot prove the slot free (Figure 5). */
  *#consumedFor(lane: Lane, server: number, index: number, isCounted: boolean): Steps<number> {
    const { copies } = this;
    const ring = this.rings[server];
    if (copies !== null) {
      const copy = yield lane.load(copies + server);
      if (ring.hasRoom(index, copy)) return copy;
    }
    if (isCounted) this.count('consumptionReads');
    const consumed = yield lane.load(ring.consumed);
    if (copies !== null) yield lane.store(copies + server, consumed);
    return consumed;
  }
}
