// The hash table under maps, sets and caches: linear probing within a segment (segments.ts). A slot refers to an entry,
// an object that holds a key and its value. A number that replaces a small value goes in the entry's life cell, so
// counters are changed with one write and no new entry.
//
// A probe glances at the slots that it passes, and reads only the one that settles the matter: the key's own, or else
// the empty slot that ends the run. So calls on different keys that are both there never conflict. What makes that
// enough is an invariant: whoever adds a key to a run, or shortens it, writes the empty slot that ends it.

import { hasCode } from '../../errors.js';
import type { Bool, Kernel } from '../../heap/kernel.js';
import { ALIVE, Cell, isReference, type Reference, type Store, tagOf, withTag } from '../../heap/store.js';
import type { Transactions } from '../../heap/transactions.js';
import { Form } from '../../kernel/abi.js';
import { EntryField, EntryTag, Found, Probe, Segment, Slot } from '../../kernel/table-abi.js';
import { compareKey, type Key, packKey } from '../../values/keys.js';
import { pack, type Packed, unpack, writePacked } from '../../values/values.js';
import { Finder } from './finder.js';
import { homeSlot, LAST_SLOT, Segments } from './segments.js';
import { Sighting, Sightings } from './sightings.js';

const ROOT = 0;
/** Used only once the table is buried. */
const CURSOR = Cell.Bytes;
const SEEDS = 2 * Cell.Bytes;
export const TABLE_CELLS = 4;
/** The cells from the first that hold the table's contents. */
export const TABLE_CONTENTS = 1;

const HINT_BYTES = 4;
/** The most bytes of an old value that are left lying in an entry whose value has moved to its cell. */
const MOST_STALE_BYTES = 16;
/** An insert that has to look further than this makes room first, which happens at about 75% full. */
const LONGEST_PROBE = 48 * Cell.Bytes;
/** A delete tries to shrink the table if this many slots around it hold at most one entry. */
const SPARSE_SLOTS = 24;

/** A value that has been checked. A number is not zero, which in a life cell would mean that the entry is gone. */
export type EntryValue = number | Packed;

export function prepareEntryValue(value: unknown): EntryValue {
  return typeof value === 'number' && value !== 0 ? value : pack(value);
}

export function initializeTable(store: Store, firstCell: number): void {
  const [a, b, c, d] = crypto.getRandomValues(new Uint32Array(4));
  store.initialize(firstCell + SEEDS, a * 2 ** 32 + b);
  store.initialize(firstCell + SEEDS + Cell.Bytes, c * 2 ** 32 + d);
}

export function dismantleTable(transactions: Transactions, firstCell: number): boolean {
  return new Segments(transactions, firstCell + ROOT).dismantle(firstCell + CURSOR);
}

function hasValueInCell(entry: Reference): boolean {
  return (tagOf(entry) & EntryTag.ValueInCell) !== 0;
}

/** Its calls must be made inside a transaction, and those that write, inside a block of their own, unless they say otherwise. */
export class Table {
  readonly segments: Segments;
  private readonly kernel: Kernel;
  private readonly store: Store;
  private readonly finder: Finder;
  readonly sightings: Sightings;
  private readonly rootCell: number;
  private readonly hintBytes: number;
  private seed0 = NaN;
  private seed1 = NaN;
  /** Where the value of the entry that was last opened starts. */
  private valueStart = 0;

  constructor(
    private readonly transactions: Transactions,
    private readonly firstCell: number,
    private readonly form: Form.OneCell | Form.Hinted,
  ) {
    this.kernel = transactions.kernel;
    this.store = transactions.store;
    this.finder = new Finder(transactions);
    this.sightings = Sightings.of(transactions);
    this.rootCell = (firstCell + ROOT) | 0;
    this.segments = new Segments(transactions, this.rootCell);
    this.hintBytes = form === Form.Hinted ? HINT_BYTES : 0;
  }

  /** The entry that was last found or made. */
  get entry(): Reference {
    return this.finder.entry;
  }

  has(key: Key): boolean {
    return this.probe(key, this.stage(key), 0);
  }

  /** As `has`, but a transaction by itself, if `allowsLoneRead`. Undefined if it takes an ordinary one to tell. */
  hasAlone(key: Key): boolean | undefined {
    if (Number.isNaN(this.seed1)) return undefined;
    return this.probeQuickly(this.finder.stage(key, this.seed0, this.seed1), 0);
  }

  /** The value of the key that has just been found. */
  foundValue(): unknown {
    const { finder } = this;
    if (hasValueInCell(finder.entry)) return finder.valueInCell;
    return unpack(this.store.bytes, this.valueStart, this.store.end);
  }

