// Section 5: the transactional instructions, each of which the active lanes of a warp do together.

import type { Collective, Lane } from '../../machine/simt/lane.js';
import { Use } from '../../machine/simt/memory-system.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Attempt, DesignContext } from '../../run/design.js';
import type { GpuSiOptions } from './options.js';
import { Oracle } from './oracle.js';
import { Roster } from './roster.js';
import { Tables } from './tables.js';
import { Traffic } from './traffic.js';
import type { Transaction } from './transaction.js';
import { type Version, VersionedMemory } from './versioned-memory.js';

/** The lanes of a warp that began together, and so share a snapshot. */
interface Cohort {
  readonly snapshot: Version;
  /** The transactions that hold a reference to it. */
  readonly holders: Set<Transaction>;
  /** When the tables will have dealt with all its accesses. */
  postDatedAt: number;
}

/** What the core keeps for one lane's attempt. */
interface Running {
  readonly lane: Lane;
  readonly tx: Transaction;
  readonly cohort: Cohort;
  /** Where each item is in its write log. */
  readonly logEntries: Map<number, number>;
}

/** What a lane gives an instruction, beside the item. */
interface Operands {
  attempt: Attempt;
  value: number;
}

const writtenBy = (group: readonly Running[]): number[] => group.flatMap(({ tx }) => [...tx.writes.keys()]);

export class Hardware {
  /** By thread. */
  readonly operands: Operands[] = [];
  readonly #running: Running[] = [];
  readonly #machine: Simt;
  readonly #roster: Roster;
  readonly #traffic: Traffic;
  readonly #memory: VersionedMemory;

