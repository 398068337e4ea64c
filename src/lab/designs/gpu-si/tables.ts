// SITM_TS, section 4: the writer table and the reader list show who reads what another writes, and each such pair is
// post-dated. Whoever makes the access that closes a loop aborts.
//
// Why the repaired form is strictly serializable: each commit gets one stamp from its range, and every dependency goes
// from a lower stamp to a higher. A reader of an overwritten word is post-dated against the writer, whichever comes
// first and whether or not the other has committed. In every other dependency, and in real time, the first is visible
// before the second starts, and so lies below its first stamp.

import { WeftError } from '../../../errors.js';
import { type Context, hasErratum } from './options.js';
import { fixedAt, postDate, type Rules, UNSET } from './post-dating.js';
import { ReaderList } from './reader-list.js';
import type { Roster } from './roster.js';
import type { Detector, Transaction } from './transaction.js';

/** Someone at one end of an edge. */
type Party = Pick<Transaction, 'thread' | 'stamps'>;

type Edge = readonly [reader: Party, writer: Party];

/** A copy, since the printed rules can move a successor's stamp. */
const committedParty = (thread: number, stamp: number): Party => ({ thread, stamps: fixedAt(stamp) });

/** All that is kept of a word's committed readers: the highest stamp, and whose it is. */
interface ReadRecord {
  stamp: number;
  thread: number;
  readers: number;
}

export class Tables implements Detector {
  readonly #rules: Rules;
  readonly #writers = new Map<number, Transaction>();
  readonly #readers = new ReaderList();
  readonly #readRecords = new Map<number, ReadRecord>();
  #writeRecords = 0;
  /** The highest stamp of any commit, and of any that is visible. */
  #highest = 0;
  #highestVisible = 0;
  /** Each thread's last stamp, from which its next one starts as printed. */
  #lastStamps: number[] = [];

