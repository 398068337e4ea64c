// A hash table as src/collections/hash keeps it, but with a few keys that all start their probes in the same slot.
// The oracle sees it as one cell for each key, which holds zero while the key is absent.

import assert from 'node:assert/strict';
import { homeSlot } from '../../../dist/collections/hash/segments.js';
import { tagOf, withTag } from '../../../dist/heap/store.js';
import { CELL_BYTES, Form, LENGTH_BYTES } from '../../../dist/kernel/abi.js';
import { EntryField, EntryTag, Found, Link, Probe, Segment, Slot } from '../../../dist/kernel/table-abi.js';

/** Its block has the root cell. */
export const TABLE_SHELF = 0;
/** A key is its own hash. The first and the last have the same tag. */
export const KEYS = [0x2002_0000, 0x2004_0001, 0x2006_0000, 0x2002_0001];
const HOME = homeSlot(0, KEYS[0] >>> EntryTag.HashShift);

const KEY_BYTES = 8;
const VALUE_OFFSET = EntryField.Key + KEY_BYTES;
const ENTRY_BYTES = VALUE_OFFSET + 8;
const ALIVE = 1;
/** No run is longer, tombstones included, because an insert takes the first of those. */
const SLOTS_USED = KEYS.length + 1;

const cellFor = (key) => ({ key: `key${KEYS.indexOf(key)}` });
const firstCellOf = (link) => (link & Link.PageMask) + CELL_BYTES;

export class Table {
  #thread;
  #tx;
  #root;

  /** Null if it has been dropped. */
  static *open(thread, tx) {
    const [root] = yield* tx.open(TABLE_SHELF);
    return root ? new Table(thread, tx, root) : null;
  }

