// What JavaScript can make of an integer expression.
//
// Invariant: JavaScript's value is a safe integer within the range, and has the same low 32 bits as the GPU's.
// So the two are equal whenever the range lies within the GPU's type.

export type Range = readonly [least: number, most: number];

/** WGSL's name for the type of a literal that has not met a typed operand yet. */
export const LITERAL = 'abstractInt';
export type IntegerType = 'i32' | 'u32' | typeof LITERAL;

export const WORD_BITS = 32;

export const RANGE_OF: Record<IntegerType, Range> = {
  i32: [-(2 ** 31), 2 ** 31 - 1],
  u32: [0, 2 ** 32 - 1],
  [LITERAL]: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
};

/** What both types of integer hold. */
export const NATURAL: Range = [0, RANGE_OF.i32[1]];

export function within([least, most]: Range, outer: Range): boolean {
  return least >= outer[0] && most <= outer[1];
}

export function spanOf(...values: number[]): Range {
  return [Math.min(...values), Math.max(...values)];
}

export function magnitudeOf([least, most]: Range): number {
  return Math.max(-least, most);
}

/** After a conversion to the type. */
export function wrapped(range: Range, type: IntegerType): Range {
  return within(range, RANGE_OF[type]) ? range : RANGE_OF[type];
}

/** For an operation that is monotonic in each operand. */
export function atCorners(
  left: Range,
  right: Range,
  operate: (left: number, right: number) => number,
): Range {
  return spanOf(...left.flatMap((a) => right.map((b) => operate(a, b))));
}

/** JavaScript's bitwise operators give an i32, whatever their operands are. */
export function ofBitwise(operator: '&' | '|' | '^', left: Range, right: Range): Range {
  const bounds = [left, right].filter((range) => within(range, NATURAL)).map(([, most]) => most);
  if (operator === '&' && bounds.length > 0) return [0, Math.min(...bounds)];
  return bounds.length === 2 ? [0, 2 ** (WORD_BITS - Math.clz32(Math.max(...bounds))) - 1] : RANGE_OF.i32;
}

export function ofRightShift(value: Range, count: Range): Range {
  const counts: Range = [0, WORD_BITS - 1];
  return atCorners(value, within(count, counts) ? count : counts, (a, b) => Math.floor(a / 2 ** b));
}

export function ofRemainder([least, most]: Range, divisor: Range): Range {
  const largest = Math.max(magnitudeOf(divisor) - 1, 0);
  return [least < 0 ? -largest : 0, most > 0 ? largest : 0];
}

/** What is left of a range where `value OPERATOR bound` holds. */
export function narrowed([least, most]: Range, operator: string, bound: Range): Range {
  const gap = operator.endsWith('=') ? 0 : 1;
  if (operator === '<' || operator === '<=') return [least, Math.max(least, Math.min(most, bound[1] - gap))];
  if (operator === '>' || operator === '>=') return [Math.min(most, Math.max(least, bound[0] + gap)), most];
  return [least, most];
}
