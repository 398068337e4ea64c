// What the containers of values share: running each call as a transaction, and clearing.

import { describe } from '../errors.js';
import type { Name } from '../heap/directory.js';
import type { Graveyard } from '../heap/graveyard.js';
import { createListing, type Listing } from '../heap/listing.js';
import { Cell, type Store } from '../heap/store.js';
import type { Transactions } from '../heap/transactions.js';
import { Container } from './container.js';
import { describeShape } from './kinds.js';

/** Where a container lives. */
export interface Home {
  readonly transactions: Transactions;
  readonly graveyard: Graveyard;
  readonly name: Name;
}

export abstract class Collection extends Container {
  protected readonly store: Store;
  private readonly graveyard: Graveyard;

  constructor({ transactions, graveyard, name }: Home, listing: Listing) {
    super(transactions, name, listing);
    this.store = transactions.store;
    this.graveyard = graveyard;
  }

  /** What `console.log` shows, in place of the insides. Reads no cell, so it changes no transaction. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `[${describe(this.name.text)}: ${describeShape(this.listing)}]`;
  }

  /** For a few reads. */
  protected reading<T>(body: () => T): T {
    return this.enter() ? body() : this.transactions.peek(() => this.reading(body));
  }

  /** For many reads, which alone should never have to start again. */
  protected scanning<T>(body: () => T): T {
    return this.enter() ? body() : this.transactions.snapshot(() => this.scanning(body));
  }

  /** Always a block of its own, so that a call which fails half way changes nothing even if its error is caught. */
  protected changing<T>(body: () => T): T {
    return this.transactions.atomic(() => {
      if (this.writePass !== this.transactions.pass) this.enterToWrite();
      return body();
    });
  }

  /** Moves the container's first `cells` to a nameless twin, which is taken apart after the commit. */
  protected discard(cells: number, readEntries: () => void): void {
    const { kernel, listing } = this;
    // This overwrites every entry in effect, and snapshot isolation must lose no update to one.
    if (this.transactions.isolates) this.transactions.ensure(readEntries);
    const twin = createListing(this.transactions, listing, { mayUseReserve: true });
    for (let offset = 0; offset < cells * Cell.Bytes; offset += Cell.Bytes) {
      this.store.initialize(twin.firstCell + offset, kernel.readLink(listing.firstCell + offset));
      kernel.writeNumber(listing.firstCell + offset, 0);
    }
    this.graveyard.bury(twin);
  }
}
