// The optimized sender (section 3.2.4): a block gathers messages in a small ring for each server, in its scratchpad,
// and warps move them to the global rings in bulk.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { lanesOf } from '../parts/votes.js';
import { type Allocate, type Message, Ring, type RingShape } from './ring.js';
import type { Sender } from './sender.js';
import { Team } from './team.js';

/** How long a warp stands back from a buffer that another is flushing, or has yet to write. */
const RETRY_CYCLES = 100;

export class Staging {
  readonly #buffers: Ring[];
  /** A lock for each buffer, which is held only while its messages are copied to registers. */
  readonly #flushing: number;
  readonly #rotation: number;

  constructor(
    allocate: Allocate,
    private readonly shape: RingShape,
    private readonly sender: Sender,
  ) {
    this.#buffers = sender.rings.map(() => new Ring(allocate, shape));
    this.#flushing = allocate(sender.rings.length);
    this.#rotation = allocate(1);
  }

  /**
   * Stages each lane's message, and flushes the next buffer in rotation. The team then flushes the buffers that were
   * too full, and those that still hold a message that `isUrgent`.
   */
  *send(lane: Lane, server: number, message: Message, isUrgent: boolean): Steps {
    const team = yield* Team.of(lane);
    const buffer = this.#buffers[server];
    const index = yield lane.add(buffer.reserved, 1);
    let isStaged = false;
    function* stage(): Steps {
      yield* buffer.write(lane, index, message);
      yield lane.add(buffer.maskOf(index), buffer.bitOf(index));
      isStaged = true;
    }
    function* isSettled(): Steps<boolean> {
      const consumed = yield lane.load(buffer.consumed);
      yield* lane.when(!isStaged && buffer.hasRoom(index, consumed), stage);
      return isUrgent ? consumed > index : isStaged;
    }
    yield* isSettled();
    const turn = yield* team.once(() => lane.add(this.#rotation, 1));
    yield* this.#flush(team, turn % this.#buffers.length);
    for (;;) {
      const [unsettled] = lanesOf(yield lane.ballot(!(yield* isSettled())));
      if (unsettled === undefined) return;
      if (!(yield* this.#flush(team, yield lane.shuffle(server, unsettled)))) yield lane.pause(RETRY_CYCLES);
    }
  }

  /** Flushes all that has been staged so far. Warps start at different buffers, and so share the work. */
  *drain(team: Team): Steps {
    const { lane } = team;
    const buffers = this.#buffers;
    for (let step = 0; step < buffers.length; step++) {
      const server = (lane.warp + step) % buffers.length;
      const end = yield lane.load(buffers[server].reserved);
      while ((yield lane.load(buffers[server].consumed)) < end)
        if (!(yield* this.#flush(team, server))) yield lane.pause(RETRY_CYCLES);
    }
  }

  /** Whether it has moved any message. */
  *#flush(team: Team, server: number): Steps<boolean> {
    const { lane } = team;
    const buffer = this.#buffers[server];
    const lock = this.#flushing + server;
    if ((yield* team.once(() => lane.cas(lock, 0, 1))) !== 0) return false;
    const head = yield lane.load(buffer.consumed);
    const count = Math.min(
      yield* buffer.validRun(team, head, yield* buffer.loadMasks(team, head)),
      // A lane has registers for its share of a buffer when the whole warp takes part.
      (team.size * buffer.capacity) / this.shape.maskBits,
      this.sender.rings[server].capacity / 2,
      buffer.capacity,
    );
    const messages: Message[] = [];
    if (count > 0) {
      yield* team.share(count, function* (nth) {
        messages[nth] = yield* buffer.read(lane, head + nth);
      });
      yield* buffer.free(team, head, count);
    }
    yield lane.store(lock, 0);
    if (count > 0) yield* this.sender.sendAll(team, server, count, (nth) => messages[nth]);
    return count > 0;
  }
}
