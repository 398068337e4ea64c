// A transaction that is written once, for `gpu.define` and for a heap's threads.

import { checkOptions, checkWhole, describe, WeftError } from '../errors.js';
import { MOST_ARGUMENTS } from '../gpu/definition.js';
import { checkName, entriesOf } from '../gpu/layout.js';
import type { Heap } from '../heap.js';
import { checkBody } from '../heap/body.js';
import { during } from './attempt.js';
import { compile, type Compiled } from './compile.js';
import { checkInteger, type Integer, wrap } from './integers.js';
import { NATURAL } from './ranges.js';

type ArgumentTypes = Record<string, Integer>;
type ResultType = Integer | undefined;
type Values<Args> = { readonly [Name in keyof Args]: number };
type Body<Args, Result> = Result extends Integer
  ? (args: Values<Args>) => number
  : (args: Values<Args>) => void;

export interface PortableOptions<Args extends ArgumentTypes, Result extends ResultType> {
  args?: Args;
  returns?: Result;
  /** A function that starts with `'use gpu'`. */
  body: NoInfer<Body<Args, Result>>;
}

/** Its properties are options of `gpu.define`: pass it as it is, or spread it and add more. */
export interface PortableTransaction<Args extends ArgumentTypes, Result extends ResultType> {
  readonly args: Args;
  readonly returns: Result;
  /** WGSL, as is `functions`. */
  readonly body: string;
  readonly functions: string;
  /**
   * Opens the body's arrays on a heap, with these lengths. Gives a function that runs the body in `heap.atomic`.
   */
  bind(heap: Heap, lengths: Readonly<Record<string, number>>): Body<Args, Result>;
}

/** Thrown through `heap.atomic` to undo the writes of a body that has called `abort`. */
const ROLL_BACK = Symbol('roll back');

/** Compiles a body, or throws `NOT_PORTABLE` if threads and the GPU might disagree on it. It needs no GPU. */
export function transaction<
  const Args extends ArgumentTypes = Record<string, never>,
  Result extends ResultType = undefined,
>(options: PortableOptions<Args, Result>): PortableTransaction<Args, Result> {
  checkOptions(options, 'transaction', ['args', 'returns', 'body']);
  const args = entriesOf(options.args ?? {}, 'args', MOST_ARGUMENTS).map(([name, type]) => {
    checkName(name, 'an argument');
    return [name, checkInteger(type, `The type of the argument ${name}`)] as const;
  });
  const returns = options.returns === undefined ? undefined : checkInteger(options.returns, 'returns');
  const body = options.body as (args: Values<ArgumentTypes>) => unknown;
  checkBody(body);
  const compiled = compile(args, returns, body);

  function bind(
    heap: Heap,
    lengths: Readonly<Record<string, number>>,
  ): (given?: Values<ArgumentTypes>) => unknown {
    if (typeof heap?.atomic !== 'function') {
      throw new WeftError('BAD_ARGUMENT', `bind takes a Heap, not ${describe(heap)}.`);
    }
    const sized = compiled.arrays.map((array) => ({
      ...array,
      length: checkWhole(lengths?.[array.name], `In bind, the length of ${array.name}`, 1, NATURAL[1]),
    }));
    const arrays = new Map(sized.map(({ name, type, length }) => [name, heap.array(name, type, length)]));
    return (given) => {
      const values = checkValues(args, given);
      checkCaptures(compiled);
      let result: number | undefined;
      try {
        heap.atomic(() => {
          const attempt = { arrays, aborted: false };
          const returned = during(attempt, () => body(values));
          result = returns && wrap(returns, checkReturned(returned));
          if (attempt.aborted) throw ROLL_BACK;
        });
      } catch (error) {
        if (error !== ROLL_BACK) throw error;
      }
      return result;
    };
  }

  const definition = {
    args: Object.fromEntries(args),
    returns,
    body: compiled.body,
    functions: compiled.functions,
  };
  // Not enumerable, since `define` refuses options that it does not know.
  return Object.freeze(Object.defineProperty(definition, 'bind', { value: bind })) as never;
}

/** A private copy of arguments that a column of their type could hold. */
function checkValues(
  args: readonly (readonly [string, Integer])[],
  given: Values<ArgumentTypes> | undefined,
): Values<ArgumentTypes> {
  const values: Record<string, number> = {};
  for (const [name, type] of args) {
    const value = given?.[name];
    if (typeof value !== 'number' || wrap(type, value) !== value) {
      throw new WeftError(
        'BAD_VALUE',
        `The argument ${name} takes ${type} values, and ${describe(value)} is not one.`,
      );
    }
    values[name] = value;
  }
  return values;
}

function checkReturned(returned: unknown): number {
  if (typeof returned === 'number') return returned;
  throw new WeftError('BAD_VALUE', 'The body ended without a result. Return one on every path.');
}

function checkCaptures({ captures }: Compiled): void {
  for (const { name, value, read } of captures) {
    if (read() === value) continue;
    throw new WeftError(
      'NOT_PORTABLE',
      `${name} has changed since the transaction was made, and its WGSL has the old value. Pass it as an argument.`,
    );
  }
}
