// The locks that a GPU-STM transaction has met, each once, in a private hash table with a chain for each bucket.
//
// In a sorted log the chains are sorted, and a higher bucket has higher locks. That puts neighbours in one long chain, so
// a log that need not be sorted spreads them out.

import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { GpuStm } from './gpu-stm-shared.js';
import { ABSENT, Log } from '../parts/logs.js';

/** An entry is a lock's number above these two bits. */
export const READ_BIT = 1;
export const WRITE_BIT = 2;
const LOCK_UNIT = 4;

export const lockIn = (entry: number): number => Math.floor(entry / LOCK_UNIT);

export const enum Node {
  Entry,
  Next,
  Fields,
}

export class LockLog {
  readonly #heads: Log;
  /** In the order in which the locks were met. */
  readonly #nodes: Log;
  /** A bit for each, in a register, so that no bucket has to be cleared or searched for. */
  #usedBuckets = 0;
  // Where a walk has got to.
  #bucketsLeft = 0;
  #cursor = ABSENT;

  constructor(
    private readonly lane: Lane,
    private readonly shared: GpuStm,
    private readonly isSorted: boolean,
  ) {
    this.#heads = new Log(lane, shared.spaces.buckets);
    this.#nodes = new Log(lane, shared.spaces.locks);
  }

  get length(): number {
    return this.#nodes.length;
  }

  clear(): void {
    this.#nodes.clear();
    this.#usedBuckets = 0;
  }

  /** Adds the lock, or only the bit if the lock is there. */
  *add(lock: number, bit: number): Steps {
    const nodes = this.#nodes;
    const bucket = this.#bucketOf(lock);
    let previous = ABSENT;
    let node = (this.#usedBuckets & (1 << bucket)) === 0 ? ABSENT : yield this.#heads.load(bucket);
    while (node !== ABSENT) {
      const entry = yield nodes.load(node, Node.Entry);
      if (lockIn(entry) === lock) return void (yield nodes.store(node, Node.Entry, entry | bit));
      if (this.isSorted && lockIn(entry) > lock) break;
      previous = node;
      node = yield nodes.load(node, Node.Next);
    }
    this.#usedBuckets |= 1 << bucket;
    yield this.#link(bucket, previous, nodes.length);
    yield* nodes.push(lock * LOCK_UNIT + bit, node);
  }

  /** Starts a walk: in ascending order if the log is sorted, and otherwise in the order of meeting. */
  rewind(): void {
    this.#bucketsLeft = this.#usedBuckets;
    this.#cursor = ABSENT;
  }

  /** The walk's next entry, of which there must be one. Lanes reconverge after finding it. */
  next(): Steps<number> {
    return this.lane.region('next', this.isSorted ? this.#nextHigher() : this.#nextMet());
  }

  #bucketOf(lock: number): number {
    const { heap, context } = this.shared;
    const { lockBuckets } = context.options;
    return this.isSorted ? Math.floor((lock * lockBuckets) / heap.lockCount) : lock % lockBuckets;
  }

  #link(bucket: number, previous: number, node: number): Operation {
    return previous === ABSENT
      ? this.#heads.store(bucket, 0, node)
      : this.#nodes.store(previous, Node.Next, node);
  }

  *#nextMet(): Steps<number> {
    return yield this.#nodes.load(++this.#cursor, Node.Entry);
  }

  *#nextHigher(): Steps<number> {
    let node = this.#cursor === ABSENT ? ABSENT : yield this.#nodes.load(this.#cursor, Node.Next);
    if (node === ABSENT) {
      const lowest = this.#bucketsLeft & -this.#bucketsLeft;
      this.#bucketsLeft ^= lowest;
      node = yield this.#heads.load(31 - Math.clz32(lowest));
    }
    this.#cursor = node;
    return yield this.#nodes.load(node, Node.Entry);
  }
}
