// A thread that runs its regions itself. With `yield*` alone, each operation would pass through every generator around it.

import { Kind, type Steps, Thread } from './operation.js';

export abstract class RegionThread extends Thread {
  /** The steps of its innermost region, or null once it has ended. */
  program: Steps<unknown> | null = null;
  /** How the region that it last left has ended: with this value, or by throwing it. */
  outcome: unknown = undefined;
  hasThrown = false;
  /** The steps of the regions around the innermost. */
  protected readonly callers: Steps<unknown>[] = [];

  override region<T>(key: string, steps: Steps<T>, isPhase: boolean = false): Steps<T> {
    return new RegionCall(this, key, steps, isPhase) as unknown as Steps<T>;
  }
}

/**
 * What `yield*` takes a region to be: it gives the one operation that enters, and then the outcome. In between the thread
 * runs the region's steps itself, so an operation costs the same however deep in regions it is.
 */
class RegionCall {
  // It is its own result, which saves two objects a region.
  done = false;
  value: unknown = null;

  constructor(
    private readonly thread: RegionThread,
    private readonly key: string,
    private readonly steps: Steps<unknown>,
    private readonly isPhase: boolean,
  ) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): this {
    const { thread } = this;
    const { operation } = thread;
    if (this.value === null) {
      operation.kind = Kind.Enter;
      operation.address = 0;
      operation.value = this.isPhase ? 1 : 0;
      operation.name = this.key;
      operation.inner = this.steps;
      this.value = operation;
      return this;
    }
    if (thread.hasThrown) throw thread.outcome;
    this.done = true;
    this.value = thread.outcome;
    return this;
  }
}
