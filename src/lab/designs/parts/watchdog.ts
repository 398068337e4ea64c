// Containing a doomed attempt: one that has seen a state that never was, and so may loop or fault.

import { WeftError } from '../../../errors.js';
import { Kind, type Steps } from '../../machine/operation.js';
import { Abort } from '../../run/design.js';
import { CANCELLED, DOOMED } from '../../run/recorded-attempt.js';

export interface Watchdog {
  isDue(): boolean;
  /** Aborts the attempt unless its reads still hold. */
  validate(): Steps;
}

/**
 * The timer also interrupts a body that only computes. And a fault is the body's own only if its reads hold, so a
 * transaction that keeps losing to others is not taken for a broken one. The same goes for giving up.
 */
export function* watched<T>(body: Steps<T>, watchdog: Watchdog): Steps<T> {
  try {
    let step = body.next();
    while (!step.done) {
      const computes = step.value.kind === Kind.Work;
      const result = yield step.value;
      step = computes && watchdog.isDue() ? yield* interrupt(body, result, watchdog) : body.next(result);
    }
    return step.value;
  } catch (error) {
    if (
      error instanceof Abort ? error.cause === DOOMED || error === CANCELLED : !(error instanceof WeftError)
    )
      yield* watchdog.validate();
    throw error;
  }
}

/** An abort is thrown within the body, as one from an access is. */
function* interrupt<T>(
  body: Steps<T>,
  result: number,
  watchdog: Watchdog,
): Steps<ReturnType<Steps<T>['next']>> {
  try {
    yield* watchdog.validate();
  } catch (error) {
    return body.throw(error);
  }
  return body.next(result);
}
