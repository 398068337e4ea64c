// One partition's commit unit. Its ring holds transactions in the order of their commit IDs, and they pass through each
// stage in that order: the check for hazards, the vote, the write-back, and retirement. Only validation is out of order.

import { Port } from '../../machine/simt/events.js';
import { LINE_WORDS } from '../../machine/simt/options.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Claims } from './claims.js';
import { type LastWriters, NO_WRITER } from './last-writers.js';
import type { Logged, Transaction } from './transaction.js';

/** A message of the protocol is one flit. */
export const MESSAGE_BYTES = 8;

/** The core's side of an entry. */
export interface Sender {
  readonly core: number;
  /** False for the watchdog's validations. */
  readonly isCommit: boolean;
  voteArrived(entry: Entry): void;
  retired(): void;
}

/** What one unit holds of one transaction, or of all that a warp commits as one. */
export class Entry {
  /** A transaction takes a new ID each time that it comes, and may do so before its last entry has retired. */
  readonly cids = new Map<Transaction, number>();
  readonly reads: Logged[] = [];
  readonly writes: Logged[] = [];
  /** A read that failed validation here, for each transaction that has one. */
  readonly stale = new Map<Transaction, Logged>();
  next: Entry | null = null;
  /** The unit's last retired entry when validation began, which is the one before the paper's RCID. */
  retiredAtStart: number | null = null;
  validatedAt = 0;
  /** When the logs of all the entries up to this one will have come. */
  completeAt = 0;
  isSettled = false;
  hasVerdict = false;
  isWritten = false;

  constructor(
    readonly cid: number,
    readonly sender: Sender,
  ) {}
}

/** What the later designs add to a unit. */
export interface Observer {
  /** The entry has its commit ID. */
  sent?(entry: Entry): void;
  arrived?(entry: Entry, unit: number): void;
  decided?(entry: Entry, unit: number): void;
  wrote?(item: number, unit: number): void;
  /** It has nothing more to write. */
  drained?(entry: Entry): void;
}

/** What all the units have in common. */
export interface Wiring {
  readonly machine: Simt;
  readonly data: number;
  /** A unit's clock, in cycles of the cores. */
  readonly cycle: number;
  readonly coalesces: boolean;
  readonly claims: Claims;
  readonly observers: readonly Observer[];
  count(name: string, amount?: number): void;
  valueOf(item: number, version: number): number;
}

export class CommitUnit {
  /** Validation and write-back share one access to L2 a cycle. */
  readonly #memory = new Port();
  readonly #hazardChecks = new Port();
  // The last entry to have entered the ring, and to have passed each stage.
  #last: Entry;
  #checked: Entry;
  #voted: Entry;
  #writing: Entry;
  #retired: Entry;
  #completeAt = 0;
  /** The revalidations that start when the entry of each commit ID retires. */
  readonly #deferred = new Map<number, (() => void)[]>();

  constructor(
    readonly id: number,
    private readonly lastWriters: LastWriters,
    private readonly wiring: Wiring,
  ) {
    const before = new Entry(NO_WRITER, { core: 0, isCommit: false, voteArrived() {}, retired() {} });
    this.#last = this.#checked = this.#voted = this.#writing = this.#retired = before;
  }

  /** Call for every warp that commits, in the order of commit IDs. With no entries, later ones still wait to hear so. */
  admit(entries: readonly Entry[], arrival: number): void {
    const { machine, claims, observers } = this.wiring;
    this.#completeAt = Math.max(this.#completeAt, arrival);
    if (entries.length === 0) return;
    for (const entry of entries) {
      entry.completeAt = this.#completeAt;
      this.#last = this.#last.next = entry;
      for (const cid of [...entry.cids.values()].sort((a, b) => a - b)) claims.entered(cid, this.id);
      for (const observer of observers) observer.sent?.(entry);
    }
    machine.events.at(arrival, () => entries.forEach((entry) => this.#speculate(entry)));
  }

  verdictArrived(entry: Entry): void {
    const { claims, observers } = this.wiring;
    entry.hasVerdict = true;
    for (const cid of entry.cids.values()) claims.verdictArrived(cid, this.id);
    for (const observer of observers) observer.decided?.(entry, this.id);
    while (this.#writing.next?.hasVerdict) this.#writeBack((this.#writing = this.#writing.next));
  }

  #speculate(entry: Entry): void {
    for (const observer of this.wiring.observers) observer.arrived?.(entry, this.id);
    this.#validate(entry, entry.reads, () => {
      entry.retiredAtStart = this.#retired.cid;
      while (this.#checked.next !== null && this.#checked.next.retiredAtStart !== null) {
        this.#checkHazards((this.#checked = this.#checked.next));
      }
    });
  }

