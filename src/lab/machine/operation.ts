// How a program talks to a machine. It is a generator that yields one operation at a time, and gets its result back:
//
//   const old = yield thread.cas(lock, 0, 1);
//
// The code between two operations takes no time, and happens at the instant of the first.

import type { Random } from '../random.js';

export const enum Kind {
  Load,
  Store,
  Cas,
  Add,
  WaitWhile,
  /** What only some machine can do. It is `action`, as one indivisible step. */
  Special,
  Fence,
  Work,
  Pause,
  Mark,
  Park,
  // The SIMT machine's. From `Enter` on, a kind waits until no lane of the region has an earlier one.
  LoadCached,
  StorePrivate,
  WaitAny,
  Defer,
  Enter,
  Together,
  Leave,
}

/** A thread has only one, which each call fills in anew. So yield it at once. Only machines look inside it. */
export class Operation {
  /** Keeps other values from passing for one, in the declarations that lack the fields below. */
  declare private readonly opaque: never;
  /** @internal */
  kind: Kind = Kind.Work;
  /** @internal */
  address = 0;
  /** @internal What to store, add or wait on; or a number of cycles. */
  value = 0;
  /** @internal */
  expected = 0;
  /** @internal */
  name = '';
  /** @internal */
  action: (() => number) | null = null;
  /** @internal What the region that is being entered runs. */
  inner: Steps<unknown> | null = null;
}

export type Steps<Result = void> = Generator<Operation, Result, number>;

/** Memory is words, each of which holds a number. To run on real threads too, keep to whole numbers below 2^53. */
export class Thread {
  readonly id: number;
  /** For a design's own choices, such as how long to back off. */
  readonly random: Random;
  /** @internal */
  readonly operation = new Operation();

  /** @internal */
  constructor(id: number, random: Random) {
    this.id = id;
    this.random = random;
  }

  load(address: number): Operation {
    return this.prepare(Kind.Load, address, 0);
  }

  store(address: number, value: number): Operation {
    return this.prepare(Kind.Store, address, value);
  }

  /** Gives the word's old value, so it has succeeded if that is `expected`. */
  cas(address: number, expected: number, value: number): Operation {
    this.operation.expected = expected;
    return this.prepare(Kind.Cas, address, value);
  }

  /** Gives the word's old value. */
  add(address: number, amount: number): Operation {
    return this.prepare(Kind.Add, address, amount);
  }

  /** Spins until the word holds something else, and gives that. The machine knows who waits, so it can see deadlock. */
  waitWhile(address: number, value: number): Operation {
    return this.prepare(Kind.WaitWhile, address, value);
  }

  fence(): Operation {
    return this.prepare(Kind.Fence, 0, 0);
  }

  /** Computes, with no access to shared memory. */
  work(cycles: number): Operation {
    return this.prepare(Kind.Work, 0, cycles);
  }

  /** Backs off. Every loop that waits for others must pause or `waitWhile`, so that schedulers know to switch. */
  pause(cycles: number): Operation {
    return this.prepare(Kind.Pause, 0, cycles);
  }

  /** Costs nothing. A schedule can stop a commit here, as in `c1@name`. */
  mark(name: string): Operation {
    this.operation.name = name;
    return this.prepare(Kind.Mark, 0, 0);
  }

  /** @internal Does `action` as one indivisible step that takes `cycles`, and gives its result. For simulated hardware. */
  special(action: () => number, cycles: number = 0): Operation {
    this.operation.action = action;
    return this.prepare(Kind.Special, 0, cycles);
  }

  /** @internal Stops until whoever drives the machine lets the thread go on. */
  park(): Operation {
    return this.prepare(Kind.Park, 0, 0);
  }

  /**
   * Marks a stretch of the program at whose end lanes reconverge, which matters only on the SIMT machine. If it
   * `isPhase`, time is counted under its key.
   */
  region<T>(key: string, steps: Steps<T>, isPhase?: boolean): Steps<T>;
  region<T>(_key: string, steps: Steps<T>): Steps<T> {
    return steps;
  }

  /** @internal */
  protected prepare(kind: Kind, address: number, value: number): Operation {
    const { operation } = this;
    operation.kind = kind;
    operation.address = address;
    operation.value = value;
    return operation;
  }
}
