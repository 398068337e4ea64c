// For each operator and built-in function: when JavaScript and WGSL agree on it, and the range of its result.

import { d } from 'typegpu';
import { div, imul, rem } from './arithmetic.js';
import {
  atCorners,
  type IntegerType,
  LITERAL,
  magnitudeOf,
  NATURAL,
  ofBitwise,
  ofRemainder,
  ofRightShift,
  type Range,
  RANGE_OF,
  spanOf,
  within,
  WORD_BITS,
  wrapped,
} from './ranges.js';

/** An expression that has been checked. */
export interface Operand {
  /** Its type in WGSL. */
  readonly type: string;
  /** Only an integer has one. */
  readonly range?: Range;
  /** What it stands for, if that is known before the body runs. */
  readonly value: unknown;
  readonly source: string;
}

/** The cause and the remedy. The checker adds the place. */
export class Refusal extends Error {}

export const NO_FLOATS = 'A GPU rounds floats in its own way. Use integers, and div(a, b) to divide.';
export const COMPARISONS = new Set(['===', '!==', '<', '<=', '>', '>=']);

export function isInteger(type: string): type is IntegerType {
  return Object.hasOwn(RANGE_OF, type);
}

export function checkBoolean({ type, source }: Operand): void {
  if (type !== 'bool') throw new Refusal(`${source} is not a boolean. Compare it, as in ${source} !== 0.`);
}

/** For a use that takes only the low 32 bits, on which the two sides always agree. */
export function bitsOf({ range, source }: Operand): Range {
  if (range) return range;
  throw new Refusal(`${source} is not an integer. Convert a boolean with d.i32 or d.u32.`);
}

/** For a use that takes the whole value. */
export function exactly(type: IntegerType, operand: Operand): Range {
  const range = bitsOf(operand);
  if (within(range, RANGE_OF[type])) return range;
  const { source } = operand;
  if (operand.type === LITERAL || operand.type === type) {
    throw new Refusal(
      `${source} can leave the range of ${type}, where it wraps on the GPU and not in JavaScript. ` +
        `Write d.${type}(${source}), which wraps on both.`,
    );
  }
  throw new Refusal(
    `${source} has the type ${operand.type}, and the GPU would take it as ${type}, which cannot hold all its values. ` +
      'Convert one side with d.i32 or d.u32.',
  );
}

/** The type to which TypeGPU converts the operands of one operator. */
export function commonType(...operands: Operand[]): IntegerType {
  return (['i32', 'u32'] as const).find((type) => operands.some((each) => each.type === type)) ?? LITERAL;
}

export function checkComparison(left: Operand, right: Operand): void {
  if (left.type === 'bool' && right.type === 'bool') return;
  for (const operand of [left, right]) exactly(commonType(left, right), operand);
}

/** TypeGPU works out constants without wrapping, so they stay JavaScript's values only if no conversion changes one. */
export function checkFolding(type: IntegerType, operands: readonly Operand[]): void {
  for (const operand of operands)
    if (operand.type !== type && operand.type !== LITERAL) exactly(type, operand);
}

type BinaryRule = (left: Operand, right: Operand, type: IntegerType) => Range;

function arithmetic(operate: (left: number, right: number) => number, remedy: string): BinaryRule {
  return (left, right) => {
    const range = atCorners(bitsOf(left), bitsOf(right), operate);
    if (within(range, RANGE_OF[LITERAL])) return range;
    throw new Refusal(`The result can pass 2 ** 53, where JavaScript loses its low bits. ${remedy}`);
  };
}

function shift(rule: (value: Range, count: Range, left: Operand) => Range): BinaryRule {
  return (left, right) => {
    if (typeof right.value === 'number' && !within(bitsOf(right), [0, WORD_BITS - 1])) {
      throw new Refusal(`WGSL takes a constant shift only from 0 to ${WORD_BITS - 1}.`);
    }
    return rule(bitsOf(left), bitsOf(right), left);
  };
}