  /** Compares at the instant of the first access, and then calls `started`. The answer is known at `validatedAt`. */
  #validate(entry: Entry, reads: readonly Logged[], started: () => void): void {
    if (reads.length === 0) return started();
    const { machine, data, cycle, claims, count, valueOf } = this.wiring;
    const { events, memorySystem, words } = machine;
    const accesses = this.#accessesOf(reads);
    count('validatedWords', reads.length);
    count('validationAccesses', accesses.length);
    events.at(this.#memory.reserve(events.now, accesses.length * cycle), () => {
      accesses.forEach((access, nth) => {
        const doneAt = memorySystem.accessL2(data + access[0].item, false, events.now + nth * cycle);
        entry.validatedAt = Math.max(entry.validatedAt, doneAt);
        for (const read of access) {
          const { transaction, item, version } = read;
          read.found = words.peek(data + item);
          claims.validated(entry.cids.get(transaction) as number, this.id, item, doneAt);
          if (read.found !== version && !Object.is(valueOf(item, read.found), valueOf(item, version)))
            entry.stale.set(transaction, read);
        }
      });
      started();
    });
  }

  /** A warp's reads all go before its writes, since a lane may read what a higher lane writes. */
  #checkHazards(entry: Entry): void {
    const { machine, cycle } = this.wiring;
    const retired = entry.retiredAtStart as number;
    const endangered = new Set<Transaction>();
    let awaited = NO_WRITER;
    for (const { transaction, item } of entry.reads) {
      const writer = this.lastWriters.youngest(item, retired);
      if (writer <= retired || entry.stale.has(transaction)) continue;
      endangered.add(transaction);
      awaited = Math.max(awaited, writer);
    }
    for (const { item } of entry.writes) this.lastWriters.record(item, entry.cid);
    const cycles = (entry.reads.length + entry.writes.length) * cycle;
    const checkedAt =
      this.#hazardChecks.reserve(Math.max(machine.events.now, entry.completeAt), cycles) + cycles;
    machine.events.at(Math.max(checkedAt, entry.validatedAt), () =>
      endangered.size === 0 ? this.#settle(entry) : this.#revalidateAfter(awaited, entry, endangered),
    );
  }

  #revalidateAfter(writer: number, entry: Entry, endangered: ReadonlySet<Transaction>): void {
    const { machine, count } = this.wiring;
    const reads = entry.reads.filter(({ transaction }) => endangered.has(transaction));
    const revalidate = (): void =>
      this.#validate(entry, reads, () => machine.events.at(entry.validatedAt, () => this.#settle(entry)));
    count('hazards', endangered.size);
    if (writer <= this.#retired.cid) revalidate();
    else if (!this.#deferred.get(writer)?.push(revalidate)) this.#deferred.set(writer, [revalidate]);
  }

  #settle(entry: Entry): void {
    entry.isSettled = true;
    while (this.#voted.next?.isSettled) this.#vote((this.#voted = this.#voted.next));
  }

  #vote(entry: Entry): void {
    const { machine, claims } = this.wiring;
    for (const [transaction, cid] of entry.cids)
      claims.voted(cid, this.id, !entry.stale.has(transaction), machine.events.now);
    this.#tell(entry, () => entry.sender.voteArrived(entry));
  }

  #writeBack(entry: Entry): void {
    const { machine, data, cycle, claims, observers, count } = this.wiring;
    const { events, memorySystem, words } = machine;
    const writes = entry.writes.filter(({ transaction }) => transaction.failure === null);
    if (writes.length === 0) return this.#drain(entry, events.now);
    const accesses = this.#accessesOf(writes);
    count('writtenWords', writes.length);
    count('writeAccesses', accesses.length);
    const start = this.#memory.reserve(events.now, accesses.length * cycle);
    let acknowledgedAt = start;
    accesses.forEach((access, nth) =>
      events.at(start + nth * cycle, () => {
        for (const { transaction, item, version } of access) {
          claims.wrote(entry.cids.get(transaction) as number, this.id, item);
          words.poke(data + item, version);
          for (const observer of observers) observer.wrote?.(item, this.id);
        }
        acknowledgedAt = Math.max(
          acknowledgedAt,
          memorySystem.accessL2(data + access[0].item, true, events.now),
        );
        if (nth === accesses.length - 1) this.#drain(entry, acknowledgedAt);
      }),
    );
  }

  #drain(entry: Entry, acknowledgedAt: number): void {
    for (const observer of this.wiring.observers) observer.drained?.(entry);
    this.wiring.machine.events.at(acknowledgedAt, () => {
      entry.isWritten = true;
      while (this.#retired.next?.isWritten) this.#retire(this.#retired.next);
    });
  }

  #retire(entry: Entry): void {
    // Unlinked, or one old entry would keep all the later ones from the young generation's collector.
    this.#retired.next = null;
    this.#retired = entry;
    if (entry.writes.length > 0) this.#tell(entry, () => entry.sender.retired());
    for (const revalidate of this.#deferred.get(entry.cid) ?? []) revalidate();
    this.#deferred.delete(entry.cid);
  }

  #tell({ sender }: Entry, heard: () => void): void {
    const { events, memorySystem } = this.wiring.machine;
    this.wiring.count('protocolMessages');
    events.at(memorySystem.toCore(this.id, sender.core, MESSAGE_BYTES, events.now), heard);
  }

  /** The words of each access to L2: one, or all that are in one line. */
  #accessesOf(logged: readonly Logged[]): Logged[][] {
    if (!this.wiring.coalesces) return logged.map((each) => [each]);
    const lines = new Map<number, Logged[]>();
    for (const each of logged) {
      const line = Math.floor(each.item / LINE_WORDS);
      if (!lines.get(line)?.push(each)) lines.set(line, [each]);
    }
    return [...lines.values()];
  }
}
