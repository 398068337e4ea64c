// One thread of a workload: it runs each transaction until it commits.

import { WeftError } from '../../errors.js';
import type { Operation, Steps, Thread } from '../machine/operation.js';
import type { Random } from '../random.js';
import { Abort, type Section } from './design.js';
import { CANCELLED, DOOMED, RecordedAttempt, type Seat } from './recorded-attempt.js';
import type { Client, Transaction, TransactionOptions } from './workload.js';

const MOST_BACKOFF_DOUBLINGS = 10;
/** An impossible state does not come up this often in a row, so the body itself is at fault. */
const MOST_DOOMED_IN_A_ROW = 50;

type Body<T> = (tx: Transaction) => Steps<T>;

export class RetryingClient implements Client {
  readonly id: number;
  readonly attempts: RecordedAttempt[] = [];
  commits = 0;
  readonly abortsByCause = new Map<string, number>();
  readonly #seat: Seat;
  /** The thread that is running this client's code: its own, or the host of a delegated body. */
  #running: Thread;

  constructor(
    thread: Thread,
    private readonly seatOf: (thread: Thread) => Seat,
    readonly random: Random,
    /** The longest first pause after an abort, in cycles. */
    private readonly backoff: number,
    private readonly noteProgress: () => void,
  ) {
    this.id = thread.id;
    this.#seat = seatOf(thread);
    this.#running = thread;
  }

  work(cycles: number): Operation {
    return this.#running.work(cycles);
  }

  atomic<T>(body: Body<T>, options: TransactionOptions = {}): Steps<T> {
    const { thread, protocol } = this.#seat;
    if (protocol.delegate) return thread.region(options.label ?? '', this.#delegate(body, options, true));
    const attempts = this.#untilCommitted(this.#seat, body, options);
    return thread.region(options.label ?? '', protocol.around?.(attempts, options.locks) ?? attempts);
  }

  *post<T>(body: Body<T>, options: TransactionOptions = {}, ended?: (value: T) => void): Steps {
    const { thread, protocol } = this.#seat;
    if (protocol.delegate) {
      yield* thread.region(options.label ?? '', this.#delegate(body, options, false, ended));
    } else {
      const value = yield* this.atomic(body, options);
      ended?.(value);
    }
  }

  /** Call when the program has returned. */
  *finish(): Steps {
    const { thread, protocol } = this.#seat;
    if (protocol.finish) yield* thread.region('finish', protocol.finish(), true);
  }

  *#delegate<T>(
    body: Body<T>,
    options: TransactionOptions,
    isAwaited: boolean,
    ended?: (value: T) => void,
  ): Steps<T> {
    let value: T | undefined;
    function* keepValue(attempts: Steps<T>): Steps {
      value = yield* attempts;
      ended?.(value);
    }
    const section: Section = (host) => {
      const hosted: Body<T> = (tx) => this.#runOn(host, body(tx));
      return host.region(
        options.label ?? '',
        keepValue(this.#untilCommitted(this.seatOf(host), hosted, options)),
      );
    };
    yield* this.#seat.protocol.delegate?.(section, options.locks, isAwaited) ?? [];
    return value as T;
  }

  /** A body's `work` must be its host's operation: the client's own may be in use meanwhile. */
  *#runOn<T>(host: Thread, steps: Steps<T>): Steps<T> {
    for (let result = 0; ;) {
      let step: IteratorResult<Operation, T>;
      this.#running = host;
      try {
        step = steps.next(result);
      } finally {
        this.#running = this.#seat.thread;
      }
      if (step.done) return step.value;
      result = yield step.value;
    }
  }

  *#untilCommitted<T>(seat: Seat, body: Body<T>, options: TransactionOptions): Steps<T> {
    const { thread } = seat;
    for (let retries = 0, doomed = 0; ; retries++) {
      const attempt = new RecordedAttempt(seat, options, retries);
      this.attempts.push(attempt);
      const outcome = yield* thread.region('attempt', this.#run(seat, attempt, body));
      if (outcome === CANCELLED) return undefined as T;
      if (!(outcome instanceof Abort)) return outcome;
      this.abortsByCause.set(outcome.cause, (this.abortsByCause.get(outcome.cause) ?? 0) + 1);
      doomed = outcome.cause === DOOMED ? doomed + 1 : 0;
      if (doomed === MOST_DOOMED_IN_A_ROW) throw new BrokenBody(options.label ?? 'A transaction', outcome);
      yield thread.pause(thread.random.below(this.backoff * 2 ** Math.min(retries, MOST_BACKOFF_DOUBLINGS)));
    }
  }

  *#run<T>({ thread, protocol }: Seat, attempt: RecordedAttempt, body: Body<T>): Steps<T | Abort> {
    let abort: Abort;
    try {
      yield* attempt.begin();
      const steps = body(attempt);
      const result = yield* thread.region('body', protocol.watch?.(steps) ?? steps, true);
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
