// The cores' side of a commit: they take commit IDs, send the logs, gather the units' votes, and send the verdicts.

import { WORD_BYTES } from '../../machine/simt/options.js';
import { Abort } from '../../run/design.js';
import { CommitUnit, Entry, MESSAGE_BYTES, type Sender, type Wiring } from './commit-unit.js';
import type { LastWriters } from './last-writers.js';
import type { Logs, Row, Transaction } from './transaction.js';

/** An address and a value. */
const LOGGED_BYTES = 2 * WORD_BYTES;

interface Naming {
  /** Says why a read of the item has failed validation. */
  describeChange(item: number): string;
}

/** The transactions that share one vote from each unit and one verdict. */
class Ballot implements Sender {
  readonly entries = new Map<CommitUnit, Entry>();
  #votes = 0;
  #writersLeft = 0;

  constructor(
    private readonly cids: readonly number[],
    readonly core: number,
    readonly isCommit: boolean,
    private readonly wiring: Wiring & Naming,
    private readonly ended: () => void,
  ) {}

  entryAt(unit: CommitUnit): Entry {
    let entry = this.entries.get(unit);
    if (entry === undefined) this.entries.set(unit, (entry = new Entry(this.cids[0], this)));
    return entry;
  }

  voteArrived({ cids, stale }: Entry): void {
    for (const cid of cids.values()) this.wiring.claims.voteArrived(cid);
    for (const [transaction, { item }] of stale)
      transaction.failure ??= new Abort('validation', this.wiring.describeChange(item));
    if (++this.#votes === this.entries.size) this.sendVerdict();
  }

  /** With nothing to write, the core need not wait for the entries to retire. */
  sendVerdict(): void {
    const { machine, claims, count } = this.wiring;
    const { events, memorySystem } = machine;
    for (const cid of this.cids) claims.verdictSent(cid);
    for (const [unit, entry] of this.entries) {
      if (entry.writes.length > 0) this.#writersLeft++;
      count('protocolMessages');
      events.at(memorySystem.toPartition(this.core, unit.id, MESSAGE_BYTES, events.now), () =>
        unit.verdictArrived(entry),
      );
    }
    if (this.#writersLeft === 0) this.ended();
  }

  retired(): void {
    if (--this.#writersLeft === 0) this.ended();
  }
}

export class CommitNetwork {
  readonly #units: CommitUnit[];
  #lastCid = 0;

  constructor(
    private readonly wiring: Wiring & Naming,
    newHistory: () => LastWriters,
    /** Whether a warp's transactions go as one. None of them may then read or write what a lower lane writes. */
    private readonly aggregates: boolean,
  ) {
    this.#units = Array.from(
      { length: wiring.machine.options.partitions },
      (_, id) => new CommitUnit(id, newHistory(), wiring),
    );
  }

  /** `transactions` are of one warp, from the lowest lane on. By the time of `ended`, those that fail have a `failure`. */
  commit(transactions: readonly Transaction[], logs: Logs, ended: () => void): void {
    this.#send(transactions, logs, true, ended);
  }

  /** The same for reads alone, of transactions that will go on. */
  validate(transactions: readonly Transaction[], reads: readonly Row[], ended: () => void): void {
    this.#send(transactions, { reads, writes: [] }, false, ended);
  }

  #send(transactions: readonly Transaction[], logs: Logs, isCommit: boolean, ended: () => void): void {
    const { machine, count } = this.wiring;
    const { core } = transactions[0].lane;
    const firstCid = this.#lastCid + 1;
    const cids = new Map(transactions.map((each) => [each, ++this.#lastCid]));
    const groups = this.aggregates ? [[...cids.values()]] : Array.from(cids.values(), (cid) => [cid]);
    let open = groups.length;
    const ballots = groups.map(
      (group) => new Ballot(group, core, isCommit, this.wiring, () => void (--open === 0 && ended())),
    );

    for (const kind of ['reads', 'writes'] as const) {
      for (const row of logs[kind]) {
        this.#sendRow(core, row);
        for (const logged of row) {
          const cid = cids.get(logged.transaction) as number;
          const entry = ballots[this.aggregates ? 0 : cid - firstCid].entryAt(this.#unitOf(logged.item));
          entry.cids.set(logged.transaction, cid);
          entry[kind].push(logged);
        }
      }
    }
    // Every unit is told that the logs are complete, in a message that travels behind them.
    for (const unit of this.#units) {
      count('protocolMessages');
      unit.admit(
        ballots.flatMap(({ entries }) => entries.get(unit) ?? []),
        machine.memorySystem.toPartition(core, unit.id, MESSAGE_BYTES, machine.events.now),
      );
    }
    for (const ballot of ballots) if (ballot.entries.size === 0) ballot.sendVerdict();
  }

  #unitOf(item: number): CommitUnit {
    return this.#units[this.wiring.machine.memorySystem.partitionOf(this.wiring.data + item)];
  }

  /** A row's entries for one unit go as one packet. */
  #sendRow(core: number, row: Row): void {
    const { memorySystem, events } = this.wiring.machine;
    const sizes = new Map<CommitUnit, number>();
    for (const { item } of row) {
      const unit = this.#unitOf(item);
      sizes.set(unit, (sizes.get(unit) ?? MESSAGE_BYTES) + LOGGED_BYTES);
    }
    for (const [unit, bytes] of sizes) memorySystem.toPartition(core, unit.id, bytes, events.now);
  }
}