const WRAP_A_PART = 'Wrap a part of it in d.i32 or d.u32.';

const BINARY: Record<string, BinaryRule> = {
  '+': arithmetic((a, b) => a + b, WRAP_A_PART),
  '-': arithmetic((a, b) => a - b, WRAP_A_PART),
  '*': arithmetic((a, b) => a * b, 'Write Math.imul(a, b).'),
  '&': (left, right) => ofBitwise('&', bitsOf(left), bitsOf(right)),
  '|': (left, right) => ofBitwise('|', bitsOf(left), bitsOf(right)),
  '^': (left, right) => ofBitwise('^', bitsOf(left), bitsOf(right)),
  '<<': shift(() => RANGE_OF.i32),
  '>>>': shift((value, count) => ofRightShift(wrapped(value, 'u32'), count)),
  '>>': shift((value, count, { type }) => {
    if (type !== 'u32' || within(value, NATURAL)) return ofRightShift(wrapped(value, 'i32'), count);
    throw new Refusal('On a u32, >> copies the top bit in JavaScript and not on the GPU. Write >>>.');
  }),
  '%': (left, right, type) => {
    const divisor = exactly(type, right);
    if (!within([0, 0], divisor)) return ofRemainder(exactly(type, left), divisor);
    throw new Refusal(
      `${right.source} can be 0, which gives NaN in JavaScript and 0 on the GPU. Write rem(a, b).`,
    );
  },
};

export function binaryRule(operator: string): BinaryRule {
  if (Object.hasOwn(BINARY, operator)) return BINARY[operator];
  if (operator === '/') {
    throw new Refusal('TypeGPU divides in f32, which is wrong for integers past 2 ** 24. Write div(a, b).');
  }
  const known = [...Object.keys(BINARY), ...COMPARISONS].join(' ');
  throw new Refusal(`The operator ${operator} cannot run on both sides. Use these: ${known}`);
}

export function unaryResult(operator: string, operand: Operand): Range | undefined {
  if (operator === '!') return void checkBoolean(operand);
  const [least, most] = bitsOf(operand);
  if (operator === '~') return RANGE_OF.i32;
  if (operator !== '-') throw new Refusal(`WGSL has no unary ${operator}. Leave it out.`);
  if (operand.type === 'u32') throw new Refusal(`WGSL cannot negate a u32. Write 0 - ${operand.source}.`);
  return [-most, -least];
}

interface CallRule {
  readonly arity: number;
  /** `type` is that of the result. */
  result(type: IntegerType, ...args: Operand[]): Range;
}

const conversion: CallRule = {
  arity: 1,
  result: (type, operand) => (operand.type === 'bool' ? [0, 1] : wrapped(bitsOf(operand), type)),
};

function onValues(operate: (left: Range, right: Range, type: IntegerType) => Range): CallRule {
  return {
    arity: 2,
    result: (type, left, right) => operate(exactly(type, left), exactly(type, right), type),
  };
}

function division(operate: (left: Range, right: Range, type: IntegerType) => Range): CallRule {
  return onValues((left, right, type) => {
    if (within(right, [0, 0])) throw new Refusal('WGSL refuses a divisor that is always 0.');
    return operate(left, right, type);
  });
}

export const CALLS = new Map<unknown, CallRule>([
  [d.i32, conversion],
  [d.u32, conversion],
  [div, division((left, _, type) => (type === 'u32' ? [0, left[1]] : wrapped(signed(left), type)))],
  [rem, division(ofRemainder)],
  [imul, { arity: 2, result: (_, ...factors) => (factors.forEach(bitsOf), RANGE_OF.i32) }],
  [Math.min, onValues((left, right) => atCorners(left, right, Math.min))],
  [Math.max, onValues((left, right) => atCorners(left, right, Math.max))],
  [Math.abs, { arity: 1, result: (type, operand) => [0, magnitudeOf(exactly(type, operand))] }],
]);

function signed(range: Range): Range {
  return spanOf(magnitudeOf(range), -magnitudeOf(range));
}
