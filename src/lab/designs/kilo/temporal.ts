// Temporal conflict detection: a transaction that only reads, and meets no word written since its first load, commits
// without a message.
//
// As printed, that first load may fall in the middle of another's write-back. So a load is also flagged while the word
// is in the log of a transaction that has its commit ID and has yet to write. An unflagged transaction has then seen
// the work of exactly those commit IDs that were given out before its first load.

import type { Entry, Observer } from './commit-unit.js';
import type { RecencyFilter } from './hashing.js';
import type { Transaction } from './transaction.js';

export class TemporalDetection implements Observer {
  /** How many logged writes each word has coming. */
  readonly #pending = new Map<number, number>();

  constructor(
    private readonly clock: { readonly now: number },
    /** When each block of a partition was last written. */
    private readonly filters: readonly RecencyFilter[],
    private readonly blockWords: number,
    private readonly asPrinted: boolean,
  ) {}

  loaded(transaction: Transaction, item: number, unit: number): void {
    if (!this.asPrinted && this.#pending.has(item)) transaction.isFlagged = true;
    if (transaction.firstLoadAt === null) transaction.firstLoadAt = this.clock.now;
    // A write in the very cycle of the first load may have come after it.
    else if (this.filters[unit].latest(this.#blockOf(item)) >= transaction.firstLoadAt)
      transaction.isFlagged = true;
  }

  sent({ writes }: Entry): void {
    for (const { item } of writes) this.#pending.set(item, (this.#pending.get(item) ?? 0) + 1);
  }

  wrote(item: number, unit: number): void {
    this.filters[unit].record(this.#blockOf(item), this.clock.now);
  }

  drained({ writes }: Entry): void {
    for (const { item } of writes) {
      const left = (this.#pending.get(item) as number) - 1;
      if (left === 0) this.#pending.delete(item);
      else this.#pending.set(item, left);
    }
  }

  #blockOf(item: number): number {
    return Math.floor(item / this.blockWords);
  }
}