  /** Sets a key that the attempt has found with a small value. False if it knows of none. This needs no block. */
  overwrite(key: Key, value: number): boolean {
    const { sightings } = this;
    const index = sightings.indexOf(this.rootCell, key);
    if (index === Sighting.None) return false;
    this.putInCell(sightings.slots[index], sightings.entries[index], value);
    return true;
  }

  /** True if the key is new. With no value, an entry that is there is left alone. */
  put(key: Key, value: EntryValue | null): boolean {
    const hash = this.stage(key);
    while (!this.probe(key, hash, 1)) {
      this.sightings.forget();
      if (!this.isCrowded(hash)) {
        this.insert(key, value);
        return true;
      }
      this.transactions.recorder?.noteStructure();
      this.segments.makeRoom(hash, (entry) => this.hashOf(entry));
    }
    if (value !== null) this.replace(key, value);
    return false;
  }

  delete(key: Key): boolean {
    const { finder } = this;
    const hash = this.stage(key);
    if (!this.probe(key, hash, 1)) return false;
    this.remove(hash, finder.segment, finder.slot, finder.entry);
    return true;
  }

  /** The first slot of the hash's segment, for a call that will write. */
  locate(hash: number): number {
    return this.kernel.locateSegment(this.rootCell, hash, 1);
  }

  /** Removes the entry that has been read from a slot of the hash's segment. */
  remove(hash: number, segment: number, slot: number, entry: Reference): void {
    const { kernel } = this;
    this.sightings.forget();
    kernel.freeObject(entry);
    const next = slot + Cell.Bytes;
    if (kernel.glanceAt(next) !== Slot.Empty || kernel.readLink(next) !== Slot.Empty) {
      return kernel.writeNumber(slot, Slot.Tombstone);
    }
    kernel.writeNumber(next, Slot.Empty);
    let emptied = slot;
    do kernel.writeNumber(emptied, Slot.Empty);
    while (emptied !== segment && kernel.glanceAt((emptied -= Cell.Bytes)) === Slot.Tombstone);
    if (this.segments.isSplit() && this.looksSparse(segment, slot)) this.tryToShrink(hash);
  }

  /** Makes something of every entry. `make` may call `keyOf` and `valueOf` on it. */
  collect<T>(make: (entry: Reference) => T): T[] {
    const items: T[] = [];
    this.segments.forEachEntry((entry) => items.push(make(entry)));
    return items;
  }

  /** Makes the transaction conflict with any change. */
  readAll(): void {
    this.segments.forEachEntry((entry) => {
      if (hasValueInCell(entry)) this.valueInCell(entry);
    });
  }

  keyOf(entry: Reference): Key {
    const start = this.enter(this.store.open(entry));
    return unpack(this.store.bytes, start + EntryField.Key, this.valueStart) as Key;
  }

  valueOf(entry: Reference): unknown {
    if (hasValueInCell(entry)) return this.valueInCell(entry);
    this.enter(this.store.open(entry));
    return unpack(this.store.bytes, this.valueStart, this.store.end);
  }

  private valueInCell(entry: Reference): number {
    return this.kernel.readWord(this.store.cellOf(entry));
  }

  /** Returns the key's hash. */
  private stage(key: Key): number {
    if (Number.isNaN(this.seed1)) this.readSeeds();
    return this.finder.stage(key, this.seed0, this.seed1);
  }

  private readSeeds(): void {
    this.seed0 = this.kernel.glanceAt(this.firstCell + SEEDS);
    this.seed1 = this.kernel.glanceAt(this.firstCell + SEEDS + Cell.Bytes);
  }

  private probe(key: Key, hash: number, toWrite: Bool): boolean {
    if (this.transactions.recorder !== null) this.noteProbe(key, hash, toWrite);
    const isFound = this.probeQuickly(hash, 1);
    if (isFound === undefined) return this.probeSurely(key, hash, toWrite);
    if (isFound && toWrite === 0 && this.isValueSmall()) {
      this.sightings.note(this.rootCell, key, this.finder.slot, this.finder.entry);
    }
    return isFound;
  }

  /** It copies no entry so large that only a part of the key would be staged. */
  private probeQuickly(hash: number, logs: Bool): boolean | undefined {
    const found = this.kernel.findQuickly(this.rootCell, hash, this.hintBytes, logs);
    if (found === Found.Unsure) return undefined;
    if (found === Found.Nothing) return false;
    this.enter(this.store.enterCopy(found));
    return true;
  }

