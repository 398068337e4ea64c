// Checks what `define` is given.

import { checkOptions, checkWhole, describe, WeftError } from '../errors.js';
import { checkName, entriesOf, type Layout, layOut, type Region } from './layout.js';
import { checkScalar, type Scalar } from './scalars.js';
import type { TransactionOptions } from './types.js';
import { mostCalls } from './wgsl/access-bound.js';
import { namesReached, UserCode } from './wgsl/user-code.js';

export const MOST_ARGUMENTS = 64;
/** A log's two counts share a word, and an engine may need a read for each write. */
const MOST_ACCESSES = 16384;
const LONGEST_CODE = 2 ** 20;

export interface Argument {
  readonly name: string;
  readonly type: Scalar;
}

/** What an engine needs to know of a transaction. */
export interface Shape {
  readonly readOnly: boolean;
  /** The limits that were given, or less if the body cannot reach them. */
  readonly maxReads: number;
  readonly maxWrites: number;
  /** Whether the body can call `add` on an array of integers. */
  readonly addsIntegers: boolean;
}

export interface Definition extends Shape {
  readonly args: readonly Argument[];
  readonly returns: Scalar | undefined;
  readonly body: UserCode;
  readonly functions: UserCode;
  readonly inputs: Layout;
  /** The heap's arrays whose words the body can reach, and those of them that it can write. */
  readonly uses: ReadonlySet<Region>;
  readonly changes: ReadonlySet<Region>;
}

const ACCESSORS = ['get', 'set', 'add', 'length'];
const OPTIONS = ['args', 'returns', 'body', 'readOnly', 'functions', 'inputs', 'maxReads', 'maxWrites'];

export function checkDefinition(options: TransactionOptions, arrays: readonly Region[]): Definition {
  checkOptions(options, 'define', OPTIONS);
  const { readOnly = false, maxReads = 32, maxWrites = 16 } = options;
  if (typeof readOnly !== 'boolean') {
    throw new WeftError('BAD_ARGUMENT', `readOnly must be true or false, not ${describe(readOnly)}.`);
  }
  const args = entriesOf(options.args ?? {}, 'args', MOST_ARGUMENTS).map(([name, type]) => {
    checkName(name, 'an argument');
    return { name, type: checkScalar(type, `The type of the argument ${name}`) };
  });
  const inputs = layOut(options.inputs ?? {}, 'inputs');
  for (const { name } of inputs.regions) {
    if (arrays.some((array) => array.name === name)) {
      throw new WeftError(
        'NAME_TAKEN',
        `The heap has an array ${describe(name)}. Give the input another name.`,
      );
    }
  }

  const body = codeOf('body', options.body);
  const functions = codeOf('functions', options.functions ?? '');
  const reached = namesReached(body, functions);
  checkHidesNoAccessor(functions, [...arrays, ...inputs.regions]);
  for (const { name } of readOnly ? [...arrays, ...inputs.regions] : inputs.regions) {
    const write = [`${name}_set`, `${name}_add`].find((call) => reached.has(call));
    const [code, token] = reached.get(write ?? '') ?? [];
    const what = arrays.some((array) => array.name === name) ? 'the transaction' : `the input ${name}`;
    if (code && token) throw code.errorAt(token, `${write} writes, but ${what} is read-only`, 'READ_ONLY');
  }

  const callsOf = (...verbs: string[]): number =>
    mostCalls(body, functions, new Set(arrays.flatMap(({ name }) => verbs.map((verb) => `${name}_${verb}`))));
  const arraysWith = (...verbs: string[]): Set<Region> =>
    new Set(arrays.filter(({ name }) => verbs.some((verb) => reached.has(`${name}_${verb}`))));
  return {
    args,
    returns: options.returns === undefined ? undefined : checkScalar(options.returns, 'returns'),
    body,
    functions,
    inputs,
    uses: arraysWith('get', 'set', 'add'),
    changes: arraysWith('set', 'add'),
    readOnly,
    maxReads: Math.min(checkWhole(maxReads, 'maxReads', 0, MOST_ACCESSES), callsOf('get', 'add')),
    maxWrites: Math.min(checkWhole(maxWrites, 'maxWrites', 0, MOST_ACCESSES), callsOf('set', 'add')),
    addsIntegers: arrays.some(({ name, type }) => type !== 'f32' && reached.has(`${name}_add`)),
  };
}

function checkHidesNoAccessor(functions: UserCode, arrays: readonly Region[]): void {
  const accessors = arrays.flatMap(({ name }) => ACCESSORS.map((verb) => `${name}_${verb}`));
  for (const [name, [token]] of functions.declarations()) {
    if (name === 'tx_abort' || accessors.includes(name)) {
      throw functions.errorAt(token, `Weft declares ${name} already. Choose another name`);
    }
  }
}

function codeOf(part: UserCode['part'], text: unknown): UserCode {
  if (typeof text !== 'string') {
    throw new WeftError('BAD_ARGUMENT', `${part} must be a string of WGSL, not ${describe(text)}.`);
  }
  if (text.length > LONGEST_CODE) {
    throw new WeftError(
      'TOO_LARGE',
      `${part} has ${text.length} characters, and the limit is ${LONGEST_CODE}.`,
    );
  }
  // A file read as text may start with a byte-order mark, which WGSL refuses.
  return new UserCode(part, text.replace(/^\uFEFF/, ''));
}
