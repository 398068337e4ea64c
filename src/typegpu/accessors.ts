// What a body calls to reach the heap. Each call has two forms: JavaScript for threads, and WGSL for the GPU.

import { d, tgpu } from 'typegpu';
import { dualImpl, type ResolutionCtx, type Snippet } from 'typegpu/~internal';
import type { SharedArray } from '../collections/shared-array.js';
import { describe, WeftError } from '../errors.js';
import { checkName } from '../gpu/layout.js';
import { currentAttempt } from './attempt.js';
import { checkInteger, type Integer, wrap } from './integers.js';

/** Stands in a body for the array of its name, on whichever heap the body runs. Integers wrap at 32 bits. */
export interface PortableArray {
  readonly length: number;
  get(index: number): number;
  set(index: number, value: number): void;
  add(index: number, amount: number): void;
}

/** @internal */
export interface ArrayDeclaration {
  readonly name: string;
  readonly type: Integer;
}

interface Accessor {
  readonly array?: ArrayDeclaration;
  readonly parameters: readonly Integer[];
  /** The WGSL of a call. */
  emit(context: ResolutionCtx, args: readonly Snippet[]): string;
}

const accessors = new WeakMap<object, Accessor>();
let isCompiling = false;

/** @internal */
export function accessorOf(value: unknown): Accessor | undefined {
  return accessors.get(value as object);
}

/** @internal While `compile` runs, an array's `length` is not a number but the accessor that finds it. */
export function whileCompiling<T>(compile: () => T): T {
  isCompiling = true;
  try {
    return compile();
  } finally {
    isCompiling = false;
  }
}

/** Declares an array for bodies to use. It holds no data. */
export function array(name: string, type: Integer): PortableArray {
  if (typeof name !== 'string') {
    throw new WeftError('BAD_ARGUMENT', `An array's name must be a string, not ${describe(name)}.`);
  }
  checkName(name, 'an array');
  const declared = { name, type: checkInteger(type, `The type of the array ${name}`) };
  const cells = (): SharedArray<Integer> => currentAttempt().arrays.get(name) as SharedArray<Integer>;
  const get = (index: number): number => cells().get(wrap('u32', index));
  const set = (index: number, value: number): void => cells().set(wrap('u32', index), wrap(type, value));
  // A heap's own add refuses to overflow, and finds out only when the outermost block commits.
  const add = (index: number, amount: number): void => set(index, get(index) + wrap(type, amount));
  const length = accessor(`${name}_length`, [], 'u32', () => cells().length, declared);
  return Object.freeze({
    get: accessor(`${name}_get`, ['u32'], type, get, declared),
    set: accessor(`${name}_set`, ['u32', type], undefined, set, declared),
    add: accessor(`${name}_add`, ['u32', type], undefined, add, declared),
    get length() {
      return isCompiling ? (length as unknown as number) : length();
    },
  });
}

/** Discards the transaction's writes, and keeps its result. Follow it with a return. */
export const abort: () => void = accessor('tx_abort', [], undefined, () => {
  currentAttempt().aborted = true;
});

function accessor<Call extends (...args: never[]) => unknown>(
  callee: string,
  parameters: readonly Integer[],
  returns: Integer | undefined,
  onThreads: Call,
  array?: ArrayDeclaration,
): Call {
  const signature = {
    argTypes: parameters.map((type) => d[type]),
    returnType: returns ? d[returns] : d.Void,
  };
  const list = parameters.map((_, index) => `p${index}`).join(', ');
  // The typed wrapper makes `define` refuse a heap whose array has another type, and quote this line.
  const hint = array ? ` /* needs an array ${array.name} of ${array.type} */` : '';
  const code = `(${list}) {${hint} ${returns ? 'return ' : ''}${callee}(${list}); }`;
  const wrapper = tgpu.fn(signature.argTypes, signature.returnType)(code).$name(`call_${callee}`);
  const emit: Accessor['emit'] = (context, args) =>
    context.gen.emitCall(context.resolve(wrapper).value, [], args);
  const call = dualImpl({
    name: callee,
    // As a function, it lets either type of integer in without a warning: both sides keep the same 32 bits.
    signature: () => signature,
    ignoreImplicitCastWarning: true,
    normalImpl: onThreads,
    codegenImpl: emit,
    noComptime: true,
    sideEffects: true,
  });
  accessors.set(call, { array, parameters, emit });
  return call;
}
