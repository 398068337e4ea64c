import assert from 'node:assert/strict';
import { test } from 'node:test';
import { accessOf } from '../../dist/banks/expression.js';
import { range } from '../../dist/banks/hash.js';
import { parseTrace } from '../../dist/banks/trace.js';
import { Random } from '../../dist/lab/random.js';
import { FIRST_SEED, scaled } from '../effort.js';

const LIMIT = 2 ** 20;
const read = (text) => parseTrace(text, LIMIT, 'the limit');
const seeds = (count) => range(scaled(count), FIRST_SEED).map((seed) => new Random(seed));

test('accesses read the same however they are written', () => {
  const spellings = [
    String,
    (n) => `0x${n.toString(16)}`,
    (n) => `${n}.0`,
    (n) => `"${n}"`,
    (n) => n.toExponential(18),
  ];
  for (const random of seeds(500)) {
    const accesses = range(1 + random.below(4)).map(() =>
      range(1 + random.below(40)).map(() => random.below(2 ** random.below(21))),
    );
    const [spell, separator] = [
      random.pick(spellings),
      random.pick([' ', ',', ', ', ';', '; ', '\t', '   ']),
    ];
    const [open, close] = random.pick([
      ['', ''],
      ['[', '],'],
      [' ', separator],
      ['', ' # 1, 2'],
      ['', '// 3'],
    ]);
    const lines = accesses.map((access) => open + access.map((n) => spell(n)).join(separator) + close);
    const top = random.pick([
      [],
      ['lane 0,lane 1'],
      ['Trace of 2024', '', 'sep=;'],
      ['#7'],
      [',,,'],
      ['```csv'],
    ]);
    const text = [...top, ...lines].join(random.pick(['\n', '\r\n', '\r', '\n\n'])) + random.pick(['', '\n']);
    assert.deepEqual(read(text).accesses, accesses, text);
  }
  assert.deepEqual(read('a;b\n\n32,0;64,00\n0,100 200,300\t7'), {
    accesses: [
      [32, 64],
      [0, 100, 200, 300, 7],
    ],
    lines: [3, 4],
    headings: [1],
  });
});

test('a bad line is named, with its cause', () => {
  for (const [text, message] of [
    ['1 2\n\n3 x', /^Line 3: "x" is not an address/],
    ['1 2\r\nfoo', /^Line 2: "foo"/],
    ['x 1 2\n3 4', /^Line 1: "x"/],
    ['foo bar', /^Line 1: "foo bar" is not a list/],
    ['1 -2', /"-2" is not/],
    ['1.5', /"1.5" is not/],
    ['1,5;2', /"1.5" is not/],
    ['#DIV/0!,1\n2', /^Line 1: "#DIV/],
    ['1,#N/A,2', /"#N\/A" is not/],
    ...['0 1,024', '0;1,536', '0;1 536', '1.000', '0,"1,536"', '1\u00a0536'].map((line) => [
      line,
      /two ways/,
    ]),
    [`${LIMIT}`, /1048576 is not below the limit/],
    ['1 '.repeat(129), /129 addresses/],
    ['1'.repeat(10_001), /more than 10000 characters/],
    ['# nothing\n', /no access/],
  ])
    assert.throws(() => read(text), { name: 'WeftError', message }, text);
});

const LEVELS = [['|'], ['^'], ['&'], ['<<', '>>'], ['+', '-'], ['*', '/', '%']];
const EXACT = {
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

/** Its text has only the parentheses that it needs, and its value is for lane 5. */
function randomExpression(random, depth) {
  const atom = (value, text = String(value)) => ({
    text,
    value: BigInt.asUintN(32, BigInt(value)),
    level: LEVELS.length,
  });
  if (depth === 0)
    return random.pick([
      atom(5, 'lane'),
      atom(~5, '~lane'),
      atom(-5, '-lane'),
      atom(255, '0xFFu'),
      atom(random.word()),
    ]);
  const level = random.below(LEVELS.length);
  const operator = random.pick(LEVELS[level]);
  const [left, any] = range(2).map(() => randomExpression(random, random.below(depth)));
  const right = level === 3 || (level === 5 && any.value === 0n) ? atom(1 + random.below(31)) : any;
  const side = (operand, least) => (operand.level < least ? `(${operand.text})` : operand.text);
  return {
    ...atom(
      EXACT[operator](left.value, right.value),
      `${side(left, level)} ${operator} ${side(right, level + 1)}`,
    ),
    level,
  };
}

test("expressions have C's precedence and u32's arithmetic", () => {
  for (const random of seeds(1000)) {
    const { text, value } = randomExpression(random, 5);
    assert.deepEqual(accessOf(text.replaceAll('lane', '(5 + lane)'), 1), [Number(value)], text);
  }
});

test('a bad expression gets its column and cause', () => {
  for (const [text, message] of [
    ['process.exit(1)', /^Column 1: expected lane, .* not "process.exit"/],
    ['constructor', /not "constructor"/],
    ['lane *', /^Column 7: .* not the end/],
    ['(lane', /the \) for column 1/],
    ['lane 2', /^Column 6: expected one of/],
    ['lane ** 2', /^Column 7/],
    ['010', /not "010"/],
    ['1 / (lane - 3)', /^Column 3: lane 3 divides by zero/],
    ['1 << lane + 1', /lane 31 shifts by 32/],
    ['4294967296', /does not fit/],
    ['('.repeat(1000), /not the end/],
    ['('.repeat(1001), /may have 1000 characters/],
  ])
    assert.throws(() => accessOf(text, 32), { name: 'WeftError', message }, text);
});

test('any text gives addresses or a refusal', () => {
  const pieces = ['lane', '<<', '0x', '1e9', '32', '1', '0', ' ', ' ', ...'()+-*/%~^,;."#\n\r\0é😀'];
  const outcomes = new Set();
  for (const random of seeds(3000)) {
    const text = range(random.below(9))
      .map(() => random.pick(pieces))
      .join('');
    for (const [parse, limit] of [
      [() => read(text).accesses.flat(), LIMIT],
      [() => accessOf(text, 4), 2 ** 32],
    ]) {
      try {
        assert.ok(
          parse().every((address) => Number.isInteger(address) && address >= 0 && address < limit),
          text,
        );
        outcomes.add(`read below ${limit}`);
      } catch (error) {
        if (error.name !== 'WeftError') throw error;
        assert.match(error.message, /^(Line \d|Column \d|There is no access)/, text);
      }
    }
  }
  assert.equal(outcomes.size, 2);
});
