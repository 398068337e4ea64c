// PermiSTM. Hagit Attiya and Eshcar Hillel, "A Single-Version STM that is Multi-Version Permissive", 2011.
//
// Opaque. A transaction that does not write never aborts, and need not be declared. One that writes aborts only in its
// commit, and only if a committed transaction has overwritten what it read. Line numbers are the paper's.
//
// Departures: each thread recycles one descriptor, so `#current` checks that it has not changed hands; a sequence
// number also names its writer, for the reasons of aborts; and the errata are repaired, unless `printed` is set.

import { WeftError } from '../../../errors.js';
import type { Cpu } from '../../machine/cpu/cpu.js';
import type { Steps, Thread } from '../../machine/operation.js';
import type { Options, ValuesOf } from '../../options.js';
import { Abort, type Attempt, defineDesign, type DesignContext, type Protocol } from '../../run/design.js';
import {
  Descriptor,
  Entry,
  Item,
  lockOf,
  nextSequence,
  nextStatus,
  NO_OWNER,
  ownerOf,
  sequenceOf,
  State,
  stateOf,
  writerOf,
} from './permistm-words.js';
import { READ_COUNTERS, type ReadCounters } from './read-counters.js';

const OPTIONS = {
  primitive: {
    default: 'cas',
    choices: ['cas', 'kcss', 'htm'],
    help: 'What a commit is made from: compare-and-swap, k-compare-single-swap, or short hardware transactions',
  },
  spuriousAborts: {
    default: 0,
    max: 99,
    help: 'With htm, the percentage of hardware transactions that fail',
  },
  mostWrites: { default: 8192, min: 1, max: 2 ** 20, help: "How many items a descriptor's write set holds" },
  keepCounts: { default: false, help: 'Keep read counts while locking, which section 3 shows to deadlock' },
  printed: { default: false, help: 'Follow the pseudocode as printed, with its errata' },
} as const satisfies Options;

type Context = DesignContext<ValuesOf<typeof OPTIONS>, Cpu>;

class Layout {
  readonly #items: number;
  readonly #descriptors: number;
  readonly #descriptorWords: number;

  constructor({ machine, options, items, threads }: Context) {
    const words = Descriptor.Entries + Math.min(items, options.mostWrites) * Entry.Words;
    this.#descriptorWords = Math.ceil(words / machine.lineWords) * machine.lineWords;
    this.#items = machine.allocate('items', items * Item.Words);
    this.#descriptors = machine.allocate('descriptors', threads * this.#descriptorWords);
  }

  fieldOf(item: number, field: Item): number {
    return this.#items + item * Item.Words + field;
  }

  descriptorOf(thread: number): number {
    return this.#descriptors + thread * this.#descriptorWords;
  }
}

interface DataItem {
  readonly data: number;
  readonly sequence: number;
}

class PermiStm implements Protocol {
  readonly #readSet = new Map<number, DataItem>();
  readonly #writeSet = new Map<number, number>();
  /** The items whose read counters include this transaction. */
  readonly #counted = new Set<number>();
  /** The items that it has locked, and their sequence numbers then. */
  readonly #locked = new Map<number, number>();
  readonly #descriptor: number;

  constructor(
    private readonly context: Context,
    private readonly layout: Layout,
    private readonly counters: ReadCounters,
    private readonly thread: Thread,
  ) {
    this.#descriptor = layout.descriptorOf(thread.id);
  }

  *read(item: number): Steps<number> {
    // Erratum: lines 1 to 9 never look in the write set.
    const written = this.context.options.printed ? undefined : this.#writeSet.get(item);
    const known = written ?? this.#readSet.get(item)?.data;
    if (known !== undefined) return known;
    yield* this.counters.increment(this.layout.fieldOf(item, Item.Counter));
    this.#counted.add(item);
    const current = yield* this.#current(item);
    this.#readSet.set(item, current);
    return current.data;
  }

