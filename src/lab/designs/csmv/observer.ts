// What the lab learns of each commit: its place in the history, or the reason why it failed.
// This is outside the machine and takes no cycles, and no outcome depends on it.

import { Abort, type Attempt, type DesignContext } from '../../run/design.js';
import type { Update } from './sets.js';

interface Commit {
  readonly attempt: Attempt;
  refusal: Abort | null;
}

export class Observer {
  /** By thread. */
  readonly #commits: Commit[] = [];
  /** By stamp. */
  readonly #writers: number[] = [];

  constructor(private readonly context: DesignContext<unknown>) {}

  begin({ thread }: Update, attempt: Attempt): void {
    this.#commits[thread] = { attempt, refusal: null };
  }

  /** The update has its entries in the record, and can no longer fail. */
  inserted({ thread }: Update, after: number, stamp: number): void {
    for (let each = after + 1; each <= stamp; each++) this.#writers[each] = thread;
    this.#commits[thread].attempt.decide();
    this.context.count('updates');
  }

  lostInWarp(thread: number, rival: number, item: number): void {
    const { itemName, threadName } = this.context;
    this.#refuse(
      thread,
      'pre-validation',
      `${threadName(rival)}, lower in its warp, writes ${itemName(item)}`,
    );
  }

  lostToEntry(thread: number, stamp: number, item: number): void {
    const { itemName, threadName } = this.context;
    const rival = threadName(this.#writers[stamp]);
    this.#refuse(thread, 'validation', `${rival} has committed a write of ${itemName(item)} since it began`);
  }

  outlivedRecord(thread: number): void {
    this.#refuse(thread, 'record', 'the record no longer has all the commits since it began');
  }

  refusalOf({ thread }: Update): Abort {
    return this.#commits[thread].refusal as Abort;
  }

  #refuse(thread: number, cause: string, reason: string): void {
    this.#commits[thread].refusal ??= new Abort(cause, reason);
  }
}
