// Checks that what a user's module gives has the fields that the lab will use.

import { describe } from '../../errors.js';
import type { UserModule } from './user-module.js';

interface Field {
  readonly expected: string;
  fits(value: unknown): boolean;
}

export const TEXT: Field = { expected: 'text', fits: (value) => typeof value === 'string' };
export const FUNCTION: Field = { expected: 'a function', fits: (value) => typeof value === 'function' };
export const OBJECT: Field = {
  expected: 'an object',
  fits: (value) => typeof value === 'object' && value !== null,
};
export const NUMBERS: Field = {
  expected: 'an array of numbers',
  fits: (value) =>
    Array.isArray(value) ? value.every((each) => typeof each === 'number') : ArrayBuffer.isView(value),
};

export function optional({ expected, fits }: Field): Field {
  return { expected, fits: (value) => value === undefined || fits(value) };
}

export function oneOf(choices: readonly unknown[]): Field {
  return { expected: `one of ${choices.join(', ')}`, fits: (value) => choices.includes(value) };
}

export function checkShape(
  module: UserModule,
  subject: string,
  value: unknown,
  fields: Record<string, Field>,
): void {
  if (!OBJECT.fits(value)) module.refuse(`${subject} must be an object, not ${describe(value)}`);
  for (const [name, { expected, fits }] of Object.entries(fields)) {
    const field = (value as Record<string, unknown>)[name];
    if (!fits(field)) module.refuse(`in ${subject}, ${name} must be ${expected}, not ${describe(field)}`);
  }
}

const OPTION: Record<string, Field> = {
  default: {
    expected: 'a number, text, true or false',
    fits: (value) => ['number', 'string', 'boolean'].includes(typeof value),
  },
  choices: optional({ expected: 'an array', fits: Array.isArray }),
};

export function checkOptionsShape(module: UserModule, options: object = {}): void {
  for (const [name, option] of Object.entries(options))
    checkShape(module, `the option ${name}`, option, OPTION);
}
