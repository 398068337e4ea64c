// CTR: commit-time relaxation, as in TSTM. Algorithm 4 of Gramoli, Harmanci and Felber, "On the Input Acceptance of
// Transactional Memory". A transaction keeps an interval of clocks at which it could be serialized, and aborts when
// that is empty. It is serializable, by clock and then by order of commit, but does not keep real-time order.
//
// Departures, which `printed=true` undoes:
// - An item remembers the highest clock of its committed readers, and a writer's clock must reach it. The paper
//   forgets them, and so commits write skew.
// - A commit only ever lowers a reader's upper bound. Line 35 can raise it.
// - A read sees its transaction's own write.
//
// To be atomic, a read locks its item. A commit locks the items that it writes, and also excludes other commits, since
// it changes the intervals of other transactions. It leaves the sets of readers afterwards, outside that lock; until
// then writers find its clock with its bounds.

import type { Steps, Thread } from '../../machine/operation.js';
import type { Options, ValuesOf } from '../../options.js';
import { Abort, type Attempt, defineDesign, type DesignContext, type Protocol } from '../../run/design.js';
import { FAMILY } from './family.js';
import { createQueueLock, type QueueLock } from './queue-lock.js';
import { SharedSets } from './shared-sets.js';

const OPTIONS = {
  printed: { default: false, help: 'The algorithm as printed, which commits write skew' },
} as const satisfies Options;

const enum Item {
  Lock,
  Value,
  Clock,
  /** The highest clock of a committed reader. */
  ReadClock,
  /** The set of threads that are active readers, which may take more than one word. */
  Readers,
}

/** What a thread's transaction shares. It changes only under the commit lock, and has a cache line to itself. */
const enum Bound {
  /** The first clock that is too high for it. */
  Ceiling,
  /** Whose commit set that, to explain an abort. */
  SetBy,
  /** Its clock, once it has committed, and until then zero. */
  Clock,
  Words,
}

const UNBOUNDED = 2 ** 52;

export const ctr = defineDesign({
  ...FAMILY,
  id: 'ctr',
  summary: 'Commit-time relaxation: an interval of clocks lets a transaction commit in the past',
  guarantee: 'serializable',
  options: OPTIONS,
  create(context) {
    const layout = new Layout(context);
    const lockOf = createQueueLock(context.machine, 'commit lock', context.threads);
    return (thread) => new Ctr(context, layout, thread, lockOf(thread));
  },
});

type Use = 'read' | 'written';

class Layout {
  readonly #itemWords: number;
  readonly #items: number;
  readonly #boundWords: number;
  readonly #bounds: number;

  constructor({ machine, items, threads }: DesignContext<unknown>) {
    this.#itemWords = Item.Readers + SharedSets.wordsFor(threads);
    this.#items = machine.allocate('items', items * this.#itemWords);
    this.#boundWords = Math.max(Bound.Words, machine.lineWords);
    this.#bounds = machine.allocate('upper bounds', threads * this.#boundWords);
  }

  at(item: number, field: Item): number {
    return this.#items + item * this.#itemWords + field;
  }

  boundOf(thread: number, field: Bound): number {
    return this.#bounds + thread * this.#boundWords + field;
  }
}

class Ctr implements Protocol {
  readonly #sets: SharedSets;
  readonly #readSet = new Set<number>();
  readonly #writeSet = new Map<number, number>();
  readonly #locked: number[] = [];
  #lowerBound = 0;
  /** The item that set the lower bound, and what had been done to it. */
  #boundBy: readonly [item: number, used: Use] | null = null;

  constructor(
    private readonly context: DesignContext<ValuesOf<typeof OPTIONS>>,
    private readonly layout: Layout,
    private readonly thread: Thread,
    private readonly commitLock: QueueLock,
  ) {
    this.#sets = new SharedSets(thread, context.threads);
  }

  *begin(): Steps {
    this.#lowerBound = 0;
    this.#boundBy = null;
    // Without the lock, a commit that had seen the last attempt among the readers could cap this one.
    yield* this.commitLock.acquire();
    yield this.thread.store(this.layout.boundOf(this.thread.id, Bound.Ceiling), UNBOUNDED);
    yield this.thread.store(this.layout.boundOf(this.thread.id, Bound.Clock), 0);
    yield* this.commitLock.release();
  }

