// An attempt as the hardware knows it, and the logs that it shares with the other lanes of its warp.

import type { Lane } from '../../machine/simt/lane.js';
import { Use } from '../../machine/simt/memory-system.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Abort, Attempt } from '../../run/design.js';
import { LogSpace } from '../parts/logs.js';

export class Transaction {
  /** Why it cannot commit, once its core knows. */
  failure: Abort | null = null;
  /** What it has written. The papers take the test for a read of one's own write to be perfect. */
  readonly written = new Map<number, number>();
  /** The version that the lane's present store is of. */
  storing = 0;
  /** When it first loaded from memory, and whether a later load may not fit with that moment. */
  firstLoadAt: number | null = null;
  isFlagged = false;

  constructor(
    readonly lane: Lane,
    readonly attempt: Attempt,
    /** How many regions deep its attempt is. */
    readonly depth: number,
    public watchdogAt: number,
  ) {}
}

export interface Logged {
  readonly transaction: Transaction;
  readonly item: number;
  readonly version: number;
  /** Of a read: the version, of the same value, that validation last found. */
  found: number;
}

/** What one instruction logged. The lanes that it left out have a void entry. */
export type Row = readonly Logged[];

export interface Logs {
  readonly reads: readonly Row[];
  readonly writes: readonly Row[];
}

/** An address and a value. */
const ENTRY_WORDS = 2;

export function logSpace(machine: Simt, name: string): LogSpace {
  return new LogSpace(machine, name, ENTRY_WORDS);
}

/** A warp's log of reads or of writes. It lies in private memory, and so goes through L1. */
export class WarpLog {
  readonly #rows: Row[] = [];

  constructor(
    private readonly machine: Simt,
    private readonly space: LogSpace,
  ) {}

  /** The log index, which all the lanes share. */
  get length(): number {
    return this.#rows.length;
  }

  /** Later rows will be written over, so the lanes that they belong to must have ended their attempts. */
  rewind(length: number): void {
    this.#rows.length = length;
  }

  append(row: Row): void {
    const lanes = row.map(({ transaction }) => transaction.lane);
    this.#access(lanes, this.#rows.push(row) - 1, Use.PrivateStore);
  }

  /** Reads every row, one behind the other, and returns when the last has come. */
  walk(lanes: readonly Lane[]): number {
    let done = this.machine.events.now;
    for (let row = 0; row < this.#rows.length; row++)
      done = Math.max(done, this.#access(lanes, row, Use.CachedLoad));
    return done;
  }

  /** The rows, with only the entries of these transactions. */
  rowsOf(transactions: ReadonlySet<Transaction>): Row[] {
    return this.#rows
      .map((row) => row.filter(({ transaction }) => transactions.has(transaction)))
      .filter((row) => row.length > 0);
  }

  /** The first lane and the last between them touch every line that the others do. */
  #access(lanes: readonly Lane[], row: number, use: Use): number {
    const { machine, space } = this;
    const ends = [lanes[0], lanes[lanes.length - 1]];
    const addresses: number[] = [];
    for (const lane of ends) {
      for (let field = 0; field < ENTRY_WORDS; field++) addresses.push(space.addressOf(lane, row, field));
    }
    return machine.memorySystem.access(lanes[0].core, addresses, use, machine.events.now);
  }
}
