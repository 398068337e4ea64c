// Index expressions, such as `(lane % 16) * 16 + lane / 16`: C's precedence, and the arithmetic of WGSL's u32.

import { describe, WeftError } from '../errors.js';
import type { Access } from './conflicts.js';
import { range } from './hash.js';

/** This also bounds the depth of the parser's recursion. */
const MOST_CHARACTERS = 1000;
const WORD_BITS = 32;

type Value = (lane: number) => number;

interface Token {
  /** Empty at the end. */
  readonly text: string;
  readonly column: number;
}

const BINARY = new Map<string, readonly [precedence: number, apply: (a: number, b: number) => number]>([
  ['|', [1, (a, b) => a | b]],
  ['^', [2, (a, b) => a ^ b]],
  ['&', [3, (a, b) => a & b]],
  ['<<', [4, (a, b) => a << b]],
  ['>>', [4, (a, b) => a >>> b]],
  ['+', [5, (a, b) => a + b]],
  ['-', [5, (a, b) => a - b]],
  ['*', [6, Math.imul]],
  ['/', [6, (a, b) => Math.floor(a / b)]],
  ['%', [6, (a, b) => a % b]],
]);

const UNARY = new Map<string, (a: number) => number>([
  ['+', (a) => a],
  ['-', (a) => -a],
  ['~', (a) => ~a],
]);

/** The expression's value for each lane. */
export function accessOf(expression: string, lanes: number): Access {
  if (expression.length > MOST_CHARACTERS)
    throw new WeftError(
      'TOO_LARGE',
      `An expression may have ${MOST_CHARACTERS} characters, not ${expression.length}.`,
    );
  const parser = new Parser(expression);
  const value = parser.binary();
  parser.expect('', `one of ${[...BINARY.keys()].join(' ')}`);
  return range(lanes).map((lane) => value(lane));
}

function refuseAt({ column }: Token, cause: string): never {
  throw new WeftError('BAD_ARGUMENT', `Column ${column}: ${cause}.`);
}

function refuseToken(token: Token, expected: string): never {
  return refuseAt(token, `expected ${expected}, not ${token.text === '' ? 'the end' : describe(token.text)}`);
}

class Parser {
  readonly #tokens: Token[];
  #at = 0;

  constructor(expression: string) {
    const matches = expression.matchAll(/[\w.]+|<<|>>|\+\+|--|\S|$/gu);
    this.#tokens = [...matches].map(({ 0: text, index }) => ({ text, column: index + 1 }));
  }

  expect(text: string, expected: string): void {
    const token = this.#tokens[this.#at++];
    if (token.text !== text) refuseToken(token, expected);
  }

  /** Takes the operators that bind tighter than `floor`. */
  binary(floor: number = 0): Value {
    let left = this.#operand();
    for (;;) {
      const token = this.#tokens[this.#at];
      const operator = BINARY.get(token.text);
      if (operator === undefined || operator[0] <= floor) return left;
      this.#at++;
      const [precedence, apply] = operator;
      const [first, second] = [left, this.binary(precedence)];
      left = (lane) => apply(first(lane), checkedOperand(token, second(lane), lane)) >>> 0;
    }
  }

  #operand(): Value {
    const token = this.#tokens[this.#at++];
    if (token.text === 'lane') return (lane) => lane;
    if (token.text === '(') {
      const inner = this.binary();
      this.expect(')', `an operator, or the ) for column ${token.column}`);
      return inner;
    }
    const unary = UNARY.get(token.text);
    if (unary !== undefined) {
      const operand = this.#operand();
      return (lane) => unary(operand(lane)) >>> 0;
    }
    // A leading zero means octal in C, and is an error in WGSL.
    const [, digits] =
      /^(0|[1-9]\d*|0x[\da-f]+)[ui]?$/i.exec(token.text) ?? refuseToken(token, 'lane, a whole number or (');
    const number = Number(digits);
    if (number >= 2 ** WORD_BITS)
      refuseAt(token, `${describe(token.text)} does not fit in ${WORD_BITS} bits`);
    return () => number;
  }
}

/** Refuses the right-hand operands on which shading languages disagree. */
function checkedOperand(operator: Token, operand: number, lane: number): number {
  const { text } = operator;
  if ((text === '/' || text === '%') && operand === 0) refuseAt(operator, `lane ${lane} divides by zero`);
  if ((text === '<<' || text === '>>') && operand >= WORD_BITS)
    refuseAt(operator, `lane ${lane} shifts by ${operand}, and the most is ${WORD_BITS - 1}`);
  return operand;
}
