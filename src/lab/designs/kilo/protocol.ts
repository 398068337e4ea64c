// What a core of Kilo TM does for its warps: it logs their accesses, and hands the logs to the commit units.
//
// The stack's Retry and Transaction entries are the regions of a transaction and of its attempt: the lanes that fail run
// again together, while those that have committed wait.

import type { Steps } from '../../machine/operation.js';
import type { Collective, Lane, WarpCall } from '../../machine/simt/lane.js';
import { Use } from '../../machine/simt/memory-system.js';
import type { Simt } from '../../machine/simt/simt.js';
import { Abort, type Attempt, type DesignContext, type Protocol } from '../../run/design.js';
import { capWarps } from '../parts/warp-cap.js';
import { Claims } from './claims.js';
import { CommitNetwork } from './commit-network.js';
import type { Observer } from './commit-unit.js';
import { Access } from './hints.js';
import { LAST_WRITERS } from './last-writers.js';
import type { KiloOptions } from './options.js';
import type { TemporalDetection } from './temporal.js';
import { type Logged, type Logs, logSpace, Transaction, WarpLog } from './transaction.js';
import { type Watchdog, watched } from '../parts/watchdog.js';

/** Gives some of a warp's transactions a `failure` before they send their logs. */
export type Screen = (transactions: readonly Transaction[], logs: Logs, ended: () => void) => void;

/** Comes before each access. `stepAside` parks the lane until the rest of its warp has tried to commit. */
export type Gate = (lane: Lane, item: number, access: Access, stepAside: () => Steps) => Steps;

/** What the later designs add. */
export interface Extensions {
  readonly screen?: Screen;
  /** These two need a screen that resolves the conflicts within a warp. */
  readonly aggregates?: boolean;
  readonly coalesces?: boolean;
  readonly temporal?: TemporalDetection;
  readonly gate?: Gate;
  readonly observer?: Observer;
}

interface WarpLogs {
  readonly reads: WarpLog;
  readonly writes: WarpLog;
}

export class KiloCores {
  readonly #machine: Simt;
  readonly #data: number;
  readonly #network: CommitNetwork;
  readonly #capped: ReturnType<typeof capWarps>;
  readonly #logs: WarpLogs[];
  /** By thread. */
  readonly #transactions: Transaction[] = [];

