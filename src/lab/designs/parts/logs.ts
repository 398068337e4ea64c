// A thread's private logs, in the machine's memory. Those of a warp are interleaved, so that lanes which use the same
// entry use one cache line. A log's length is in a register.
//
// These designs call what they move a value, since their papers keep the word "version" for a lock's.

import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';

const CHUNK_ENTRIES = 8;
export const ABSENT = -1;

/** Where one kind of log lies, for every thread. It grows at no cost, as if it had been made large enough. */
export class LogSpace {
  readonly #chunksByWarp: number[][] = [];

  constructor(
    private readonly machine: Simt,
    private readonly name: string,
    private readonly fields: number,
  ) {}

  addressOf(lane: Lane, entry: number, field: number): number {
    const { machine, fields } = this;
    const { warpSize } = machine.options;
    const chunks = (this.#chunksByWarp[lane.warp] ??= []);
    const chunk = Math.floor(entry / CHUNK_ENTRIES);
    chunks[chunk] ??= machine.allocate(this.name, CHUNK_ENTRIES * fields * warpSize);
    return chunks[chunk] + ((entry % CHUNK_ENTRIES) * fields + field) * warpSize + lane.index;
  }
}

export class Log {
  length = 0;

  constructor(
    protected readonly lane: Lane,
    private readonly space: LogSpace,
  ) {}

  load(entry: number, field: number = 0): Operation {
    return this.lane.loadCached(this.space.addressOf(this.lane, entry, field));
  }

  store(entry: number, field: number, value: number): Operation {
    return this.lane.storePrivate(this.space.addressOf(this.lane, entry, field), value);
  }

  *push(...fields: number[]): Steps {
    const entry = this.length++;
    for (let field = 0; field < fields.length; field++) yield this.store(entry, field, fields[field]);
  }

  /** The latest entry whose first field is `key`, or ABSENT. */
  *find(key: number): Steps<number> {
    let entry = this.length - 1;
    while (entry > ABSENT && (yield this.load(entry)) !== key) entry--;
    return entry;
  }

  clear(): void {
    this.length = 0;
  }
}

/** The fields of a logged read or write. */
export const enum Logged {
  Item,
  Value,
  Fields,
}

export class WriteLog extends Log {
  /** What the thread has written to the item, if anything. Lanes reconverge after the search. */
  lookUp(item: number): Steps<number | undefined> {
    return this.lane.region('buffering', this.#lookUp(item), true);
  }

  /** Returns whether the item is new to the log. */
  *put(item: number, value: number): Steps<boolean> {
    const entry = yield* this.lane.region('search', this.find(item));
    if (entry === ABSENT) yield* this.push(item, value);
    else yield this.store(entry, Logged.Value, value);
    return entry === ABSENT;
  }

  /** Calls `written` with each item, as its value reaches memory. */
  *writeBack(data: number, written: (item: number) => void): Steps {
    for (let entry = 0; entry < this.length; entry++) {
      const item = yield this.load(entry, Logged.Item);
      yield this.lane.store(data + item, yield this.load(entry, Logged.Value));
      written(item);
    }
  }

  *#lookUp(item: number): Steps<number | undefined> {
    const entry = yield* this.find(item);
    return entry === ABSENT ? undefined : yield this.load(entry, Logged.Value);
  }
}
