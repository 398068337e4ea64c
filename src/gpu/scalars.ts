// The three types of word, and the typed arrays that carry them.

import { describe, WeftError } from '../errors.js';

export type Scalar = 'i32' | 'u32' | 'f32';
export type ScalarArray = Int32Array | Uint32Array | Float32Array;
export type ArrayOf<T extends Scalar> = { i32: Int32Array; u32: Uint32Array; f32: Float32Array }[T];

export const WORD_BYTES = 4;

const CONSTRUCTORS = { i32: Int32Array, u32: Uint32Array, f32: Float32Array };
const SCALARS = Object.keys(CONSTRUCTORS) as Scalar[];

export function isScalar(type: unknown): type is Scalar {
  return SCALARS.includes(type as Scalar);
}

export function checkScalar(type: unknown, subject: string): Scalar {
  if (isScalar(type)) return type;
  throw new WeftError('BAD_ARGUMENT', `${subject} must be 'i32', 'u32' or 'f32', not ${describe(type)}.`);
}

export function arrayNameOf(type: Scalar): string {
  return CONSTRUCTORS[type].name;
}

/** Goes by the tag, because `instanceof` fails across realms. */
export function scalarOf(value: unknown): Scalar | undefined {
  return ArrayBuffer.isView(value) ? SCALARS.find((type) => tagOf(value) === arrayNameOf(type)) : undefined;
}

/** As `describe`, but tells one kind of array from another. */
export function describeArray(value: unknown): string {
  if (ArrayBuffer.isView(value)) return `${/^[AEIO]/.test(tagOf(value)) ? 'an' : 'a'} ${tagOf(value)}`;
  return Array.isArray(value) ? 'a plain array' : describe(value);
}

export function viewAs(type: Scalar, buffer: ArrayBuffer): ScalarArray {
  return new CONSTRUCTORS[type](buffer);
}

/** A private copy of a typed array of this type, or of plain numbers that the type can hold. */
export function copyAs(type: Scalar, values: unknown, subject: string): ScalarArray {
  if (scalarOf(values) === type) return new CONSTRUCTORS[type](values as ScalarArray);
  if (!Array.isArray(values)) {
    throw new WeftError(
      'BAD_VALUE',
      `${subject} takes ${arrayNameOf(type)}s and plain arrays, not ${describeArray(values)}.`,
    );
  }
  const copy = new CONSTRUCTORS[type](values.length);
  for (let index = 0; index < values.length; index++) {
    const value: unknown = values[index];
    if (typeof value === 'number') copy[index] = value;
    if (typeof value !== 'number' || (type !== 'f32' && copy[index] !== value)) {
      throw new WeftError('BAD_VALUE', `${subject} holds ${type} values, and ${describe(value)} is not one.`);
    }
  }
  return copy;
}

function tagOf(view: ArrayBufferView): string {
  return (view as unknown as Record<symbol, string>)[Symbol.toStringTag];
}