  constructor(
    private readonly context: DesignContext<KiloOptions, Simt>,
    private readonly extensions: Extensions = {},
  ) {
    const { machine, items, options, count, valueOf, itemName } = context;
    const { aggregates = false, coalesces = false, temporal, observer } = extensions;
    this.#machine = machine;
    this.#data = machine.allocate('data', items);
    this.#capped = capWarps(machine, options.txWarps);
    const [reads, writes] = [logSpace(machine, 'read log'), logSpace(machine, 'write log')];
    this.#logs = Array.from({ length: machine.warps }, () => ({
      reads: new WarpLog(machine, reads),
      writes: new WarpLog(machine, writes),
    }));
    const wiring = {
      machine,
      data: this.#data,
      cycle: options.commitUnitCycles,
      coalesces,
      claims: new Claims(machine.options.partitions, items),
      observers: [temporal, observer].filter((each) => each !== undefined),
      count,
      valueOf,
      describeChange: (item: number) => `${itemName(item)} no longer has the value that it read`,
    };
    this.#network = new CommitNetwork(wiring, LAST_WRITERS[options.lastWriters], aggregates);
  }

  readonly protocolOf = (lane: Lane): Protocol => ({
    around: (attempts) => this.#capped(lane, attempts),
    begin: (attempt) => this.#beginOn(lane, attempt),
    watch: (body) => watched(body, this.#timerOf(this.#transactions[lane.id])),
    read: (item) => this.#access(lane, item, Access.Read),
    write: (item, version) => this.#write(lane, item, version),
    commit: () => this.#commitOn(lane),
  });

  *#beginOn(lane: Lane, attempt: Attempt): Steps {
    const watchdogAt = this.#machine.events.now + this.context.options.watchdogCycles;
    // It is in the region of its beginning, within that of its attempt.
    this.#transactions[lane.id] = new Transaction(lane, attempt, lane.depth - 1, watchdogAt);
    yield lane.together(this.#begin);
  }

  *#access(lane: Lane, item: number, kind: Access): Steps<number> {
    const { gate } = this.extensions;
    const transaction = this.#transactions[lane.id];
    if (this.#isDue(transaction)) yield* this.#interrupt(transaction);
    if (gate)
      yield* lane.region(
        'look-up',
        gate(lane, item, kind, () => this.#stepAside(transaction)),
      );
    return yield lane.together(kind === Access.Read ? this.#load : this.#store, item);
  }

  *#write(lane: Lane, item: number, version: number): Steps {
    this.#transactions[lane.id].storing = version;
    yield* this.#access(lane, item, Access.Write);
  }

  /** Parked lanes resume from the latest on, so the rows beyond their index are those of lanes that have ended. */
  *#stepAside({ lane, depth }: Transaction): Steps {
    const { reads, writes } = this.#logs[lane.warp];
    const indices = [reads.length, writes.length];
    yield lane.defer(depth);
    reads.rewind(indices[0]);
    writes.rewind(indices[1]);
  }

  #timerOf(transaction: Transaction): Watchdog {
    return { isDue: () => this.#isDue(transaction), validate: () => this.#interrupt(transaction) };
  }

  #isDue({ watchdogAt }: Transaction): boolean {
    return this.#machine.events.now >= watchdogAt;
  }

  #interrupt(transaction: Transaction): Steps {
    return transaction.lane.region('watchdog', this.#validate(transaction), true);
  }

  *#validate(transaction: Transaction): Steps {
    yield transaction.lane.together(this.#watchdog);
    if (transaction.failure !== null) throw new Abort('watchdog', transaction.failure.reason);
  }

  *#commitOn(lane: Lane): Steps {
    yield lane.together(this.#commit);
    const { failure } = this.#transactions[lane.id];
    if (failure !== null) throw failure;
  }

  readonly #begin: Collective = ({ warp, finish }) => {
    this.#logs[warp].reads.rewind(0);
    this.#logs[warp].writes.rewind(0);
    finish(this.#machine.events.now + this.#machine.options.issueCycles, 'compute');
  };

  /** If any lane reads its own write, the whole warp waits for a walk of the log. */
  readonly #load: Collective = ({ lanes, warp, core, finish }) => {
    const { events, memorySystem, words } = this.#machine;
    const { reads, writes } = this.#logs[warp];
    const row: Logged[] = [];
    for (const lane of lanes) {
      const transaction = this.#transactions[lane.id];
      const item = lane.operation.value;
      const own = transaction.written.get(item);
      const version = (lane.result = own ?? words.peek(this.#data + item));
      if (own !== undefined) continue;
      row.push({ transaction, item, version, found: version });
      this.extensions.temporal?.loaded(transaction, item, memorySystem.partitionOf(this.#data + item));
    }
    const addresses = row.map(({ item }) => this.#data + item);
    const loadedAt = memorySystem.access(core, addresses, Use.Load, events.now);
    if (row.length > 0) reads.append(row);
    finish(row.length < lanes.length ? Math.max(loadedAt, writes.walk(lanes)) : loadedAt, 'memory');
  };

  readonly #store: Collective = ({ lanes, warp, finish }) => {
    const row = lanes.map(({ id, operation }) => {
      const transaction = this.#transactions[id];
      const version = transaction.storing;
      transaction.written.set(operation.value, version);
      return { transaction, item: operation.value, version, found: version };
    });
    this.#logs[warp].writes.append(row);
    finish(this.#machine.events.now + this.#machine.options.issueCycles, 'memory');
  };

  /** The reads so far go through the commit units, as if they were all that the transaction did. */
  readonly #watchdog: Collective = ({ lanes, warp, finish }) => {
    const { events } = this.#machine;
    const { reads } = this.#logs[warp];
    const transactions = lanes.map(({ id }) => this.#transactions[id]);
    this.context.count('watchdogValidations', lanes.length);
    events.at(reads.walk(lanes), () =>
      this.#network.validate(transactions, reads.rowsOf(new Set(transactions)), () => {
        for (const transaction of transactions)
          transaction.watchdogAt = events.now + this.context.options.watchdogCycles;
        finish(events.now, 'commit-units');
      }),
    );
  };

  readonly #commit: Collective = (call) => {
    const { temporal, screen } = this.extensions;
    const all = call.lanes.map(({ id }) => this.#transactions[id]);
    const loud = temporal ? all.filter(({ written, isFlagged }) => written.size > 0 || isFlagged) : all;
    if (temporal) this.context.count('silentCommits', all.length - loud.length);
    if (screen === undefined) return this.#send(call, loud);
    this.#walk(call, loud, (logs) =>
      screen(loud, logs, () =>
        this.#send(
          call,
          loud.filter(({ failure }) => failure === null),
        ),
      ),
    );
  };

  #send(call: WarpCall, transactions: readonly Transaction[]): void {
    this.#walk(call, transactions, (logs) => {
      // The order of commit IDs is the serial order. An attempt that fails takes its decision back.
      for (const { attempt } of transactions) attempt.decide();
      this.#network.commit(transactions, logs, () => {
        for (const row of logs.reads) {
          for (const { transaction, item, version, found } of row)
            if (found !== version && transaction.failure === null) transaction.attempt.reread(item, found);
        }
        call.finish(this.#machine.events.now, 'commit-units');
      });
    });
  }

  /** Reads the transactions' logs out of L1. If there are no transactions, the warp goes on. */
  #walk(
    { lanes, warp, finish }: WarpCall,
    transactions: readonly Transaction[],
    walked: (logs: Logs) => void,
  ): void {
    const { events, options } = this.#machine;
    if (transactions.length === 0) return finish(events.now + options.issueCycles, 'compute');
    const { reads, writes } = this.#logs[warp];
    const members = new Set(transactions);
    events.at(Math.max(reads.walk(lanes), writes.walk(lanes)), () =>
      walked({ reads: reads.rowsOf(members), writes: writes.rowsOf(members) }),
    );
  }
}
