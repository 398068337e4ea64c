// What a transaction's body can do. Each call goes to the kernel, and is noted for the oracle.
//
// Bodies choose no values: every write stores one that is new, so that each read shows whose write it saw.

import assert from 'node:assert/strict';
import { Arithmetic, CELL_BYTES, ROOTS_ADDRESS } from '../../../dist/kernel/abi.js';
import { MadeObject } from './objects.js';

/** Blocks are reached from shelves. As in the directory, a shelf is two root cells: a stamp, then a link. */
export const SHELVES = 4;
/** Lets a block fill the heap to its last page. Objects never do. */
const MAY_USE_RESERVE = 1;

const rootCell = (key, index) => ({ key, address: ROOTS_ADDRESS + index * CELL_BYTES });
const STAMPS = Array.from({ length: SHELVES }, (_, shelf) => rootCell(`stamp${shelf}`, 2 * shelf));
const LINKS = Array.from({ length: SHELVES }, (_, shelf) => rootCell(`link${shelf}`, 2 * shelf + 1));
/** Objects hang on pegs: root cells that hold a reference, or zero. */
const PEGS = Array.from({ length: 6 }, (_, peg) => rootCell(`peg${peg}`, 2 * SHELVES + peg));

/** What `retry` throws. */
export const ABANDONED = Symbol('abandoned');

export class Attempt {
  /** By key, `{ set }` or `{ add }`. */
  writes = new Map();
  /** The keys read in a way that conflicts under snapshot isolation too. */
  ensured = new Set();
  /** The stamps of blocks used on a pass. The kernel vouches for them at the next read, or at the commit. */
  premises = [];
  #ensuring = false;
  #thread;
  #event;

  constructor(thread, event) {
    this.#thread = thread;
    this.#event = event;
  }

  *get(cell) {
    const value = yield* this.#thread.call('readNumber', cell.address);
    this.#noteRead([cell], value);
    return value;
  }

  /** The read of containers. Adds to the cell stay adds. */
  *getOnce(cell) {
    const value = yield* this.#thread.call('readWord', cell.address);
    this.#noteKeptRead(cell, value);
    return value;
  }

  /** Notes a read that was made some other way. */
  observe(cell, value) {
    this.#noteRead([cell], value);
  }

