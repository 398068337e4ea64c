// Shared sorted maps: a skip list, and a tally of its nodes.

import { checkCallback, checkOptions, checkWhole } from '../errors.js';
import type { Listing } from '../heap/listing.js';
import { Cell, isReference, type Reference } from '../heap/store.js';
import { checkKey, type Key } from '../values/keys.js';
import { Collection, type Home } from './collection.js';
import type { RangeOptions, SharedSortedMap } from './interfaces.js';
import { Kind } from './kinds.js';
import { openListing } from './opening.js';
import { LIST_CELLS, Past, SkipList } from './skip-list.js';
import { Tally, TALLY_CELLS } from './tally.js';
import { prepare, replaceWord } from './words.js';

export function openSortedMap<K extends Key, V>(home: Home): SharedSortedMap<K, V> {
  const wanted = { kind: Kind.SortedMap, cells: LIST_CELLS + TALLY_CELLS };
  return new SortedMap(home, openListing(home.transactions, home.name, wanted));
}

class SortedMap<K extends Key, V> extends Collection implements SharedSortedMap<K, V> {
  private readonly list: SkipList;
  private readonly tally: Tally;

  constructor(home: Home, listing: Listing) {
    super(home, listing);
    this.list = new SkipList(home.transactions, listing.firstCell);
    this.tally = new Tally(this.kernel, listing.firstCell + LIST_CELLS * Cell.Bytes);
  }

  get size(): number {
    return this.reading(() => this.tally.total());
  }

  get(key: K): V | undefined {
    const checked = checkKey(key);
    return this.scanning(() => {
      const node = this.find(checked, false);
      return node === null ? undefined : (this.list.valueOf(node) as V);
    });
  }

  has(key: K): boolean {
    const checked = checkKey(key);
    return this.scanning(() => {
      const node = this.find(checked, false);
      if (node !== null) this.kernel.readWord(this.list.valueCellOf(node));
      return node !== null;
    });
  }

  set(key: K, value: V): this {
    const checked = checkKey(key);
    const prepared = prepare(value);
    this.changing(() => {
      const node = this.find(checked, true);
      if (node !== null) return replaceWord(this.kernel, this.store, this.list.valueCellOf(node), prepared);
      this.list.insert(checked, prepared);
      this.tally.add(1);
    });
    return this;
  }

  delete(key: K): boolean {
    const checked = checkKey(key);
    return this.changing(() => {
      const node = this.find(checked, true);
      if (node === null) return false;
      this.list.remove(node);
      this.tally.add(-1);
      return true;
    });
  }

  clear(): void {
    this.changing(() => {
      this.discard(LIST_CELLS, () =>
        this.collect((node) => this.kernel.readWord(this.list.valueCellOf(node))),
      );
      this.tally.reset(0);
    });
  }

  first(): [K, V] | undefined {
    return this.reading(() => this.entryIfAny(this.list.first()));
  }

  last(): [K, V] | undefined {
    return this.scanning(() => this.entryIfAny(this.list.last()));
  }

  range(from?: K, to?: K, options: RangeOptions = {}): [K, V][] {
    const [low, high] = [from, to].map((bound) => (bound === undefined ? undefined : checkKey(bound)));
    checkOptions(options, 'range', ['limit']);
    const { limit = Infinity } = options;
    if (limit !== Infinity) checkWhole(limit, 'limit', 0, Number.MAX_SAFE_INTEGER);
    return this.collect((node) => this.entryOf(node), low, high, limit);
  }

  keys(): IterableIterator<K> {
    return this.collect((node) => this.list.keyOf(node) as K).values();
  }

  values(): IterableIterator<V> {
    return this.collect((node) => this.list.valueOf(node) as V).values();
  }

  entries(): IterableIterator<[K, V]> {
    return this.range().values();
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }

  forEach(callback: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    checkCallback(callback, 'forEach');
    for (const [key, value] of this) callback.call(thisArg, value, key, this);
  }

  /** If there is a node, the caller must read or write its value. */
  private find(key: Key, toWrite: boolean): Reference | null {
    const { list } = this;
    this.transactions.recorder?.noteKey(key, toWrite);
    const node = list.search(key, Past.Lower, toWrite);
    if (isReference(node) && list.compare(key, node) === 0) return node;
    list.readGap();
    return null;
  }

  private collect<T>(make: (node: Reference) => T, from?: Key, to?: Key, limit: number = Infinity): T[] {
    const { list } = this;
    return this.scanning(() => {
      const items: T[] = [];
      if (limit === 0) return items;
      if (from !== undefined) list.search(from, Past.Lower, false);
      let node = from === undefined ? list.first() : list.readGap();
      while (isReference(node) && (to === undefined || list.compare(to, node) > 0)) {
        if (items.push(make(node)) === limit) break;
        node = list.after(node);
      }
      return items;
    });
  }

  private entryIfAny(node: number): [K, V] | undefined {
    return isReference(node) ? this.entryOf(node) : undefined;
  }

  private entryOf(node: Reference): [K, V] {
    return [this.list.keyOf(node) as K, this.list.valueOf(node) as V];
  }
}
