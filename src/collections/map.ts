// Shared maps: a hash table, and a tally of its entries.

import { Form } from '../kernel/abi.js';
import { checkKey, type Key } from '../values/keys.js';
import { checkCallback } from '../errors.js';
import type { Home } from './collection.js';
import { Hashed, HASHED_CELLS } from './hash/hashed.js';
import { type EntryValue, initializeTable, prepareEntryValue } from './hash/table.js';
import type { SharedMap } from './interfaces.js';
import { Kind } from './kinds.js';
import { openListing } from './opening.js';

export function openMap<K extends Key, V>(home: Home): SharedMap<K, V> {
  const { transactions, name } = home;
  const listing = openListing(transactions, name, {
    kind: Kind.Map,
    cells: HASHED_CELLS,
    initialize: (firstCell) => initializeTable(transactions.store, firstCell),
  });
  return new HashMap(home, listing, Form.OneCell);
}

export class HashMap<K extends Key, V> extends Hashed<K> implements SharedMap<K, V> {
  get(key: K): V | undefined {
    if (this.readPass !== this.transactions.pass && !this.enter()) return this.getAlone(key);
    return this.lookUp(checkKey(key));
  }

  set(key: K, value: V): this {
    const checked = checkKey(key);
    const prepared = prepareEntryValue(value);
    if (!this.overwrite(checked, prepared)) this.putInBlock(checked, prepared);
    return this;
  }

  values(): IterableIterator<V> {
    return this.collect((entry) => this.table.valueOf(entry) as V).values();
  }

  entries(): IterableIterator<[K, V]> {
    return this.collect((entry) => [this.table.keyOf(entry), this.table.valueOf(entry)] as [K, V]).values();
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }

  forEach(callback: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    checkCallback(callback, 'forEach');
    for (const [key, value] of this) callback.call(thisArg, value, key, this);
  }

  protected lookUp(key: Key): V | undefined {
    return this.table.has(key) ? (this.table.foundValue() as V) : undefined;
  }

  protected put(key: Key, value: EntryValue): void {
    if (this.table.put(key, value)) this.tally.add(1);
  }

  /** The quick way to set what the attempt has just got. False if it does not apply. */
  protected overwrite(key: Key, value: EntryValue): boolean {
    return (
      this.writePass === this.transactions.pass &&
      typeof value === 'number' &&
      this.table.overwrite(key, value)
    );
  }

  protected getAlone(key: K): V | undefined {
    const isFound = this.hasAlone(key);
    if (isFound === undefined) return this.getInPeek(key);
    return isFound ? (this.table.foundValue() as V) : undefined;
  }

  // A method that makes a closure allocates on every call, so each closure has a method to itself.

  protected getInPeek(key: K): V | undefined {
    return this.transactions.peek(() => this.get(key));
  }

  private putInBlock(key: Key, value: EntryValue): void {
    this.changing(() => this.put(key, value));
  }
}
