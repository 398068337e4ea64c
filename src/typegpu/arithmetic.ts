// The operations of WGSL's integers for which JavaScript has no operator.

import { d, tgpu } from 'typegpu';
import { type BinaryOperator, dualImpl, type ResolutionCtx, snip, type Snippet } from 'typegpu/~internal';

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

const IDENTITIES = new Map<unknown, unknown>(
  [d.i32, d.u32].map((type) => [type, tgpu.fn([type], type)('(x) { return x; }').$name(`same_${type.type}`)]),
);

/** @internal Hides a constant from WGSL's compiler, which rejects an overflow that would wrap when the shader runs. */
export function atRunTime(context: ResolutionCtx, constant: Snippet): Snippet {
  const identity = IDENTITIES.get(constant.dataType);
  if (!identity) return constant;
  const call = context.gen.emitCall(context.resolve(identity).value, [], [constant]);
  return snip(call, constant.dataType, 'runtime', false);
}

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
