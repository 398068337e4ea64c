// Shared caches: a map that, once full, evicts the least recently used of a few entries that it samples.
//
// Time is an epoch that inserts advance, a few dozen times for each turnover of the cache. An entry's hint is the
// epoch in which it was last used. Hints are outside transactions, so a hit never conflicts, and it stores nothing
// at all unless it is the entry's first in this epoch.
//
// The tally counts the room that is left. Its stripes never go below zero, which is what holds the capacity.

import type { Listing } from '../heap/listing.js';
import { Cell, isReference, type Reference } from '../heap/store.js';
import { Arithmetic, Form } from '../kernel/abi.js';
import { Segment } from '../kernel/table-abi.js';
import type { Key } from '../values/keys.js';
import type { Home } from './collection.js';
import { HASHED_CELLS, tallyCellOf } from './hash/hashed.js';
import { type EntryValue, initializeTable } from './hash/table.js';
import type { SharedCache } from './interfaces.js';
import { Kind } from './kinds.js';
import { HashMap } from './map.js';
import { openListing } from './opening.js';
import { Tally } from './tally.js';

const EPOCH = HASHED_CELLS * Cell.Bytes;
const EPOCHS_PER_TURNOVER = 32;
const SAMPLED = 16;
const PLACES_SAMPLED = 4;

interface Victim {
  readonly age: number;
  readonly hash: number;
  readonly segment: number;
  readonly slot: number;
  readonly entry: Reference;
}

export function openCache<K extends Key, V>(home: Home, capacity: number): SharedCache<K, V> {
  const { transactions, name } = home;
  const listing = openListing(transactions, name, {
    kind: Kind.Cache,
    cells: HASHED_CELLS + 1,
    capacity,
    initialize: (firstCell) => {
      initializeTable(transactions.store, firstCell);
      new Tally(transactions.kernel, tallyCellOf(firstCell)).reset(capacity);
    },
  });
  return new Cache(home, listing);
}

class Cache<K extends Key, V> extends HashMap<K, V> implements SharedCache<K, V> {
  private readonly epochCell: number;
  private readonly limit: number;

  constructor(home: Home, listing: Listing) {
    super(home, listing, Form.Hinted);
    this.epochCell = (listing.firstCell + EPOCH) | 0;
    this.limit = listing.capacity;
  }

  get capacity(): number {
    return this.limit;
  }

  override get size(): number {
    return this.limit - super.size;
  }

  protected override lookUp(key: Key): V | undefined {
    const { table } = this;
    if (!table.has(key)) return undefined;
    const value = table.foundValue() as V;
    this.markUsed(table.entry);
    return value;
  }

  // A cache has no quicker ways, because every use of an entry must mark it.

  protected override getAlone(key: K): V | undefined {
    return this.getInPeek(key);
  }

  protected override overwrite(): boolean {
    return false;
  }

  protected override put(key: Key, value: EntryValue): void {
    const isNew = this.table.put(key, value);
    const { entry } = this.table;
    this.markUsed(entry);
    if (!isNew) return;
    while (!this.tally.tryTake() && !this.tryToEvict(entry));
    if (Math.random() * this.limit < EPOCHS_PER_TURNOVER)
      this.kernel.addNumber(this.epochCell, Arithmetic.F64, 1);
  }

  protected override countDeletion(): void {
    this.tally.add(1);
  }

  protected override resetTally(): void {
    this.tally.reset(this.limit);
  }

  private markUsed(entry: Reference): void {
    const epoch = this.epoch();
    if (this.kernel.hintOf(entry) !== epoch) this.kernel.setHint(entry, epoch);
  }

  /** Ages are differences, so it does not matter that this wraps. */
  private epoch(): number {
    return this.kernel.glanceAt(this.epochCell) | 0;
  }

  /** False if the samples held nothing but `spared`, or the victim changed meanwhile. */
  private tryToEvict(spared: Reference): boolean {
    const { kernel, table } = this;
    const epoch = this.epoch();
    this.transactions.recorder?.noteStructure();
    // Only comparing segments keeps them level: otherwise each one's share would drift at random.
    const places = table.segments.isSplit() ? PLACES_SAMPLED : 1;
    let victim: Victim | null = null;
    for (let place = 0; place < places; place++) {
      const hash = (Math.random() * 2 ** 32) | 0;
      const segment = table.locate(hash);
      const first = Math.floor(Math.random() * Segment.Slots);
      for (let step = 0, wanted = SAMPLED / places; step < Segment.Slots && wanted > 0; step++) {
        const slot = segment + ((first + step) % Segment.Slots) * Cell.Bytes;
        const entry = kernel.glanceAt(slot);
        if (!isReference(entry) || entry === spared) continue;
        wanted--;
        const age = (epoch - kernel.hintOf(entry)) | 0;
        if (victim === null || age > victim.age) victim = { age, hash, segment, slot, entry };
      }
    }
    if (victim === null || kernel.readLink(victim.slot) !== victim.entry) return false;
    table.remove(victim.hash, victim.segment, victim.slot, victim.entry);
    return true;
  }
}
