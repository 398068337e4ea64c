// Packs named arrays into one buffer, since a shader may bind only a few.

import { describe, WeftError } from '../errors.js';
import { describeArray, type Scalar, type ScalarArray, scalarOf } from './scalars.js';
import { PREFIX } from './wgsl/library.js';

/** Each array starts at a multiple of 256 bytes, which any device can bind. */
export const ALIGNMENT_WORDS = 64;
export const MOST_ARRAYS = 256;
const IDENTIFIER = /^(?!__|_$)[_\p{XID_Start}]\p{XID_Continue}{0,127}$/u;

/** Where an array is, in words. */
export interface Region {
  readonly name: string;
  readonly type: Scalar;
  readonly base: number;
  readonly length: number;
}

export interface Layout {
  readonly regions: readonly Region[];
  readonly words: number;
}

export function checkName(name: string, subject: string): void {
  if (!IDENTIFIER.test(name) || `${name}_`.startsWith(PREFIX)) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `${describe(name)} cannot name ${subject}. Use up to 128 letters, digits and underscores, ` +
        `starting with a letter and not with ${PREFIX}.`,
    );
  }
}

export function entriesOf(record: unknown, subject: string, most: number): [string, unknown][] {
  if (typeof record !== 'object' || record === null || Symbol.iterator in record) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `${subject} must be an object with a property for each name, not ${describeArray(record)}.`,
    );
  }
  const entries = Object.entries(record);
  if (entries.length > most) {
    throw new WeftError('TOO_LARGE', `${subject} has ${entries.length} names, and the limit is ${most}.`);
  }
  return entries;
}

/** The first words are left free: a heap keeps its counters there. */
export function layOut(arrays: unknown, subject: string, checkArray = checkTypedArray): Layout {
  let words = ALIGNMENT_WORDS;
  const regions = entriesOf(arrays, subject, MOST_ARRAYS).map(([name, values]): Region => {
    checkName(name, 'an array');
    const { type, length } = checkArray(values, `${subject}.${name}`);
    const base = words;
    words += Math.ceil(Math.max(length, 1) / ALIGNMENT_WORDS) * ALIGNMENT_WORDS;
    return { name, type, base, length };
  });
  return { regions, words };
}

function checkTypedArray(values: unknown, subject: string): Pick<Region, 'type' | 'length'> {
  const type = scalarOf(values);
  if (type) return { type, length: (values as ScalarArray).length };
  throw new WeftError(
    'BAD_VALUE',
    `${subject} must be an Int32Array, a Uint32Array or a Float32Array, not ${describeArray(values)}.`,
  );
}