  write(item: number, version: number): void {
    const { mostWrites } = this.context.options;
    if (this.#writeSet.set(item, version).size <= mostWrites) return;
    throw new WeftError(
      'TOO_LARGE',
      `A transaction wrote over ${mostWrites} items. Raise the option mostWrites.`,
    );
  }

  *commit(attempt: Attempt): Steps {
    const { keepCounts } = this.context.options;
    yield* this.#uncount(keepCounts ? this.#writeSet.keys() : this.#counted);
    if (this.#writeSet.size > 0) yield* this.#update(attempt);
    yield* this.#uncount(this.#counted);
    this.#forget();
  }

  /** No other thread acts on a status of aborted, so the descriptor is left as it is for the next transaction. */
  *abort(): Steps {
    // Erratum: lines 76 to 83 keep the counts of a transaction that gives up before its commit.
    if (!this.context.options.printed) yield* this.#uncount(this.#counted);
    for (const [item, sequence] of this.#locked) yield* this.#unlock(item, sequence);
    this.#forget();
  }

  /** Lines 20 to 26. */
  *#update(attempt: Attempt): Steps {
    const { thread, layout } = this;
    const status = this.#descriptor + Descriptor.Status;
    const dataSet = [...new Set([...this.#readSet.keys(), ...this.#writeSet.keys()])].sort((a, b) => a - b);
    const written = dataSet.filter((item) => this.#writeSet.has(item));
    // The new generation begins before any lock points at the descriptor.
    yield thread.store(status, nextStatus(yield thread.load(status), State.Null));
    for (const item of dataSet) yield* this.#lock(item);
    yield* this.#publish(written);
    yield thread.mark('locked');

    yield* this.counters.commit(written.map((item) => layout.fieldOf(item, Item.Counter)));
    attempt.decide();
    yield thread.mark('committed');

    for (const [item, data] of this.#writeSet) yield thread.store(layout.fieldOf(item, Item.Data), data);
    for (const [item, sequence] of this.#locked) {
      // Erratum: line 60 adds the read set to the write set, and so the old sequence number over the new.
      const advances = this.#writeSet.has(item) && !(this.context.options.printed && this.#readSet.has(item));
      yield* this.#unlock(item, advances ? nextSequence(sequence, thread.id) : sequence);
    }
  }

  /** Lines 31 to 38. */
  *#lock(item: number): Steps {
    const { thread, context } = this;
    const address = this.layout.fieldOf(item, Item.Lock);
    const read = this.#readSet.get(item);
    for (;;) {
      const { sequence } = yield* this.#current(item);
      if (read !== undefined && read.sequence !== sequence) {
        const writer = context.threadName(writerOf(sequence));
        throw new Abort(
          'overwritten',
          `it read ${context.itemName(item)}, which ${writer} has since overwritten`,
        );
      }
      const free = lockOf(NO_OWNER, sequence);
      const lock = yield thread.cas(address, free, lockOf(thread.id, sequence));
      if (lock === free) return void this.#locked.set(item, sequence);
      if (ownerOf(lock) === NO_OWNER) continue;
      context.count('waitsForLocks');
      yield thread.waitWhile(address, lock);
    }
  }

  *#unlock(item: number, sequence: number): Steps {
    yield this.thread.store(this.layout.fieldOf(item, Item.Lock), lockOf(NO_OWNER, sequence));
  }

  /** Lines 39 to 41: puts the write set, in order, where readers can find it. */
  *#publish(written: readonly number[]): Steps {
    const { thread } = this;
    let entry = this.#descriptor + Descriptor.Entries;
    for (const item of written) {
      yield thread.store(entry + Entry.Item, item);
      yield thread.store(entry + Entry.Data, this.#writeSet.get(item) as number);
      yield thread.store(entry + Entry.Sequence, nextSequence(this.#locked.get(item) as number, thread.id));
      entry += Entry.Words;
    }
    yield thread.store(this.#descriptor + Descriptor.Size, written.length);
  }

  /** Lines 65 to 75: an item's value is in its owner's write set from the commit point until the unlock. */
  *#current(item: number): Steps<DataItem> {
    const { thread, layout } = this;
    const address = layout.fieldOf(item, Item.Lock);
    for (;;) {
      const lock = yield thread.load(address);
      const inItem = { sequence: sequenceOf(lock), data: yield thread.load(layout.fieldOf(item, Item.Data)) };
      if (ownerOf(lock) === NO_OWNER) return inItem;
      const inOwner = yield* this.#committedWrite(layout.descriptorOf(ownerOf(lock)), item);
      if (inOwner !== undefined) return inOwner;
      // The owner may have written the item, unlocked it and recycled its descriptor, all since the first load.
      if (sequenceOf(yield thread.load(address)) === inItem.sequence) return inItem;
    }
  }

  /** Lines 70 to 73. */
  *#committedWrite(descriptor: number, item: number): Steps<DataItem | undefined> {
    const { thread } = this;
    const status = yield thread.load(descriptor + Descriptor.Status);
    if (stateOf(status) !== State.Committed) return undefined;
    for (let low = 0, high = yield thread.load(descriptor + Descriptor.Size); low < high;) {
      const middle = (low + high) >>> 1;
      const entry = descriptor + Descriptor.Entries + middle * Entry.Words;
      const found = yield thread.load(entry + Entry.Item);
      if (found < item) {
        low = middle + 1;
      } else if (found > item) {
        high = middle;
      } else {
        const data = yield thread.load(entry + Entry.Data);
        const sequence = yield thread.load(entry + Entry.Sequence);
        // Only an unchanged status shows that the entry is not a later generation's, which may never commit.
        if ((yield thread.load(descriptor + Descriptor.Status)) !== status) break;
        this.context.count('readsFromOwner');
        return { data, sequence };
      }
    }
    return undefined;
  }

  *#uncount(items: Iterable<number>): Steps {
    for (const item of items) {
      if (this.#counted.delete(item)) yield* this.counters.decrement(this.layout.fieldOf(item, Item.Counter));
    }
  }

  #forget(): void {
    for (const set of [this.#readSet, this.#writeSet, this.#counted, this.#locked]) set.clear();
  }
}

export const permistm = defineDesign({
  id: 'permistm',
  summary: 'One version of each item; writers wait for readers, so read-only transactions never abort',
  paper: 'Attiya and Hillel, A Single-Version STM that is Multi-Version Permissive, 2011',
  machine: 'cpu',
  guarantee: 'opacity',
  options: OPTIONS,
  isFlawed: ({ printed, keepCounts }) => printed || keepCounts,
  needsHardware: ({ primitive }) => primitive !== 'cas',
  create(context: Context) {
    const layout = new Layout(context);
    const statusOf = (thread: number): number => layout.descriptorOf(thread) + Descriptor.Status;
    const Counters = READ_COUNTERS[context.options.primitive];
    return (thread) => new PermiStm(context, layout, new Counters(context, statusOf, thread), thread);
  },
});