  constructor(
    private readonly context: Context,
    private readonly roster: Roster,
  ) {
    const { options } = context;
    this.#rules = {
      increment: options.stampIncrement,
      unsetIsInfinite: !hasErratum(options, 'unset-bound'),
      neverLowers: !hasErratum(options, 'lowered-stamp'),
    };
  }

  begin(tx: Transaction): void {
    const isStale = hasErratum(this.context.options, 'stale-start');
    tx.stamps.current = 1 + (isStale ? (this.#lastStamps[tx.thread] ?? 0) : this.#highestVisible);
  }

  read(tx: Transaction, item: number): number {
    this.#readers.add(item, tx.id);
    if (this.#readerEntries() > this.context.options.readerEntries)
      this.#overflow(tx, 'readerEntries', tx.reads.size);
    const edges: Edge[] = [];
    const committed = this.roster.missedWriter(tx, item);
    if (committed) edges.push([tx, committedParty(committed.thread, committed.stamps.current)]);
    const running = this.#writers.get(item);
    if (running) edges.push([tx, running]);
    return this.#postDateAll(tx, item, edges);
  }

  write(tx: Transaction, item: number): number {
    if (this.roster.keepsRecords) this.roster.checkWrite(tx, item);
    if (tx.abort === null) this.#settleWriters(tx, item);
    if (tx.abort !== null) return 0;
    this.#writers.set(item, tx);
    if (this.#writers.size > this.context.options.writerEntries)
      this.#overflow(tx, 'writerEntries', tx.writes.size);
    const edges: Edge[] = [];
    const record = this.#readRecords.get(item);
    if (record) edges.push([committedParty(record.thread, record.stamp), tx]);
    for (const id of this.#readers.readersOf(item)) if (id !== tx.id) edges.push([this.roster.byId[id], tx]);
    return this.#postDateAll(tx, item, edges);
  }

  commit(tx: Transaction): void {
    const stamp = this.#finalStamp(tx);
    this.#restartIfTooWide(stamp);
    if (tx.abort !== null) return;
    if (this.roster.keepsRecords) {
      // A word that no other transaction is reading gives its entry to the record.
      const needed = tx.writes.size + [...tx.reads].filter((item) => this.#needsOwnEntry(item)).length;
      if (this.#readerEntries() + needed > this.context.options.readerEntries)
        return this.#overflow(tx, 'readerEntries', tx.reads.size + tx.writes.size);
      this.#record(tx, stamp);
    }
    tx.stamps = fixedAt(stamp);
    this.#highest = Math.max(this.#highest, stamp);
    this.#leave(tx);
  }

  aborted(tx: Transaction): void {
    this.#leave(tx);
  }

  visible(tx: Transaction): void {
    this.#highestVisible = Math.max(this.#highestVisible, tx.stamps.current);
  }

  forget(tx: Transaction): void {
    if (!this.roster.keepsRecords) return;
    this.#writeRecords -= tx.writes.size;
    for (const item of tx.reads)
      if (--(this.#readRecords.get(item) as ReadRecord).readers === 0) this.#readRecords.delete(item);
  }

  /** A word has one running writer. */
  #settleWriters(tx: Transaction, item: number): void {
    const { options, itemName, threadName } = this.context;
    const owner = this.#writers.get(item);
    if (owner === undefined) return;
    const [winner, loser] =
      options.writerLoses === 'larger-id' && tx.thread < owner.thread ? [tx, owner] : [owner, tx];
    this.roster.abort(loser, 'single writer', `${threadName(winner.thread)} is writing ${itemName(item)}`);
  }

  /** Each edge is between a reader of the item and a writer whose write it does not see. `tx` is one of the two. */
  #postDateAll(tx: Transaction, item: number, edges: readonly Edge[]): number {
    const { options, itemName, threadName } = this.context;
    let formed = 0;
    for (; formed < edges.length && tx.abort === null; formed++) {
      const [reader, writer] = edges[formed];
      // The paper's edges start at the writer. That serves for loops of such edges alone, but the reader is the earlier.
      const [predecessor, successor] = options.printed ? [writer, reader] : [reader, writer];
      if (postDate(predecessor.stamps, successor.stamps, this.#rules)) {
        this.#restartIfTooWide(successor.stamps.current);
        continue;
      }
      const edge = `${threadName(reader.thread)} read ${itemName(item)} without ${threadName(writer.thread)}'s write`;
      this.roster.abort(tx, 'loop', `${edge}, and their stamps do not allow that order`);
    }
    return formed;
  }

  /** PrevTS. A writer takes the top of its range, to leave room below for those who still read the old values. */
  #finalStamp({ stamps: { current, postDated }, writes }: Transaction): number {
    if (this.context.options.printed || writes.size === 0) return current;
    return postDated === UNSET ? Math.max(current, this.#highest) + this.#rules.increment : postDated;
  }

  #record(tx: Transaction, stamp: number): void {
    this.#writeRecords += tx.writes.size;
    for (const item of tx.reads) {
      const record = this.#readRecords.get(item) ?? { stamp, thread: tx.thread, readers: 0 };
      this.#readRecords.set(item, record);
      record.readers++;
      if (stamp <= record.stamp) continue;
      record.stamp = stamp;
      record.thread = tx.thread;
    }
  }

  #leave(tx: Transaction): void {
    this.#lastStamps[tx.thread] = tx.stamps.current;
    for (const item of tx.reads) this.#readers.remove(item, tx.id);
    for (const item of tx.writes.keys()) if (this.#writers.get(item) === tx) this.#writers.delete(item);
  }

  /** The records of commits are kept in the reader list, which is much the larger table. */
  #readerEntries(): number {
    return this.#readers.entries + this.#readRecords.size + this.#writeRecords;
  }

  #needsOwnEntry(item: number): boolean {
    return !this.#readRecords.has(item) && this.#readers.isShared(item);
  }

  #overflow(tx: Transaction, table: 'readerEntries' | 'writerEntries', ownEntries: number): void {
    const size = this.context.options[table];
    if (ownEntries > size) {
      throw new WeftError(
        'TOO_LARGE',
        `One transaction needs more than the ${size} entries of a table of gpu-si. Raise ${table}.`,
      );
    }
    const name = table === 'readerEntries' ? 'the reader list' : 'the writer table';
    this.roster.abort(tx, 'table full', `${name} is full`);
    this.roster.drain();
  }

  #restartIfTooWide(stamp: number): void {
    const { stampBits } = this.context.options;
    if (stamp < 2 ** stampBits) return;
    if (this.#highest === 0) {
      throw new WeftError(
        'TOO_LARGE',
        `Stamps of ${stampBits} bits overflow with no commit since they started from zero. Raise stampBits, or lower stampIncrement.`,
      );
    }
    this.roster.restart('the stamps', () => {
      this.#highest = this.#highestVisible = 0;
      this.#lastStamps = [];
    });
  }
}
