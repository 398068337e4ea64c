// The operations of WGSL's integers for which JavaScript has no operator.

import { d } from 'typegpu';
import { type BinaryOperator, dualImpl } from 'typegpu/~internal';

const LEAST_I32 = -(2 ** 31);

type Operation = (left: number, right: number) => number;

/** The quotient, rounded towards zero. As in WGSL it is `left` if `right` is 0, or if the quotient overflows. */
export const div: Operation = operation('div', '/', (left, right) =>
  right === 0 || (left === LEAST_I32 && right === -1) ? left : Math.trunc(left / right) + 0,
);

/** The remainder, with the sign of `left`. As in WGSL it is 0 if `right` is 0. */
export const rem: Operation = operation('rem', '%', (left, right) => (right === 0 ? 0 : (left % right) + 0));

/** @internal Stands for `Math.imul`, which TypeGPU does not know. */
export const imul: Operation = operation('Math.imul', '*', Math.imul);

function operation(name: string, operator: BinaryOperator, onThreads: Operation): Operation {
  return dualImpl({
    name,
    signature: (...operands) => {
      const types = operands.map(({ type }) => type);
      const common = types.includes('u32') && !types.includes('i32') ? d.u32 : d.i32;
      return { argTypes: [common, common], returnType: common };
    },
    normalImpl: onThreads,
    codegenImpl: (context, [left, right]) => context.gen.emitBinaryOp(left, operator, right),
    noComptime: true,
    sideEffects: false,
  });
}
