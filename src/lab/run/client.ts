// One thread of a workload: it runs each transaction until it commits.

import { WeftError } from '../../errors.js';
import type { Operation, Steps, Thread } from '../machine/operation.js';
import type { Random } from '../random.js';
import { Abort } from './design.js';
import { CANCELLED, DOOMED, RecordedAttempt, type Seat } from './recorded-attempt.js';
import type { Client, Transaction, TransactionOptions } from './workload.js';

const MOST_BACKOFF_DOUBLINGS = 10;
/** An impossible state does not come up this often in a row, so the body itself is at fault. */
const MOST_DOOMED_IN_A_ROW = 50;

export class RetryingClient implements Client {
  readonly id: number;
  readonly attempts: RecordedAttempt[] = [];
  commits = 0;
  readonly abortsByCause = new Map<string, number>();

  constructor(
    private readonly thread: Thread,
    private readonly seat: Seat,
    readonly random: Random,
    /** The longest first pause after an abort, in cycles. */
    private readonly backoff: number,
    private readonly noteProgress: () => void,
  ) {
    this.id = thread.id;
  }

  work(cycles: number): Operation {
    return this.thread.work(cycles);
  }

  atomic<T>(body: (tx: Transaction) => Steps<T>, options: TransactionOptions = {}): Steps<T> {
    const attempts = this.#untilCommitted(body, options);
    return this.thread.region(
      options.label ?? '',
      this.seat.protocol.around?.(attempts, options.locks) ?? attempts,
    );
  }

  *#untilCommitted<T>(body: (tx: Transaction) => Steps<T>, options: TransactionOptions): Steps<T> {
    const { thread } = this;
    for (let retries = 0, doomed = 0; ; retries++) {
      const attempt = new RecordedAttempt(this.seat, options, retries);
      this.attempts.push(attempt);
      const outcome = yield* thread.region('attempt', this.#run(attempt, body));
      if (outcome === CANCELLED) return undefined as T;
      if (!(outcome instanceof Abort)) return outcome;
      this.abortsByCause.set(outcome.cause, (this.abortsByCause.get(outcome.cause) ?? 0) + 1);
      doomed = outcome.cause === DOOMED ? doomed + 1 : 0;
      if (doomed === MOST_DOOMED_IN_A_ROW) throw new BrokenBody(options.label ?? 'A transaction', outcome);
      yield thread.pause(thread.random.below(this.backoff * 2 ** Math.min(retries, MOST_BACKOFF_DOUBLINGS)));
    }
  }

  *#run<T>(attempt: RecordedAttempt, body: (tx: Transaction) => Steps<T>): Steps<T | Abort> {
    const { thread } = this;
    let abort: Abort;
    try {
      yield* attempt.begin();
      const steps = body(attempt);
      const result = yield* thread.region('body', this.seat.protocol.watch?.(steps) ?? steps, true);
      yield* thread.region('commit', attempt.commit(), true);
      this.commits++;
      this.noteProgress();
      return result;
    } catch (error) {
      abort = asAbort(error, attempt);
    }
    yield* thread.region('abort', attempt.rollBack(abort), true);
    return abort;
  }
}

/** Either the workload has a bug, or the design has let its data be corrupted. */
export class BrokenBody extends Error {
  constructor(label: string, { reason }: Abort) {
    super(`${label} failed ${MOST_DOOMED_IN_A_ROW} times in a row: ${reason}.`);
  }
}

/** A design that is not opaque can show a body a state that makes it throw. That costs only the attempt. */
function asAbort(error: unknown, attempt: RecordedAttempt): Abort {
  if (error instanceof Abort) return error;
  if (attempt.inDesign || error instanceof WeftError) throw error;
  return new Abort(DOOMED, `it threw ${String(error)}`);
}
