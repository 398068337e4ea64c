// One run of a body on this thread. A body names its arrays at module scope, and finds the heap's own here.

import type { SharedArray } from '../collections/shared-array.js';
import { WeftError } from '../errors.js';
import type { Integer } from './integers.js';

export interface Attempt {
  readonly arrays: ReadonlyMap<string, SharedArray<Integer>>;
  aborted: boolean;
}

let current: Attempt | undefined;

export function during<T>(attempt: Attempt, body: () => T): T {
  current = attempt;
  try {
    return body();
  } finally {
    current = undefined;
  }
}

export function currentAttempt(): Attempt {
  if (current) return current;
  throw new WeftError(
    'NO_TRANSACTION',
    'The arrays and abort of weft-stm/typegpu work only in the body of a transaction. ' +
      'Call the function that bind returns, or open the array with heap.array.',
  );
}
