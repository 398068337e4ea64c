// Makes long inner loops cheaper to simulate. It changes no operation and no time.

import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';

/**
 * As `yield* steps`, but the lane resumes them directly, and not through each generator that has called them.
 * Those callers cannot catch what `steps` throw, so they must not throw an `Abort`.
 */
export function* shortcut<T>(lane: Lane, steps: Steps<T>): Steps<T> {
  let step = steps.next();
  if (step.done) return step.value;
  const callers = lane.program as Steps<unknown>;
  const next = (result: number): IteratorResult<Operation, unknown> => {
    step = steps.next(result);
    if (!step.done) return step;
    lane.program = callers;
    return callers.next();
  };
  lane.program = { next } as Steps<unknown>;
  yield step.value;
  return step.value as T;
}
