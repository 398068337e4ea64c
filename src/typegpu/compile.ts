// Has TypeGPU turn a body into the WGSL that `define` takes.

import { d, tgpu } from 'typegpu';
import { WeftError } from '../errors.js';
import { type ArrayDeclaration, whileCompiling } from './accessors.js';
import { type Capture, Checker } from './checker.js';
import type { Integer } from './integers.js';
import { Refusal } from './rules.js';
import { checkSource } from './syntax.js';

export interface Compiled {
  readonly body: string;
  readonly functions: string;
  readonly arrays: readonly ArrayDeclaration[];
  readonly captures: readonly Capture[];
}

/** It is resolved first, so a function of the user's with this name is the one that TypeGPU renames. */
const ENTRY = 'transaction_entry';

export function compile(
  args: readonly (readonly [name: string, type: Integer])[],
  returns: Integer | undefined,
  body: (args: never) => unknown,
): Compiled {
  const checker = new Checker();
  const keyword = returns ? 'return ' : '';
  try {
    checkSource(body);
    const result = returns ? d[returns] : d.Void;
    const members = args.map(([name, type]) => [name, d[type]] as const);
    const Args = args.length > 0 ? d.struct(Object.fromEntries(members)).$name('Args') : undefined;
    const main = tgpu.fn(Args ? [Args] : [], result)(body as never);
    const list = args.map((_, index) => `p${index}`).join(', ');
    const entry = tgpu
      .fn(
        members.map(([, type]) => type),
        result,
      )(`(${list}) { ${keyword}main(${Args ? `Args(${list})` : ''}); }`)
      .$uses(Args ? { main, Args } : { main })
      .$name(ENTRY);
    const functions = whileCompiling(() => tgpu.resolve([entry], { unstable_shaderGenerator: checker }));
    return {
      body: `${keyword}${ENTRY}(${args.map(([name]) => `args.${name}`).join(', ')});`,
      functions,
      arrays: [...checker.arrays],
      captures: checker.captures,
    };
  } catch (error) {
    throw explain(error as Error, checker);
  }
}

function explain(error: Error, { failure }: Checker): WeftError {
  let cause = error;
  while (cause.cause instanceof Error) cause = cause.cause;
  const place = failure && `In ${failure.isInBody ? 'the body' : failure.name}, at \`${failure.source}\``;
  const message =
    /metadata/i.test(cause.message) && !failure
      ? "The body has not been through TypeGPU's plugin. Start it with 'use gpu', and build its file with unplugin-typegpu."
      : `${place ?? (cause instanceof Refusal ? 'In the body' : 'TypeGPU refuses the transaction')}: ${cause.message}`;
  return new WeftError('NOT_PORTABLE', message, { cause: error });
}