  /** It need not agree with the attempt's reads, but it must have been the cell's value since the attempt began. */
  *glance(cell) {
    const value = yield* this.#thread.call('glanceAt', cell.address);
    const { history } = this.#thread.world;
    const event = Object.assign(history.begin(`${this.#thread.name} glance`), { begin: this.#event.begin });
    const own = this.writes.get(cell.key);
    const keys = own?.set === undefined ? [cell.key] : [];
    event.reads.push({ keys, total: value - (own?.set ?? own?.add ?? 0) });
    history.end(event);
    return value;
  }

  *set(cell, value = this.#thread.world.freshValue()) {
    yield* this.#thread.call('writeNumber', cell.address, value);
    this.writes.set(cell.key, { set: value });
  }

  *add(cell) {
    const amount = this.#thread.world.freshValue();
    yield* this.#thread.call('addNumber', cell.address, Arithmetic.F64, amount);
    const { set, add = 0, settled } = this.writes.get(cell.key) ?? {};
    this.writes.set(cell.key, set === undefined ? { add: add + amount, settled } : { set: set + amount });
  }

  *getEach(cells) {
    for (const cell of cells) yield* this.get(cell);
  }

  *setEach(cells) {
    for (const cell of cells) yield* this.set(cell);
  }

  /** Reads the cells, then writes them. */
  *update(...cells) {
    yield* this.getEach(cells);
    yield* this.setEach(cells);
  }

  /** `cells` must be neighbours, here and in `slice`. */
  *sum(cells) {
    this.#noteRead(cells, yield* this.#thread.call('sumFloats', cells[0].address, cells.length));
  }

  *slice(cells) {
    const { world, kernel } = this.#thread;
    yield* this.#thread.call('readRange', cells[0].address, cells.length);
    const values = new Float64Array(world.machine.memory.buffer, kernel.transferBuffer(), cells.length);
    cells.forEach((cell, index) => this.#noteRead([cell], values[index]));
  }

  /** Runs `body` as a nested block, and keeps or undoes its writes. */
  *nested(body, { undo }) {
    const before = new Map(this.writes);
    yield* this.#thread.call('beginScope');
    yield* body(this);
    yield* this.#thread.call(undo ? 'undoScope' : 'keepScope');
    if (!undo) return;
    this.writes = before;
    this.#thread.passes.change();
  }

  *ensure(body) {
    const changed = yield* this.#thread.call('beginEnsure');
    const outer = this.#ensuring;
    this.#ensuring = true;
    yield* body(this);
    this.#ensuring = outer;
    if (changed) yield* this.#thread.call('endEnsure');
  }

  /** Runs `body` with its reads answered by an open view. */
  *through(view, body) {
    this.#thread.passes.change();
    yield* this.#thread.call('setView', view.word);
    yield* body(new Attempt(this.#thread, view.event));
    this.#thread.passes.change();
    yield* this.#thread.call('setView', 0);
  }

  /** Returns the cells of the block on a shelf: none if it is empty. */
  *open(shelf) {
    const { passes } = this.#thread;
    const known = passes.current.get(shelf);
    if (known) {
      if (passes.areStanding) this.premises.push({ keys: [STAMPS[shelf].key], total: known.stamp });
      return known.cells;
    }
    if (passes.areStanding && !(yield* this.#thread.call('trustLookups'))) passes.change();
    const block = yield* this.#blockOn(shelf);
    if (!block) return [];
    this.#thread.kernel.reach(block.cells.at(-1).address);
    passes.current.set(shelf, block);
    return block.cells;
  }

  /** Puts a new block on a shelf, in place of any that is there. Its cells follow `padding` unused ones. */
  *create(shelf, length, padding = 0) {
    const { world } = this.#thread;
    if (yield* this.#blockOn(shelf)) yield* this.drop(shelf);
    this.#thread.passes.change();
    const address = yield* this.#thread.call('allocate', padding + length, MAY_USE_RESERVE);
    const stamp = world.freshValue();
    const name = `b${world.blocks.size}`;
    const cells = Array.from({ length }, (_, index) => ({
      key: `${name}.${index}`,
      address: address + (padding + index) * CELL_BYTES,
    }));
    world.blocks.set(stamp, { stamp, address, cells });
    yield* this.set(STAMPS[shelf], stamp);
    yield* this.set(LINKS[shelf], address);
    return cells;
  }

  *drop(shelf) {
    this.#thread.passes.revoke();
    const block = yield* this.#blockOn(shelf);
    yield* this.set(STAMPS[shelf]);
    yield* this.set(LINKS[shelf], 0);
    yield* this.#thread.call('announceDrop');
    if (block) yield* this.#thread.call('free', block.address);
  }

  pegsInUse() {
    return [...this.#thread.world.pegsInUse];
  }

  /** Hangs a new object on a peg, in place of any that is there. */
  *put(peg, shape) {
    const thread = this.#thread;
    const { world } = thread;
    yield* this.remove(peg);
    const life = world.freshValue();
    const untagged = yield* thread.call('createObject', shape.form, shape.length, life);
    const object = new MadeObject(world.machine.memory, shape, world.objects.size, untagged);
    world.objects.set(object.reference, object);
    object.fillIn(thread.kernel.bytesOf(untagged));
    this.writes.set(object.cells[0].key, { set: life });
    for (const { key, address } of object.cells.slice(1)) {
      const value = world.freshValue();
      yield* thread.call('writeNew', address, value);
      this.writes.set(key, { set: value });
    }
    yield* this.set(PEGS[peg], object.reference);
    return object;
  }

  /** Empties a peg, and frees any object on it. As the skip list does, it writes all the object's cells. */
  *remove(peg) {
    this.#thread.world.pegsInUse.add(peg);
    const object = this.#objectFor(yield* this.#readLink(PEGS[peg]));
    yield* this.set(PEGS[peg], 0);
    if (!object) return;
    if (object.cells.length > 1) this.#reachCells(object);
    yield* this.setEach(object.cells.slice(1));
    yield* this.#thread.call('freeObject', object.reference);
    this.writes.set(object.cells[0].key, { set: 0 });
  }

  /** Returns the object on a peg, if there is one, and checks its bytes. */
  *fetch(peg) {
    const object = this.#objectFor(yield* this.getOnce(PEGS[peg]));
    if (object) yield* this.#open(object);
    return object;
  }

  /** As `fetch`, but as a search of the skip list does: it reads the object's last cell instead of the peg. */
  *search(peg) {
    yield* this.#thread.call('holdSnapshot');
    const reference = yield* this.#thread.call('glanceAt', PEGS[peg].address);
    this.#noteKeptRead(PEGS[peg], reference);
    const object = this.#objectFor(reference);
    if (object) yield* this.#open(object);
    yield* this.getOnce(object?.cells.at(-1) ?? PEGS[peg]);
    return object;
  }

  /** A cache's hit, on an object that has been fetched. */
  *touch({ reference }) {
    const hint = yield* this.#thread.call('hintOf', reference);
    yield* this.#thread.call('setHint', reference, hint + 1);
  }

  /** Abandons the attempt, to wait until something that it has read changes. */
  *retry() {
    yield* this.#thread.call('setAbandoned', 1);
    throw ABANDONED;
  }

  #objectFor(reference) {
    const object = this.#thread.world.objects.get(reference);
    if (!object && reference !== 0) assert.fail(`a body saw ${reference}, which is no object's reference`);
    return object;
  }

  *#open(object) {
    const storage = yield* this.#thread.call('fetchObject', object.reference);
    yield* this.#thread.dawdle();
    this.#thread.kernel.reach(storage + object.shape.length);
    object.check(storage);
    this.#reachCells(object);
  }

  #reachCells({ cells }) {
    this.#thread.kernel.reach(cells[0].address);
  }

  *#blockOn(shelf) {
    const block = this.#thread.world.blocks.get(yield* this.#readLink(STAMPS[shelf]));
    assert.equal(yield* this.#readLink(LINKS[shelf]), block?.address ?? 0, 'a link does not match its stamp');
    return block;
  }

  *#readLink(cell) {
    const value = yield* this.#thread.call('readLink', cell.address);
    this.#noteRead([cell], value);
    this.ensured.add(cell.key);
    return value;
  }

  /** For a read that leaves the attempt's adds to the cell as they were. */
  #noteKeptRead(cell, value) {
    const own = this.writes.get(cell.key);
    this.#noteRead([cell], value);
    if (own) this.writes.set(cell.key, own);
  }

  /** Takes the attempt's own writes out of `total`, which leaves what it saw of the others'. */
  #noteRead(cells, total) {
    const keys = [];
    for (const { key } of cells) {
      const own = this.writes.get(key);
      total -= own?.set ?? own?.add ?? 0;
      if (own?.set !== undefined) continue;
      keys.push(key);
      if (own) this.writes.set(key, { ...own, settled: true });
      if (this.#ensuring) this.ensured.add(key);
    }
    if (keys.length > 0) this.#event.reads.push(...this.premises.splice(0));
    this.#event.reads.push({ keys, total });
  }

  /** The keys that conflict under snapshot isolation: all but those only added to, or only read. */
  guarded() {
    const written = [...this.writes].filter(([, { set, settled }]) => set !== undefined || settled);
    return new Set([...this.ensured, ...written.map(([key]) => key)]);
  }
}
