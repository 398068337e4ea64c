// What maps, sets and caches have in common.

import type { Listing } from '../../heap/listing.js';
import { Cell } from '../../heap/store.js';
import type { Form } from '../../kernel/abi.js';
import { checkKey, type Key } from '../../values/keys.js';
import { Collection, type Home } from '../collection.js';
import { Tally, TALLY_CELLS } from '../tally.js';
import { Table, TABLE_CELLS, TABLE_CONTENTS } from './table.js';

export const HASHED_CELLS = TABLE_CELLS + TALLY_CELLS;

export function tallyCellOf(firstCell: number): number {
  return firstCell + TABLE_CELLS * Cell.Bytes;
}

export abstract class Hashed<K extends Key> extends Collection {
  protected readonly table: Table;
  /** Counts the entries; or in a cache, the room for more. */
  protected readonly tally: Tally;

  constructor(home: Home, listing: Listing, form: Form.OneCell | Form.Hinted) {
    super(home, listing);
    this.table = new Table(home.transactions, listing.firstCell, form);
    this.tally = new Tally(this.kernel, tallyCellOf(listing.firstCell));
  }

  get size(): number {
    return this.reading(() => this.tally.total());
  }

  has(key: K): boolean {
    if (this.readPass === this.transactions.pass) return this.table.has(checkKey(key));
    return this.hasAlone(key) ?? this.hasSlowly(checkKey(key));
  }

  delete(key: K): boolean {
    const checked = checkKey(key);
    return this.changing(() => {
      const found = this.table.delete(checked);
      if (found) this.countDeletion();
      return found;
    });
  }

  clear(): void {
    this.changing(() => {
      this.table.sightings.forget();
      this.discard(TABLE_CONTENTS, () => this.table.readAll());
      this.resetTally();
    });
  }

  keys(): IterableIterator<K> {
    return this.collect((entry) => this.table.keyOf(entry) as K).values();
  }

  /** Undefined if it takes an ordinary transaction to tell. */
  protected hasAlone(key: K): boolean | undefined {
    return this.transactions.allowsLoneRead(this.readPass) ? this.table.hasAlone(checkKey(key)) : undefined;
  }

  protected countDeletion(): void {
    this.tally.add(-1);
  }

  protected resetTally(): void {
    this.tally.reset(0);
  }

  protected collect<T>(make: (entry: number) => T): T[] {
    return this.scanning(() => this.table.collect(make));
  }

  private hasSlowly(key: Key): boolean {
    return this.reading(() => this.table.has(key));
  }
}
