// What a workload is: items with initial values, a program for each thread, and an invariant.

import type { Model } from '../history/history.js';
import type { MachineId } from '../machine/machine.js';
import type { Operation, Steps } from '../machine/operation.js';
import type { Options, Settings, ValuesOf } from '../options.js';
import type { Random } from '../random.js';

/** What a body can do. `site` names the place in the program, for tools that point at one. */
export interface Transaction {
  read(item: number, site?: string): Steps<number>;
  write(item: number, value: number, site?: string): Steps;
  /** Undoes the transaction for good: `atomic` returns `undefined`. */
  cancel(): never;
}

export interface TransactionOptions {
  readonly label?: string;
  /** A promise that it will not write, which some designs make use of. */
  readonly readOnly?: boolean;
  /** For the baseline with locks: items whose locks between them cover all that the transaction may use. */
  readonly locks?: readonly number[];
}

/** What one thread's program can do. */
export interface Client {
  readonly id: number;
  /** Draw from it outside bodies, which may run more than once. */
  readonly random: Random;
  /** Runs `body` until it commits, and returns its value. */
  atomic<T>(body: (tx: Transaction) => Steps<T>, options?: TransactionOptions): Steps<T>;
  /**
   * As `atomic`, for a program that need not wait. A design may run `body`, and then `ended` with its value, at any
   * time before the run ends: even after the thread's later transactions.
   */
  post<T>(
    body: (tx: Transaction) => Steps<T>,
    options?: TransactionOptions,
    ended?: (value: T) => void,
  ): Steps;
  work(cycles: number): Operation;
}

export interface WorkloadContext<Values> {
  readonly options: Values;
  readonly threads: number;
  readonly random: Random;
  /** How many items share a cache line. */
  readonly lineWords: number;
  /** @internal What to give `work` for one instruction that needs the result of the one before. */
  readonly instructionCycles: number;
  /** What the design declares. Under snapshot isolation a workload may have to guard against write skew. */
  readonly guarantee: Model;
}

export interface Scenario<Summary = unknown> {
  /** One value for each item. */
  readonly initial: ArrayLike<number>;
  /** Threads may be real ones, so they share nothing but items, and what they return must survive a clone. */
  program(client: Client): Steps<Summary>;
  /** Says how the invariant is broken, if it is. */
  check(final: ArrayLike<number>, summaries: readonly Summary[]): string | undefined;
  itemName?(item: number): string;
}

export interface Workload<O extends Options = Options, Summary = unknown> {
  readonly id: string;
  /** What it does, in a line. */
  readonly summary: string;
  readonly options?: O;
  /** @internal Its own defaults for the options of the machine and the run. */
  readonly defaults?: Settings;
  /** @internal Its defaults on one kind of machine, for each `size`. They may set its own options too. */
  readonly on?: { readonly [Id in MachineId]?: { readonly small?: Settings; readonly paper?: Settings } };
  create(context: WorkloadContext<ValuesOf<O>>): Scenario<Summary>;
}

/** Infers the types of a workload's options. */
export function defineWorkload<const O extends Options, Summary>(workload: Workload<O, Summary>): Workload {
  return workload as unknown as Workload;
}
