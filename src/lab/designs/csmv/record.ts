// The record of committed write sets, the thesis's ATR (section 4.2.1): a ring of entries, each a stamp and a few keys.
//
//   tail <= read <= write    are stamps, and the entry of stamp s is at s modulo the ring's size
//
// Entries from `tail` to `read` are whole. `write` is ahead of `read` while one inserter fills those in between, so the
// two pointers are also the lock. Zeros are a record whose only entry is that of the initial state.

import { WeftError } from '../../../errors.js';
import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { KIB, WORD_BYTES } from '../../machine/simt/options.js';
import type { Simt } from '../../machine/simt/simt.js';
import { NO_KEY, type Sets, type Update } from './sets.js';
import type { StoreOptions } from './options.js';
import type { Scratchpad } from '../parts/scratchpad.js';

const POINTERS = 3;
/** Section 5.1. */
const PUBLISHED_ENTRIES: Readonly<Record<string, number>> = { sh: 2000, ts: 8000, gb: 65_536 };
/** The most that the thesis's GPU gives one block. */
const BLOCK_SCRATCHPAD_KIB = 48;

/** Where a record that is not all in global memory has the rest. */
interface Placing {
  readonly placement: string;
  readonly scratchpad: Scratchpad;
}

function entriesThatFit(machine: Simt, entryWrites: number, { placement, scratchpad }: Placing): number {
  if (placement === 'gb') return PUBLISHED_ENTRIES.gb;
  const words = (Math.min(machine.options.scratchpadKiB, BLOCK_SCRATCHPAD_KIB) * KIB) / WORD_BYTES;
  const entryWords = placement === 'sh' ? 1 + entryWrites : 1;
  const entries = Math.floor((words - scratchpad.words - POINTERS) / entryWords);
  if (entries >= 1) return Math.min(entries, PUBLISHED_ENTRIES[placement]);
  throw new WeftError(
    'TOO_LARGE',
    "No entry of the record fits in the server's scratchpad. Raise scratchpadKiB, lower writeSetRoom, or set recordPlacement=gb.",
  );
}

export class CommitRecord {
  readonly entries: number;
  readonly entryWrites: number;
  readonly #tail: number;
  readonly #read: number;
  readonly #write: number;
  readonly #stamps: number;
  readonly #keys: number;

  constructor(machine: Simt, { recordEntries, writeSetRoom: entryWrites }: StoreOptions, placing?: Placing) {
    const allocate = (name: string, words: number, placements: string[]): number =>
      placing !== undefined && placements.includes(placing.placement)
        ? placing.scratchpad.allocate(words)
        : machine.allocate(name, words);
    this.entries =
      recordEntries || (placing ? entriesThatFit(machine, entryWrites, placing) : PUBLISHED_ENTRIES.gb);
    this.entryWrites = entryWrites;
    this.#tail = allocate("the record's pointers", POINTERS, ['sh', 'ts']);
    this.#read = this.#tail + 1;
    this.#write = this.#tail + 2;
    this.#stamps = allocate("the record's stamps (see recordEntries)", this.entries, ['sh', 'ts']);
    this.#keys = allocate("the record's write sets (see recordEntries)", this.entries * entryWrites, ['sh']);
  }

  /** How many entries, and so stamps, an update takes. The last is its commit stamp. */
  entriesFor({ writes }: Update): number {
    return Math.ceil(writes / this.entryWrites);
  }

  oldest(lane: Lane): Operation {
    return lane.load(this.#tail);
  }

  newest(lane: Lane): Operation {
    return lane.load(this.#read);
  }

  /** Waits until the newest is no longer `known`, and gives it. */
  awaitNewer(lane: Lane, known: number): Operation {
    return lane.waitWhile(this.#read, known);
  }

  /** Gives `stamp` itself, unless its entry has been reused. */
  stampAt(lane: Lane, stamp: number): Operation {
    return lane.load(this.#stamps + (stamp % this.entries));
  }

  keyAt(lane: Lane, stamp: number, index: number): Operation {
    return lane.load(this.#keyAddress(stamp, index));
  }

  /** Takes the entries after `newest` up to `end`, unless someone else has taken any. */
  *reserve(lane: Lane, newest: number, end: number): Steps<boolean> {
    if ((yield lane.load(this.#write)) !== newest) return false;
    if ((yield lane.cas(this.#write, newest, end)) !== newest) return false;
    if (end >= this.entries) yield lane.store(this.#tail, end - this.entries + 1);
    return true;
  }

  /**
   * All the stamps of a reservation must be written before any of its keys: validators learn from a stamp that what
   * they compared had been overwritten.
   */
  *writeStamps(lane: Lane, update: Update, after: number, end: number): Steps {
    for (const stamp of this.#lastingStamps(update, after, end))
      yield lane.store(this.#stamps + (stamp % this.entries), stamp);
    yield lane.fence();
  }

  *writeKeys(lane: Lane, sets: Sets, update: Update, after: number, end: number): Steps {
    for (const stamp of this.#lastingStamps(update, after, end)) {
      for (let index = 0; index < this.entryWrites; index++) {
        const write = (stamp - after - 1) * this.entryWrites + index;
        const key = write < update.writes ? yield sets.writtenKey(lane, update.thread, write) : NO_KEY;
        yield lane.store(this.#keyAddress(stamp, index), key);
        if (key === NO_KEY) break;
      }
    }
    yield lane.fence();
  }

  release(lane: Lane, end: number): Operation {
    return lane.store(this.#read, end);
  }

  /** A reservation that is longer than the ring overwrites its own start, which is therefore left out. */
  #lastingStamps(update: Update, after: number, end: number): number[] {
    const stamps = Array.from({ length: this.entriesFor(update) }, (_, index) => after + 1 + index);
    return stamps.filter((stamp) => stamp > end - this.entries);
  }

  /** Neighbouring entries are in neighbouring words, so a warp that reads 32 meets no bank conflict. */
  #keyAddress(stamp: number, index: number): number {
    return this.#keys + index * this.entries + (stamp % this.entries);
  }
}
