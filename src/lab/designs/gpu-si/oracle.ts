// SITM_Oracle, section 6: the exact graph of dependencies, at no cost. A transaction aborts only if its commit would
// close a loop among commits. Edges from a reader to the overwriter are stored. Every other dependency leads from a
// commit to a transaction that started after it was visible, so those are found by comparing times.

import type { Context } from './options.js';
import type { Roster } from './roster.js';
import type { Detector, Transaction } from './transaction.js';

export class Oracle implements Detector {
  /** The commits that are not yet forgotten, each with those that overwrote what it read. */
  readonly #successors = new Map<Transaction, Transaction[]>();
  /** Those of them that read each item. */
  readonly #readers = new Map<number, Set<Transaction>>();

  constructor(
    private readonly context: Context,
    private readonly roster: Roster,
  ) {}

  commit(tx: Transaction): void {
    const { threadName } = this.context;
    const predecessors = new Set(
      [...tx.writes.keys()].flatMap((item) => [...(this.#readers.get(item) ?? [])]),
    );
    const successors = [
      ...new Set([...tx.reads].flatMap((item) => this.roster.missedWriter(tx, item) ?? [])),
    ];
    for (const later of this.#reachedFrom(successors)) {
      if (!predecessors.has(later) && later.visibleAt > tx.startedAt) continue;
      return this.roster.abort(tx, 'loop', `it would come both before and after ${threadName(later.thread)}`);
    }
    for (const predecessor of predecessors) this.#successors.get(predecessor)?.push(tx);
    for (const item of tx.reads) this.#readers.set(item, (this.#readers.get(item) ?? new Set()).add(tx));
    this.#successors.set(tx, successors);
  }

  forget(tx: Transaction): void {
    this.#successors.delete(tx);
    for (const item of tx.reads) {
      const readers = this.#readers.get(item);
      if (readers?.delete(tx) && readers.size === 0) this.#readers.delete(item);
    }
  }

  /** These commits, and all that must come after one. A forgotten one is itself proof of a loop. */
  *#reachedFrom(commits: readonly Transaction[]): Generator<Transaction> {
    const reached = new Set(commits);
    let earliest = Infinity;
    for (const commit of reached) {
      yield commit;
      for (const successor of this.#successors.get(commit) ?? []) reached.add(successor);
      if (commit.visibleAt >= earliest) continue;
      earliest = commit.visibleAt;
      for (const other of this.#successors.keys()) if (other.startedAt > earliest) reached.add(other);
    }
  }
}
