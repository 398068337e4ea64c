// The read and write sets of updates. Unlike other designs' logs they are not private, since the server reads them, and
// are not interleaved: the more room each thread has, the less the loads of a warp coalesce (section 5.3.1).

import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { StoreOptions } from './options.js';
import { MOST_LANES } from '../parts/votes.js';

/** An update, as a message to the server describes it. */
export interface Update {
  readonly thread: number;
  snapshot: number;
  /** The sizes of its sets. */
  reads: number;
  writes: number;
}

/** Sets and the record name an item by its key, which leaves zero for none, and its negative for a blind write. */
export const NO_KEY = 0;
export const keyOf = (item: number): number => item + 1;
export const itemOf = (key: number): number => Math.abs(key) - 1;

/** A row of `room` words for each thread. One that outgrows its row is given another, at no cost. */
class Rows {
  readonly #tablesByGroup: number[][] = [];

  constructor(
    private readonly machine: Simt,
    private readonly name: string,
    private readonly room: number,
  ) {}

  addressOf(thread: number, index: number): number {
    const { room } = this;
    const tables = (this.#tablesByGroup[Math.floor(thread / MOST_LANES)] ??= []);
    const table = (tables[Math.floor(index / room)] ??= this.machine.allocate(this.name, MOST_LANES * room));
    return table + (thread % MOST_LANES) * room + (index % room);
  }
}

export class Sets {
  readonly #readKeys: Rows;
  readonly #writtenKeys: Rows;
  readonly #writtenVersions: Rows;

  constructor(
    machine: Simt,
    { readSetRoom, writeSetRoom }: StoreOptions,
    /** Whether an item that is written without being read joins the read set, so that validation covers it. */
    private readonly coversBlindWrites: boolean,
  ) {
    this.#readKeys = new Rows(machine, 'read sets (see readSetRoom)', readSetRoom);
    this.#writtenKeys = new Rows(machine, 'write sets', writeSetRoom);
    this.#writtenVersions = new Rows(machine, 'written values', writeSetRoom);
  }

  readKey(lane: Lane, thread: number, index: number): Operation {
    return lane.load(this.#readKeys.addressOf(thread, index));
  }

  writtenKey(lane: Lane, thread: number, index: number): Operation {
    return lane.load(this.#writtenKeys.addressOf(thread, index));
  }

  writtenVersion(lane: Lane, thread: number, index: number): Operation {
    return lane.load(this.#writtenVersions.addressOf(thread, index));
  }

  /** The item's place in the write set, or the first free place. */
  *findWrite(lane: Lane, { thread, writes }: Update, item: number): Steps<number> {
    for (let index = 0; index < writes; index++)
      if ((yield this.writtenKey(lane, thread, index)) === keyOf(item)) return index;
    return writes;
  }

  addRead(lane: Lane, update: Update, key: number): Operation {
    return lane.store(this.#readKeys.addressOf(update.thread, update.reads++), key);
  }

  *addWrite(lane: Lane, update: Update, item: number, version: number): Steps {
    const index = yield* lane.region('search', this.findWrite(lane, update, item));
    yield lane.store(this.#writtenVersions.addressOf(update.thread, index), version);
    if (index < update.writes) return;
    yield lane.store(this.#writtenKeys.addressOf(update.thread, update.writes++), keyOf(item));
    if (this.coversBlindWrites && !(yield* lane.region('search', this.#hasRead(lane, update, item))))
      yield this.addRead(lane, update, -keyOf(item));
  }

  /** From the end, since most writes closely follow their reads. */
  *#hasRead(lane: Lane, { thread, reads }: Update, item: number): Steps<boolean> {
    for (let index = reads - 1; index >= 0; index--)
      if ((yield this.readKey(lane, thread, index)) === keyOf(item)) return true;
    return false;
  }
}