  /** As a lone `get` of a map: with no transaction around it, if the thread has a pass and the probe is sure. */
  static *getAlone(thread, key) {
    thread.passes.resume();
    const known = thread.passes.current.get(TABLE_SHELF);
    if (known && (yield* thread.alone((tx) => new Table(thread, tx, known.cells[0]).#tryAlone(key)))) return;
    yield* thread.atomic(function* (tx) {
      yield* (yield* Table.open(thread, tx))?.get(key) ?? [];
    });
  }

  constructor(thread, tx, root) {
    this.#thread = thread;
    this.#tx = tx;
    this.#root = root;
  }

  /** Returns where the probe ended. */
  *get(key, toWrite = 0) {
    let found = yield* this.#findQuickly(key, 1);
    if (found === Found.Unsure)
      found = yield* this.#call('findStaged', this.#root.address, key, 0, toWrite, 0);
    return this.#answer(key, found);
  }

  /** As `get`, when the quick probe is unsure. */
  *getSurely(key) {
    this.#stage(key);
    return this.#answer(key, yield* this.#call('findStaged', this.#root.address, key, 0, 0, 0));
  }

  /** Gives the key a new entry. */
  *put(key) {
    const { entry, slot, tombstone } = yield* this.get(key, 1);
    if (entry) yield* this.#call('freeObject', entry);
    else if (tombstone) yield* this.#call('writeNumber', slot, Slot.Empty);
    const value = this.#thread.world.freshValue();
    const start = yield* this.#call('createStaged', Form.OneCell, 0, ENTRY_BYTES, ALIVE);
    this.#view(start).setFloat64(VALUE_OFFSET, value, true);
    const made = this.#probe().getFloat64(Probe.Entry, true);
    yield* this.#call('writeNumber', entry || !tombstone ? slot : tombstone, made);
    this.#tx.writes.set(cellFor(key).key, { set: value });
  }

  /** Puts a value in the life cell of the key's entry, if it has one. */
  *overwrite(key) {
    const { entry, slot } = yield* this.get(key, 1);
    if (!entry) return;
    const value = this.#thread.world.freshValue();
    const tagged = hasValueInCell(entry) ? entry : withTag(entry, EntryTag.ValueInCell);
    yield* this.#call('writeNumber', entry & -CELL_BYTES, value);
    if (tagged !== entry) yield* this.#call('writeNumber', slot, tagged);
    this.#tx.writes.set(cellFor(key).key, { set: value });
  }

  *delete(key) {
    const { entry, slot } = yield* this.get(key, 1);
    if (!entry) return;
    yield* this.#call('freeObject', entry);
    const endsRun = (yield* this.#call('readLink', slot + CELL_BYTES)) === Slot.Empty;
    if (endsRun) yield* this.#call('writeNumber', slot + CELL_BYTES, Slot.Empty);
    yield* this.#call('writeNumber', slot, endsRun ? Slot.Empty : Slot.Tombstone);
    this.#tx.writes.set(cellFor(key).key, { set: 0 });
  }

  /** Moves the entries to a new segment, or makes the first. With a directory, both its links lead there. */
  *replaceSegment({ newDirectory = false } = {}) {
    const { directory, words } = yield* this.#freeSegment();
    const segment = yield* this.#call('allocate', Segment.Slots, 0);
    const entries = words.filter((word) => word > Slot.Tombstone);
    for (const [index, word] of entries.entries()) {
      yield* this.#call('writeNumber', segment + HOME + index * CELL_BYTES, word);
    }
    if (directory && newDirectory) yield* this.#call('free', directory);
    const links = newDirectory ? yield* this.#call('allocate', 2, 0) : directory;
    if (!links) return yield* this.#tx.set(this.#root, segment & Link.PageMask);
    for (const link of [links, links + CELL_BYTES])
      yield* this.#call('writeNumber', link, segment & Link.PageMask);
    if (newDirectory) yield* this.#tx.set(this.#root, (links & Link.PageMask) | 1);
  }

  /** Frees all that the table holds, and the block of its root. */
  *drop() {
    const { directory, words } = yield* this.#freeSegment();
    for (const word of words) if (word > Slot.Tombstone) yield* this.#call('freeObject', word);
    if (directory) yield* this.#call('free', directory);
    for (const key of KEYS) this.#tx.writes.set(cellFor(key).key, { set: 0 });
    yield* this.#tx.drop(TABLE_SHELF);
  }

  *#freeSegment() {
    const root = yield* this.#call('readLink', this.#root.address);
    if (root === 0) return { directory: 0, words: [] };
    this.#thread.kernel.reach(root);
    const directory = (root & Link.DepthMask) === 0 ? 0 : firstCellOf(root);
    const segment = firstCellOf(directory ? yield* this.#call('readLink', directory) : root);
    this.#thread.kernel.reach(segment);
    const words = [];
    for (let index = 0; index < SLOTS_USED; index++) {
      words.push(yield* this.#call('readLink', segment + HOME + index * CELL_BYTES));
    }
    yield* this.#call('free', segment);
    return { directory, words };
  }

  *#tryAlone(key) {
    const found = yield* this.#findQuickly(key, 0);
    return found !== Found.Unsure && this.#answer(key, found);
  }

  #findQuickly(key, logs) {
    this.#stage(key);
    return this.#call('findQuickly', this.#root.address, key, 0, logs);
  }

  #stage(key) {
    const probe = this.#probe();
    probe.setUint32(Probe.Staged + EntryField.KeyLength, KEY_BYTES, true);
    probe.setFloat64(Probe.Staged + EntryField.Key, key, true);
  }

  #answer(key, found) {
    const probe = this.#probe();
    const entry = found === Found.Nothing ? 0 : probe.getFloat64(Probe.Entry, true);
    let value = 0;
    if (entry) {
      const bytes = this.#view(found + LENGTH_BYTES);
      assert.equal(bytes.getFloat64(EntryField.Key, true), key, 'a probe found another key');
      value = hasValueInCell(entry)
        ? probe.getFloat64(Probe.Value, true)
        : bytes.getFloat64(VALUE_OFFSET, true);
    }
    this.#tx.observe(cellFor(key), value);
    return {
      entry,
      slot: probe.getUint32(Probe.Slot, true),
      tombstone: probe.getUint32(Probe.Tombstone, true),
    };
  }

  #call(...call) {
    return this.#thread.call(...call);
  }

  #probe() {
    return this.#view(this.#thread.kernel.probeAddress());
  }

  #view(address) {
    return new DataView(this.#thread.world.machine.memory.buffer, address);
  }
}

function hasValueInCell(entry) {
  return (tagOf(entry) & EntryTag.ValueInCell) !== 0;
}
