import type { Abort } from '../../run/design.js';
import { type Stamps, UNSET } from './post-dating.js';

/** One attempt, as the hardware knows it. */
export class Transaction {
  /** What it has read from its snapshot. */
  readonly reads = new Set<number>();
  readonly writes = new Map<number, number>();
  stamps: Stamps = { current: 1, postDated: UNSET };
  abort: Abort | null = null;
  hasCommitted = false;
  /** When new snapshots began to hold its writes, by the roster's clock. */
  visibleAt = Infinity;

  constructor(
    readonly thread: number,
    /** Its own until it ends. */
    readonly id: number,
    readonly startedAt: number,
  ) {}
}

/** What finds loops of dependencies. It reports them through `Roster.abort`. */
export interface Detector {
  begin?(tx: Transaction): void;
  /** The first read of an item, and the first write, which is in its set already. They return how many edges formed. */
  read?(tx: Transaction, item: number): number;
  write?(tx: Transaction, item: number): number;
  /** It has no write-write conflict, and commits unless this aborts it. */
  commit(tx: Transaction): void;
  aborted?(tx: Transaction): void;
  visible?(tx: Transaction): void;
  /** No transaction that runs has overlapped this commit. */
  forget(tx: Transaction): void;
}
