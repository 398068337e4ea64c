// The transactions that the hardware knows of: those that run, and the commits that some running one overlapped.

import type { Events } from '../../machine/simt/events.js';
import { Abort } from '../../run/design.js';
import { type Context, hasErratum } from './options.js';
import { TRANSACTION_IDS } from './reader-list.js';
import { type Detector, Transaction } from './transaction.js';

/** So many aborts of one thread, with no commit by anyone, are taken for livelock. */
const MOST_FRUITLESS_ABORTS = 16;

export class Roster {
  readonly detector: Detector;
  /** If not, a commit is forgotten as soon as it is visible. */
  readonly keepsRecords: boolean;
  readonly byId: Transaction[] = [];
  /** Oldest first. */
  readonly #live = new Set<Transaction>();
  /** The visible commits that are not yet forgotten, oldest first. */
  readonly #recent = new Set<Transaction>();
  /** Each item's writers among the commits that are not yet forgotten, oldest first. */
  readonly #writers = new Map<number, Transaction[]>();
  readonly #freeIds = Array.from({ length: TRANSACTION_IDS }, (_, index) => TRANSACTION_IDS - 1 - index);
  readonly #waiting: { readonly threads: number; readonly go: () => void }[] = [];
  /** Not null while new transactions wait for all the present ones to end. */
  #afterDrain: (() => void)[] | null = null;
  /** Each thread's aborts since the last commit of any. */
  readonly #fruitless = new Map<number, number>();
  #clock = 0;

  constructor(
    private readonly context: Context,
    private readonly events: Events,
    detectorFor: (roster: Roster) => Detector,
  ) {
    this.keepsRecords = !hasErratum(context.options, 'forgotten-commits');
    this.detector = detectorFor(this);
  }

  /** Calls `go` once so many threads may begin, which they must do within it. */
  admit(threads: number, go: () => void): void {
    this.#waiting.push({ threads, go });
    this.#letIn();
  }

  begin(thread: number): Transaction {
    const tx = new Transaction(thread, this.#freeIds.pop() as number, ++this.#clock);
    this.byId[tx.id] = tx;
    this.#live.add(tx);
    this.detector.begin?.(tx);
    return tx;
  }

  /** The first commit to have written the item that the transaction's snapshot does not hold. */
  missedWriter(tx: Transaction, item: number): Transaction | undefined {
    return this.#writers.get(item)?.find(({ visibleAt }) => visibleAt > tx.startedAt);
  }

  /** The first committer wins. */
  checkWrite(tx: Transaction, item: number): void {
    const { itemName, threadName } = this.context;
    const writer = this.missedWriter(tx, item);
    if (writer === undefined) return;
    const reason = `${threadName(writer.thread)} committed a write to ${itemName(item)} that its snapshot lacks`;
    this.abort(tx, 'write-write', reason);
  }

  /** The commit units' verdict. */
  decide(tx: Transaction): void {
    for (const item of tx.writes.keys()) this.checkWrite(tx, item);
    if (tx.abort === null) this.detector.commit(tx);
    if (tx.abort !== null) return;
    tx.hasCommitted = true;
    this.#fruitless.clear();
    for (const item of tx.writes.keys()) this.#writers.set(item, [...(this.#writers.get(item) ?? []), tx]);
  }

  /** It leaves the tables at once. Its lane learns of it at its next step. */
  abort(tx: Transaction, cause: string, reason: string): void {
    if (tx.abort !== null || tx.hasCommitted) return;
    tx.abort = new Abort(cause, reason);
    this.detector.aborted?.(tx);
  }

  /** It has aborted, or what it wrote has become readable. */
  end(tx: Transaction): void {
    this.#live.delete(tx);
    this.#freeIds.push(tx.id);
    if (tx.hasCommitted) {
      tx.visibleAt = ++this.#clock;
      this.detector.visible?.(tx);
      this.#recent.add(tx);
    }
    const [oldest] = this.#live;
    for (const commit of this.#recent) {
      if (this.keepsRecords && commit.visibleAt > (oldest?.startedAt ?? Infinity)) break;
      this.#forget(commit);
    }
    // Not at once, since the others that share its version have yet to be marked visible.
    if (this.#waiting.length > 0) this.events.at(this.events.now, () => this.#letIn());
  }

  /**
   * Two transactions can abort each other in turn for ever. A drain ends that: an abort needs a rival that runs or has
   * committed, so with no newcomers someone commits.
   */
  noteLoss({ thread }: Transaction): void {
    const aborts = (this.#fruitless.get(thread) ?? 0) + 1;
    this.#fruitless.set(thread, aborts);
    if (aborts >= MOST_FRUITLESS_ABORTS) this.drain();
  }

  /** Holds new transactions back until the present ones have ended, which frees every table. */
  drain(afterwards?: () => void): void {
    if (this.#afterDrain === null) this.context.count('drains');
    this.#afterDrain ??= [];
    if (afterwards) this.#afterDrain.push(afterwards);
  }

  /** What an overflow of stamps or times does: all abort, and `reset` is called before any begins again. */
  restart(what: string, reset: () => void): void {
    this.context.count('restarts');
    for (const tx of this.#live) this.abort(tx, 'restart', `${what} overflowed`);
    this.drain(reset);
  }

  #letIn(): void {
    if (this.#afterDrain !== null) {
      if (this.#live.size > 0) return;
      for (const action of this.#afterDrain) action();
      this.#afterDrain = null;
    }
    while (this.#waiting.length > 0 && this.#waiting[0].threads <= this.#freeIds.length)
      this.#waiting.shift()?.go();
  }

  #forget(commit: Transaction): void {
    this.#recent.delete(commit);
    for (const item of commit.writes.keys()) {
      const others = this.#writers.get(item)?.filter((writer) => writer !== commit) ?? [];
      if (others.length > 0) this.#writers.set(item, others);
      else this.#writers.delete(item);
    }
    this.detector.forget(commit);
  }
}