  *read(item: number): Steps<number> {
    const own = this.#writeSet.get(item);
    if (own !== undefined && !this.context.options.printed) return own;
    const { thread, layout } = this;
    yield* this.#lock(item);
    if (!this.#readSet.has(item)) yield this.#sets.join(layout.at(item, Item.Readers), thread.id);
    this.#readSet.add(item);
    this.#raiseLowerBound(yield thread.load(layout.at(item, Item.Clock)), item, 'written');
    const version = yield thread.load(layout.at(item, Item.Value));
    yield* this.#unlockItems();
    yield* this.#checkInterval();
    return version;
  }

  write(item: number, version: number): void {
    this.#writeSet.set(item, version);
  }

  *commit(attempt: Attempt): Steps {
    const { thread, layout } = this;
    const { printed } = this.context.options;
    const readers = new Set<number>();
    yield* this.commitLock.acquire();
    for (const item of this.#writeSet.keys()) {
      yield* this.#lock(item);
      this.#raiseLowerBound(yield thread.load(layout.at(item, Item.Clock)), item, 'written');
      const ofItem = SharedSets.members(yield* this.#sets.load(layout.at(item, Item.Readers)));
      for (const reader of ofItem) readers.add(reader);
      if (!printed) yield* this.#followCommittedReaders(item, ofItem);
    }
    const clock = this.#chooseClock(yield* this.#checkInterval());
    attempt.decide();
    for (const reader of readers) yield* this.#cap(reader, clock);
    for (const [item, version] of this.#writeSet) {
      yield thread.store(layout.at(item, Item.Clock), clock);
      yield thread.store(layout.at(item, Item.Value), version);
    }
    yield thread.store(layout.boundOf(thread.id, Bound.Clock), clock);
    yield* this.#end(printed ? 0 : clock);
  }

  abort(): Steps {
    return this.#end(0);
  }

  #chooseClock(ceiling: number): number {
    if (ceiling !== UNBOUNDED) this.context.count('commitsInThePast');
    // The paper gives a read-only transaction no clock. The lowest constrains later writers least.
    if (this.#writeSet.size === 0) return this.#lowerBound;
    // The gap leaves room below for each of the other threads.
    return ceiling === UNBOUNDED ? this.#lowerBound + this.context.threads : ceiling - 1;
  }

  /** A reader raises the item's read clock before it leaves the set, so looking in the other order misses none. */
  *#followCommittedReaders(item: number, readers: readonly number[]): Steps {
    const { thread, layout } = this;
    for (const reader of readers) {
      this.#raiseLowerBound(yield thread.load(layout.boundOf(reader, Bound.Clock)), item, 'read');
    }
    this.#raiseLowerBound(yield thread.load(layout.at(item, Item.ReadClock)), item, 'read');
  }

  /** It does no harm to a reader that has ended. */
  *#cap(reader: number, clock: number): Steps {
    const { thread, layout } = this;
    const ceiling = layout.boundOf(reader, Bound.Ceiling);
    if (!this.context.options.printed && clock >= (yield thread.load(ceiling))) return;
    yield thread.store(layout.boundOf(reader, Bound.SetBy), thread.id);
    yield thread.store(ceiling, clock);
  }

  #raiseLowerBound(clock: number, item: number, used: Use): void {
    if (clock <= this.#lowerBound) return;
    this.#lowerBound = clock;
    this.#boundBy = [item, used];
  }

  /** Returns the ceiling. */
  *#checkInterval(): Steps<number> {
    const ceiling = yield this.thread.load(this.layout.boundOf(this.thread.id, Bound.Ceiling));
    if (this.#lowerBound < ceiling) return ceiling;
    const rival = this.context.threadName(
      yield this.thread.load(this.layout.boundOf(this.thread.id, Bound.SetBy)),
    );
    const capped = `${rival} overwrote what it read at clock ${ceiling}, so it needs a lower one`;
    if (this.#boundBy === null) throw new Abort('empty-interval', `${capped}, and there is none`);
    const [item, used] = this.#boundBy;
    const raised = `${this.context.itemName(item)} was ${used} at clock ${this.#lowerBound}`;
    throw new Abort('empty-interval', `${capped}, but ${raised}, so it needs at least that`);
  }

  *#lock(item: number): Steps {
    const address = this.layout.at(item, Item.Lock);
    while ((yield this.thread.cas(address, 0, 1)) !== 0) yield this.thread.waitWhile(address, 1);
    this.#locked.push(item);
  }

  *#unlockItems(): Steps {
    for (const item of this.#locked.splice(0)) yield this.thread.store(this.layout.at(item, Item.Lock), 0);
  }

  *#end(readClock: number): Steps {
    const { thread, layout } = this;
    yield* this.#unlockItems();
    yield* this.commitLock.release();
    for (const item of this.#readSet) {
      const address = layout.at(item, Item.ReadClock);
      for (let old; readClock > 0 && (old = yield thread.load(address)) < readClock;) {
        if ((yield thread.cas(address, old, readClock)) === old) break;
      }
      yield this.#sets.leave(layout.at(item, Item.Readers), thread.id);
    }
    this.#readSet.clear();
    this.#writeSet.clear();
  }
}
