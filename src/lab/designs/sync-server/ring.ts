// A circular buffer of messages (Figure 2), in global memory or in a scratchpad.
//
// Indices only grow. Index i has slot i mod capacity, and may be written once i < consumed + capacity. Writers finish
// out of order, so each slot has a validity bit. Invariant: every index below `consumed` has been read, and its bit cleared.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { lanesOf } from '../parts/votes.js';
import type { Team } from './team.js';

export type Message = readonly number[];

export type Allocate = (words: number) => number;

export interface RingShape {
  readonly entries: number;
  readonly messageWords: number;
  /** Validity bits in a word: as many as a warp has lanes. */
  readonly maskBits: number;
}

/** A receiver frees a ring a quarter at a time. */
export const BATCHES_PER_LAP = 4;

export class Ring {
  /** `entries`, rounded up to whole words of bits and whole batches. */
  readonly capacity: number;
  /** The addresses of the paper's write_idx and read_idx. */
  readonly reserved: number;
  readonly consumed: number;
  readonly #masks: number;
  /** All the first words, then all the second, so that a warp's accesses coalesce. */
  readonly #slots: number;

  constructor(
    allocate: Allocate,
    private readonly shape: RingShape,
  ) {
    const unit = Math.max(shape.maskBits, BATCHES_PER_LAP);
    this.capacity = Math.ceil(shape.entries / unit) * unit;
    this.reserved = allocate(1);
    this.consumed = allocate(1);
    this.#masks = allocate(this.capacity / shape.maskBits);
    this.#slots = allocate(this.capacity * shape.messageWords);
  }

  hasRoom(index: number, consumed: number): boolean {
    return index < consumed + this.capacity;
  }

  maskOf(index: number): number {
    return this.#masks + Math.floor((index % this.capacity) / this.shape.maskBits);
  }

  /** A bit is set only when clear and cleared only when set, so adding stands for the paper's OR and AND. */
  bitOf(index: number): number {
    return 2 ** (index % this.shape.maskBits);
  }

  *write(lane: Lane, index: number, message: Message): Steps {
    for (let word = 0; word < message.length; word++)
      yield lane.store(this.#wordOf(index, word), message[word]);
  }

  *read(lane: Lane, index: number): Steps<Message> {
    const message = [];
    for (let word = 0; word < this.shape.messageWords; word++)
      message.push(yield lane.load(this.#wordOf(index, word)));
    return message;
  }

  /** Each member loads one word of bits, from that of `head` on. */
  *loadMasks({ lane, rank }: Team, head: number): Steps<number> {
    return yield lane.load(this.maskOf(head + rank * this.shape.maskBits));
  }

  /** How many bits in a row are set from `head` on, given each member's word (Figure 3). */
  *validRun({ lane, rank, size, members }: Team, head: number, mask: number): Steps<number> {
    const { maskBits } = this.shape;
    const gaps = ~(rank === 0 ? mask | (this.bitOf(head) - 1) : mask);
    const ones = gaps === 0 ? maskBits : 31 - Math.clz32(gaps & -gaps);
    const [voter] = lanesOf(yield lane.ballot(ones < maskBits));
    const end =
      voter === undefined
        ? size * maskBits
        : members.indexOf(voter) * maskBits + (yield lane.shuffle(ones, voter));
    return end - (head % maskBits);
  }

  /** Sets the bits of a range. */
  publish(team: Team, start: number, count: number): Steps {
    return this.#addBits(team, start, start + count, 1);
  }

  /** Gives back the oldest slots, which have been read. */
  *free(team: Team, start: number, count: number): Steps {
    yield* this.#addBits(team, start, start + count, -1);
    yield* team.once(() => team.lane.add(this.consumed, count));
  }

  #addBits(team: Team, start: number, end: number, sign: number): Steps {
    const { maskBits } = this.shape;
    const base = start - (start % maskBits);
    const add = function* (this: Ring, nth: number): Steps {
      const first = Math.max(base + nth * maskBits, start);
      const bits = Math.min(base + (nth + 1) * maskBits, end) - first;
      yield team.lane.add(this.maskOf(first), sign * (2 ** bits - 1) * this.bitOf(first));
    };
    return team.share(Math.ceil((end - base) / maskBits), add.bind(this));
  }

  #wordOf(index: number, word: number): number {
    return this.#slots + word * this.capacity + (index % this.capacity);
  }
}