  private probeSurely(key: Key, hash: number, toWrite: Bool): boolean {
    const { store } = this;
    for (let skipped = 0; ; skipped++) {
      const fetched = this.kernel.findStaged(this.rootCell, hash, this.hintBytes, toWrite, skipped);
      if (fetched === Found.Nothing) return false;
      const start = this.enter(store.enter(fetched));
      if (this.finder.keyBytes <= Probe.MostKeyBytes) return true;
      if (compareKey(key, store.bytes, start + EntryField.Key, this.valueStart) === 0) return true;
    }
  }

  /** Reads the links first, so that the key is not blamed for a change to them. */
  private noteProbe(key: Key, hash: number, toWrite: Bool): void {
    const { recorder } = this.transactions;
    recorder?.noteStructure();
    this.kernel.locateSegment(this.rootCell, hash, toWrite);
    recorder?.noteKey(key, toWrite === 1);
  }

  private isCrowded(hash: number): boolean {
    const { segment, slot } = this.finder;
    if (segment === Segment.None || slot === segment + LAST_SLOT) return true;
    return slot - homeSlot(segment, hash >>> EntryTag.HashShift) > LONGEST_PROBE;
  }

  private insert(key: Key, value: EntryValue | null): void {
    const { kernel } = this;
    const { slot, tombstone } = this.finder;
    if (tombstone !== 0) kernel.writeNumber(slot, Slot.Empty);
    kernel.writeNumber(tombstone !== 0 ? tombstone : slot, this.createEntry(key, value));
  }

  private replace(key: Key, value: EntryValue): void {
    const { entry, slot } = this.finder;
    if (typeof value === 'number' && this.isValueSmall()) return this.putInCell(slot, entry, value);
    this.sightings.forget();
    this.kernel.freeObject(entry);
    this.kernel.writeNumber(slot, this.createEntry(key, value));
  }

  private isValueSmall(): boolean {
    return this.store.end - this.valueStart <= MOST_STALE_BYTES;
  }

  /** Failing half way changes nothing, because the cell's number does not count until the slot says so. */
  private putInCell(slot: number, entry: Reference, value: number): void {
    const { kernel } = this;
    kernel.writeNumber(this.store.cellOf(entry), value);
    if (hasValueInCell(entry)) return;
    // A sighting would go on saying that the number does not count.
    this.sightings.forgetSlot(slot);
    kernel.writeNumber(slot, withTag(entry, EntryTag.ValueInCell));
  }

  /** A new entry's number is in its bytes, so that reading one that never changes touches no third line of memory. */
  private createEntry(key: Key, value: EntryValue | null): Reference {
    const { store, hintBytes } = this;
    const { keyBytes } = this.finder;
    const packed = typeof value === 'number' ? pack(value) : value;
    const length = hintBytes + EntryField.Key + keyBytes + (packed === null ? 0 : packed.length);
    const start = this.kernel.createStaged(this.form, hintBytes, length, ALIVE) >>> 0;
    store.reach(start + length - 1);
    const keyStart = start + hintBytes + EntryField.Key;
    if (keyBytes > Probe.MostKeyBytes) writePacked(packKey(key), store.bytes, keyStart);
    if (packed !== null) writePacked(packed, store.bytes, keyStart + keyBytes);
    return this.finder.entry;
  }

  /** Given where an object's bytes start, returns where its entry does, and sets `valueStart`. */
  private enter(bytesStart: number): number {
    const start = bytesStart + this.hintBytes;
    this.valueStart =
      start + EntryField.Key + this.store.bytes.view.getInt32(start + EntryField.KeyLength, true);
    return start;
  }

  private hashOf(entry: Reference): number {
    const start = this.enter(this.store.open(entry));
    return this.store.bytes.view.getInt32(start + EntryField.Hash, true);
  }

  private looksSparse(segment: number, slot: number): boolean {
    const first = Math.max(slot - SPARSE_SLOTS * Cell.Bytes, segment);
    let entries = 0;
    for (let index = 0; index < SPARSE_SLOTS && entries <= 1; index++) {
      if (isReference(this.kernel.glanceAt(first + index * Cell.Bytes))) entries++;
    }
    return entries <= 1;
  }

  /** Merging needs a page, and a delete must work without one. */
  private tryToShrink(hash: number): void {
    this.transactions.recorder?.noteStructure();
    try {
      this.transactions.atomic(() => this.segments.shrink(hash));
    } catch (error) {
      if (!hasCode(error, 'HEAP_FULL')) throw error;
    }
  }
}