  constructor(private readonly context: DesignContext<GpuSiOptions, Simt>) {
    const { machine, options, items, count } = context;
    this.#machine = machine;
    this.#roster = new Roster(context, machine.events, (roster) =>
      options.oracle ? new Oracle(context, roster) : new Tables(context, roster),
    );
    this.#traffic = new Traffic(machine, items, options);
    this.#memory = new VersionedMemory(machine.events, {
      versions: options.snapshots,
      copyCycles: this.#traffic.copyCycles,
      timeBits: options.versionTimeBits,
      overflowed: (reset) => this.#roster.restart("the versions' times", reset),
      count,
    });
  }

  /** Throws if the lane's transaction has been aborted, by its own step or by another's. */
  checkAlive(lane: Lane): void {
    const { abort } = this.#running[lane.id].tx;
    if (abort !== null) throw abort;
  }

  readonly begin: Collective = ({ lanes, finish }) => {
    this.#roster.admit(lanes.length, () => {
      const cohort: Cohort = {
        snapshot: this.#memory.open(lanes.length),
        holders: new Set(),
        postDatedAt: 0,
      };
      for (const lane of lanes) {
        const tx = this.#roster.begin(lane.id);
        cohort.holders.add(tx);
        this.#running[lane.id] = { lane, tx, cohort, logEntries: new Map() };
      }
      finish(this.#soon(), 'admission');
    });
  };

  /** As in Kilo TM, if any lane reads its own write, the whole warp waits for a walk of the log. */
  readonly load: Collective = ({ lanes, core, finish }) => {
    const { cohort } = this.#running[lanes[0].id];
    const fromSnapshot: number[] = [];
    let readsOwnWrite = false;
    const toLog: [Lane, number][] = [];
    for (const lane of lanes) {
      const { tx, logEntries } = this.#running[lane.id];
      if (tx.abort !== null) continue;
      const item = lane.operation.value;
      const isOwn = logEntries.has(item);
      lane.result = tx.writes.get(item) ?? this.#memory.read(cohort.snapshot, item);
      if (isOwn) readsOwnWrite = true;
      else fromSnapshot.push(item);
      if (isOwn || tx.reads.has(item)) continue;
      toLog.push([lane, tx.reads.size]);
      tx.reads.add(item);
      this.#chargePostDating(cohort, item, this.#roster.detector.read?.(tx, item));
    }
    const loaded = this.#traffic.load(core, cohort.snapshot, fromSnapshot);
    const found = readsOwnWrite ? this.#walkWriteLogs(lanes, core) : loaded;
    this.#traffic.useLog(core, 'reads', toLog, Use.PrivateStore);
    finish(Math.max(loaded, found, this.#soon()), 'memory');
  };

  readonly store: Collective = ({ lanes, core, finish }) => {
    const toLog: [Lane, number][] = [];
    for (const lane of lanes) {
      const { tx, cohort, logEntries } = this.#running[lane.id];
      if (tx.abort !== null) continue;
      const item = lane.operation.value;
      const entry = logEntries.get(item);
      toLog.push([lane, entry ?? logEntries.size]);
      tx.writes.set(item, this.operands[lane.id].value);
      if (entry !== undefined) continue;
      logEntries.set(item, logEntries.size);
      const edges = this.#roster.detector.write?.(tx, item);
      if (edges !== undefined) this.#traffic.announce(core, item);
      this.#chargePostDating(cohort, item, edges);
    }
    this.#traffic.useLog(core, 'writes', toLog, Use.PrivateStore);
    finish(this.#soon(), 'memory');
  };

  /** Holds a warp until the tables have answered all its accesses. Only then can it commit, or know to start again. */
  readonly awaitTables: Collective = ({ lanes, finish }) => {
    finish(this.#running[lanes[0].id].cohort.postDatedAt, 'post-dating');
  };

  readonly readLogs: Collective = ({ lanes, core, finish }) => {
    finish(this.#walkWriteLogs(lanes, core), 'memory');
  };

  readonly commit: Collective = ({ lanes, core, finish }) => {
    const { events } = this.#machine;
    const group = lanes.map(({ id }) => this.#running[id]);
    events.at(this.#traffic.check(core, writtenBy(group)), () => {
      for (const { tx } of group) this.#roster.decide(tx);
      const committed = group.filter(({ tx }) => tx.hasCommitted);
      const writers = committed.filter(({ tx }) => tx.writes.size > 0);
      for (const { lane, tx } of committed) {
        this.operands[lane.id].attempt.decide();
        if (tx.writes.size === 0) this.#roster.end(tx);
      }
      // Lanes that have failed wait for these, so they too must let go, or there might never be room for a version.
      const { cohort } = group[0];
      for (const holder of cohort.holders) this.#release(cohort, holder);
      const done = (): void => finish(events.now, 'commit-units');
      if (writers.length === 0) done();
      else this.#writeBack(core, writers, done);
    });
  };

  /** After any abort, the program's own included. */
  rollBack(lane: Lane, cause: string, reason: string): void {
    const { tx, cohort } = this.#running[lane.id];
    if (tx.abort === null) this.#roster.abort(tx, cause, reason);
    else this.#roster.noteLoss(tx);
    this.#release(cohort, tx);
    this.#roster.end(tx);
  }

  /** Reads them out of L1, one entry behind the other, and returns when the last has come. */
  #walkWriteLogs(lanes: readonly Lane[], core: number): number {
    let done = this.#machine.events.now;
    for (let entry = 0, left = lanes; left.length > 0; entry++) {
      left = left.filter(({ id }) => this.#running[id].logEntries.size > entry);
      const entries = left.map((lane) => [lane, entry] as const);
      done = Math.max(done, this.#traffic.useLog(core, 'writes', entries, Use.CachedLoad));
    }
    return done;
  }

  #writeBack(core: number, writers: readonly Running[], done: () => void): void {
    this.#memory.commit({
      store: (version) => {
        for (const { tx } of writers)
          for (const [item, value] of tx.writes) this.#memory.write(version, item, value);
        return this.#traffic.writeBack(core, version, writtenBy(writers));
      },
      published: () => {
        for (const { tx } of writers) this.#roster.end(tx);
        done();
      },
    });
  }

  /** `edges` is undefined under the oracle, which no access consults. */
  #chargePostDating(cohort: Cohort, item: number, edges: number | undefined): void {
    if (edges === undefined) return;
    this.context.count('tableLookUps');
    this.context.count('edges', edges);
    cohort.postDatedAt = Math.max(cohort.postDatedAt, this.#traffic.postDate(item, edges));
  }

  #release({ snapshot, holders }: Cohort, tx: Transaction): void {
    if (holders.delete(tx)) this.#memory.close(snapshot);
  }

  #soon(): number {
    return this.#machine.events.now + this.#machine.options.issueCycles;
  }
}
