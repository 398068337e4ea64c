// SSTM's conflict graph, in a bounded pool of nodes. Every call needs the metadata lock.
//
// Invariants: each node's past and future are transitively closed, mirror each other, and do not meet. A committed node
// stays only while its past holds an active one. An edge into a transaction is made only by its own operations, so a
// committed one with no active past can never be on a cycle.

import type { Machine } from '../../machine/machine.js';
import type { Steps, Thread } from '../../machine/operation.js';
import { SharedSets } from './shared-sets.js';

const { members, of: only } = SharedSets;

const enum Node {
  /** Raised when the node is freed, so that tags of its old transaction lapse. */
  Generation,
  Thread,
  /** Two sets follow: the past, then the future. */
  Sets,
}

/** Allocates a graph, and returns what makes each thread's handle on it. */
export function createConflictGraph(machine: Machine, capacity: number): (thread: Thread) => ConflictGraph {
  const layout = new Layout(machine, capacity);
  return (thread) => new ConflictGraph(layout, thread);
}

class Layout {
  /** The addresses of two sets of nodes. */
  readonly used: number;
  readonly active: number;
  readonly #setWords: number;
  readonly #nodeWords: number;
  readonly #nodes: number;

  constructor(
    machine: Machine,
    readonly capacity: number,
  ) {
    this.#setWords = SharedSets.wordsFor(capacity);
    this.#nodeWords = Node.Sets + 2 * this.#setWords;
    this.#nodes = machine.allocate('conflict graph', capacity * this.#nodeWords);
    this.used = machine.allocate('nodes in use', this.#setWords);
    this.active = machine.allocate('active nodes', this.#setWords);
  }

  at(node: number, field: Node): number {
    return this.#nodes + node * this.#nodeWords + field;
  }

  past(node: number): number {
    return this.at(node, Node.Sets);
  }

  future(node: number): number {
    return this.past(node) + this.#setWords;
  }
}

export class ConflictGraph {
  readonly #sets: SharedSets;

  constructor(
    private readonly layout: Layout,
    private readonly thread: Thread,
  ) {
    this.#sets = new SharedSets(thread, layout.capacity);
  }

  /** A new active node, or null if the pool is full. */
  *open(): Steps<number | null> {
    const { layout, thread } = this;
    const used = yield* this.#sets.load(layout.used);
    const lowestFree = ~used & (used + 1n);
    const [node] = members(lowestFree);
    if (node === layout.capacity) return null;
    yield* this.#sets.include(layout.used, lowestFree);
    yield* this.#sets.include(layout.active, lowestFree);
    yield thread.store(layout.at(node, Node.Thread), thread.id);
    return node;
  }

  *threadOf(node: number): Steps<number> {
    return yield this.thread.load(this.layout.at(node, Node.Thread));
  }

  /** A positive number that stands for the node until it is freed. */
  *tagOf(node: number): Steps<number> {
    const generation = yield this.thread.load(this.layout.at(node, Node.Generation));
    return (generation + 1) * this.layout.capacity + node;
  }

  /** Null for zero, and for a tag that has lapsed. */
  *nodeOf(tag: number): Steps<number | null> {
    const node = tag % this.layout.capacity;
    return tag !== 0 && tag === (yield* this.tagOf(node)) ? node : null;
  }

  /** Puts `node` after all the others. If one of them is already after it, changes nothing and returns that one. */
  *follow(node: number, others: Iterable<number>): Steps<number | null> {
    const { layout } = this;
    const sets = this.#sets;
    const past = yield* sets.load(layout.past(node));
    const later = (yield* sets.load(layout.future(node))) | only(node);
    let earlier = 0n;
    for (const other of others) {
      if (later & only(other)) return other;
      if (!((past | earlier) & only(other))) earlier |= only(other) | (yield* sets.load(layout.past(other)));
    }
    earlier &= ~past;
    if (earlier === 0n) return null;
    for (const each of members(earlier)) yield* sets.include(layout.future(each), later);
    for (const each of members(later)) yield* sets.include(layout.past(each), earlier);
    return null;
  }

  /** Ends a transaction, and frees and returns the nodes that can no longer be on a cycle. An aborted one is such. */
  *close(node: number, committed: boolean): Steps<number[]> {
    const { layout } = this;
    const sets = this.#sets;
    yield* sets.exclude(layout.active, only(node));
    const active = yield* sets.load(layout.active);
    const past = yield* sets.load(layout.past(node));
    if (committed && past & active) return [];
    // Only its future can have been staying for its sake.
    const future = yield* sets.load(layout.future(node));
    let freed = only(node);
    for (const each of members(future & ~active)) {
      if (!((yield* sets.load(layout.past(each))) & active)) freed |= only(each);
    }
    for (const each of members(past)) yield* sets.exclude(layout.future(each), only(node));
    for (const each of members(future & ~freed)) yield* sets.exclude(layout.past(each), freed);
    for (const each of members(freed)) {
      yield* sets.exclude(layout.past(each), past | freed);
      yield* sets.exclude(layout.future(each), future);
      yield this.thread.add(layout.at(each, Node.Generation), 1);
    }
    yield* sets.exclude(layout.used, freed);
    return members(freed);
  }
}
