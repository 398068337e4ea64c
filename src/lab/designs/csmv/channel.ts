// The messages between clients and server (section 4.2.2), after Wang, Fussell and Lin, "Fast Fine-Grained Global
// Synchronization on GPUs" (2019).
//
// Requests go through a ring in global memory, a warp's batch at a time. A batch has a ticket, a message for each lane,
// and a mask that is set last, and says which messages are real. The receiver warp hands tickets to idle workers through
// the scratchpad, and frees the ring in bulk. Each client thread has a word of its own for the reply.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Update } from './sets.js';
import type { Scratchpad } from '../parts/scratchpad.js';
import { converge, includesLane, lanesOf } from '../parts/votes.js';

const FIELDS = ['thread', 'snapshot', 'reads', 'writes'] as const;
/** In a mask, a reply or a worker's assignment, which is otherwise its ticket plus one. */
const EMPTY = 0;

export class Channel {
  readonly #warpSize: number;
  /** In global memory. Tickets below `freed` have been read, and their masks cleared. */
  readonly #tickets: number;
  readonly #freed: number;
  readonly #masks: number;
  readonly #messages: number;
  readonly #replies: number;
  /** In each client block's scratchpad: what `freed` was when the block last looked. */
  readonly #knownFreed: number;
  /** In the server's. */
  readonly #assignments: number;
  readonly #batchesRead: number;

  constructor(
    machine: Simt,
    scratchpad: Scratchpad,
    private readonly capacity: number,
    private readonly workers: number,
  ) {
    this.#warpSize = machine.options.warpSize;
    this.#tickets = machine.allocate("the queue's write index", 1);
    this.#freed = machine.allocate("the queue's read index", 1);
    this.#masks = machine.allocate('masks', capacity);
    this.#messages = machine.allocate('messages', capacity * FIELDS.length * this.#warpSize);
    this.#replies = machine.allocate('replies', machine.threads.length);
    this.#knownFreed = machine.allocateScratchpad(1);
    this.#assignments = scratchpad.allocate(workers);
    this.#batchesRead = scratchpad.allocate(1);
  }

  /** The lanes of a client warp send their updates as one batch. Returns the lane's reply. */
  *request(lane: Lane, update: Update): Steps<number> {
    const mask = yield lane.ballot(true);
    const [leader] = lanesOf(mask);
    const ticket = yield lane.shuffle(lane.index === leader ? yield* this.#reserve(lane) : 0, leader);
    yield lane.store(this.#replies + update.thread, EMPTY);
    for (const [field, name] of FIELDS.entries())
      yield lane.store(this.#fieldOf(lane, ticket, field), update[name]);
    yield lane.fence();
    if (lane.index === leader) yield lane.store(this.#maskOf(ticket), mask);
    yield converge(lane);
    return yield lane.waitWhile(this.#replies + update.thread, EMPTY);
  }

  /** The receiver warp's program. */
  *receive(lane: Lane): Steps {
    for (let head = 0, freed = 0; ;) {
      const arrived = yield* this.#awaitBatches(lane, head, freed);
      const idle = yield* this.#awaitIdleWorkers(lane);
      const rank = idle.indexOf(lane.index);
      if (rank >= 0 && rank < arrived) yield lane.store(this.#assignments + lane.index, head + rank + 1);
      yield converge(lane);
      head += Math.min(arrived, idle.length);
      if (2 * (head - freed) < this.capacity) continue;
      yield* this.#free(lane, freed, head);
      freed = head;
    }
  }

  /** A worker warp waits for a batch. Returns the lane's request, or null for a dummy. */
  *take(lane: Lane, worker: number): Steps<Update | null> {
    const ticket = (yield lane.waitWhile(this.#assignments + worker, EMPTY)) - 1;
    const isReal = includesLane(yield lane.load(this.#maskOf(ticket)), lane.index);
    const update = isReal ? { thread: 0, snapshot: 0, reads: 0, writes: 0 } : null;
    if (update !== null)
      for (const [field, name] of FIELDS.entries())
        update[name] = yield lane.load(this.#fieldOf(lane, ticket, field));
    yield converge(lane);
    if (lane.index === 0) yield lane.add(this.#batchesRead, 1);
    yield converge(lane);
    return update;
  }

  /** A worker warp answers its batch, and is idle again. */
  *reply(lane: Lane, worker: number, update: Update | null, stamp: number): Steps {
    yield converge(lane);
    if (update !== null) yield lane.store(this.#replies + update.thread, stamp);
    if (lane.index === 0) yield lane.store(this.#assignments + worker, EMPTY);
    yield converge(lane);
  }

  *#reserve(lane: Lane): Steps<number> {
    const ticket = yield lane.add(this.#tickets, 1);
    for (let freed = yield lane.load(this.#knownFreed); ticket >= freed + this.capacity;) {
      freed = yield lane.waitWhile(this.#freed, freed);
      yield lane.store(this.#knownFreed, freed);
    }
    return ticket;
  }

  /** Each lane looks at one mask. Returns how many batches in a row are ready, from `head` on. */
  *#awaitBatches(lane: Lane, head: number, freed: number): Steps<number> {
    const ticket = head + lane.index;
    for (;;) {
      const isReady = ticket < freed + this.capacity && (yield lane.load(this.#maskOf(ticket))) !== EMPTY;
      const [ready = this.#warpSize] = lanesOf(yield lane.ballot(!isReady));
      if (ready > 0) return ready;
      yield lane.waitWhile(this.#maskOf(head), EMPTY);
    }
  }

  /** Each lane minds one worker. */
  *#awaitIdleWorkers(lane: Lane): Steps<number[]> {
    const assignment = this.#assignments + lane.index;
    const hasWorker = lane.index < this.workers;
    for (let seen = hasWorker ? yield lane.load(assignment) : null; ;) {
      const idle = lanesOf(yield lane.ballot(seen === EMPTY));
      if (idle.length > 0) return idle;
      if (seen !== null) seen = yield lane.waitAny(assignment, seen);
    }
  }

  *#free(lane: Lane, freed: number, head: number): Steps {
    for (let read = yield lane.load(this.#batchesRead); read < head;)
      read = yield lane.waitWhile(this.#batchesRead, read);
    for (let ticket = freed + lane.index; ticket < head; ticket += this.#warpSize)
      yield lane.store(this.#maskOf(ticket), EMPTY);
    yield converge(lane);
    yield lane.fence();
    yield lane.store(this.#freed, head);
  }

  #maskOf(ticket: number): number {
    return this.#masks + (ticket % this.capacity);
  }

  /** A field's words for the whole warp lie together, so that they go as one request. */
  #fieldOf(lane: Lane, ticket: number, field: number): number {
    return this.#messages + ((ticket % this.capacity) * FIELDS.length + field) * this.#warpSize + lane.index;
  }
}
