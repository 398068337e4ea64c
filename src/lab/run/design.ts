// What a design is: begin, read, write and commit, written in a machine's operations.
//
// A design never sees a workload's values. It moves versions: positive whole numbers that each stand for one write,
// with zero for an item's initial value. So memory starts as zeros, and the history knows whose write each read saw.

import type { Model } from '../history/history.js';
import type { Machine, MachineId } from '../machine/machine.js';
import type { Steps, Thread } from '../machine/operation.js';
import type { Options, Settings, ValuesOf } from '../options.js';

/** What ends an attempt. Not an `Error`, whose stack would cost more than the attempt. */
export class Abort {
  /** `cause` is a short name to count it under, and `reason` says what happened in words. */
  constructor(
    readonly cause: string,
    readonly reason: string,
  ) {}
}

/** One run of a transaction's body, as its design sees it. */
export interface Attempt {
  /** Whether the workload has declared that it will not write. */
  readonly readOnly: boolean;
  /** How many attempts of this transaction came before. */
  readonly retries: number;
  /** @internal Where in the program the present read or write is, if the workload says. */
  readonly site: string | undefined;
  /**
   * Call at the commit point, while no other writer of the same items can pass its own. Without it, that is taken
   * to be the end of `commit`.
   */
  decide(): void;
  /**
   * For a design that validates by value: the attempt's reads of the item count as reads of this version, if it has
   * the value that they saw. Reads of the attempt's own writes stay as they are.
   */
  reread(item: number, version: number): void;
  /**
   * For a design that drops silent stores, to call in `write`: the write counts as a read of this version, if that has
   * the value being written.
   * @internal
   */
  silence(version: number): void;
  /** Ends the attempt, by throwing an `Abort`. */
  abort(cause: string, reason?: string): never;
}

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- `undefined` would refuse a method that returns nothing.
type StepsIfAny = Steps | void;

/** All the attempts of one transaction, for whichever thread is to run them. */
export type Section = (host: Thread) => Steps;

/** One thread's part of a design. Any call may throw an `Abort`. */
export interface Protocol {
  /**
   * Wraps all the attempts of one transaction, for a design that takes something first and gives it back last.
   * `locks` are those that a version of the workload with locks would take, if it says.
   */
  around?<T>(attempts: Steps<T>, locks: readonly number[] | undefined): Steps<T>;
  /**
   * For a design that has other threads run its transactions, each with its own part of the design. A workload then
   * uses this in place of `around`. Unless the section `isAwaited`, this may return before it has run.
   * @internal
   */
  delegate?(section: Section, locks: readonly number[] | undefined, isAwaited: boolean): Steps;
  /** @internal Follows the thread's program. When every thread's has returned, all that was delegated must have run. */
  finish?(): Steps;
  begin?(attempt: Attempt): Steps;
  /** @internal Wraps one attempt's body, for a design that must interrupt it between accesses, or see it fail. */
  watch?<T>(body: Steps<T>): Steps<T>;
  /** Returns the version that the attempt sees. */
  read(item: number, attempt: Attempt): Steps<number>;
  /** May be an ordinary function, if it only buffers. */
  write(item: number, version: number, attempt: Attempt): StepsIfAny;
  commit(attempt: Attempt): Steps;
  /** Gives back what the attempt holds. It is called after every abort, the workload's own included. */
  abort?(attempt: Attempt, abort: Abort): StepsIfAny;
}

export interface DesignContext<Values, M extends Machine = Machine> {
  readonly options: Values;
  /** The workload's items are numbered from zero. Neighbours belong in the same cache line. */
  readonly items: number;
  readonly threads: number;
  /** On real threads it has only `allocate` and `lineWords`, and only until `create` returns. */
  readonly machine: M;
  /** Adds to one of the design's own counters. */
  count(name: string, amount?: number): void;
  /** For designs that compare values. */
  valueOf(item: number, version: number): number;
  // For the reasons of aborts.
  itemName(item: number): string;
  threadName(thread: number): string;
}

export interface Design<O extends Options = Options, M extends Machine = Machine> {
  readonly id: string;
  /** What it is, in a line. */
  readonly summary: string;
  /** Authors, title and year. */
  readonly paper?: string;
  readonly machine: MachineId;
  /** What its histories are held to. With the option `printed`, it is what the paper claims. */
  readonly guarantee: Model;
  readonly options?: O;
  /** @internal Its own defaults for the options of the machine and the run. */
  readonly defaults?: Settings;
  /** @internal What it needs in place of those when it plays a schedule. */
  readonly playDefaults?: Settings;
  /** @internal Whether these options give a form that is kept to show a flaw. By default, whether `printed` is set. */
  isFlawed?(options: ValuesOf<O>): boolean;
  /** @internal Whether it needs simulated hardware. If not, all that its threads share must be in the machine's memory. */
  needsHardware?(options: ValuesOf<O>): boolean;
  /** @internal Counters that are worked out from the totals of a run. */
  derivedCounters?(totals: { readonly commits: number; readonly aborts: number }): Record<string, number>;
  /** Allocates what the threads share, and returns what makes each thread's part. */
  create(context: DesignContext<ValuesOf<O>, M>): (thread: M['threads'][number]) => Protocol;
}

/** Infers the types of a design's options. */
export function defineDesign<const O extends Options, M extends Machine = Machine>(
  design: Design<O, M>,
): Design {
  return design as unknown as Design;
}
