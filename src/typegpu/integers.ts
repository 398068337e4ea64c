// The two types of word on which threads and the GPU can agree.

import { describe, WeftError } from '../errors.js';

export type Integer = 'i32' | 'u32';

export function checkInteger(type: unknown, subject: string): Integer {
  if (type === 'i32' || type === 'u32') return type;
  throw new WeftError(
    'BAD_ARGUMENT',
    `${subject} must be 'i32' or 'u32', not ${describe(type)}. A GPU rounds floats in its own way: ` +
      'count in whole units, such as cents.',
  );
}

/** The low 32 bits, which are all that the GPU has. */
export function wrap(type: Integer, value: number): number {
  return type === 'i32' ? value | 0 : value >>> 0;
}
