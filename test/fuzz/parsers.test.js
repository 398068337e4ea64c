import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forSeeds, upTo } from '../collections/support.js';
import { guarded, refusalOf } from './fuzz.js';
import { mutated, pumped } from './mutate.js';
import { PARSERS } from './parsers.js';

const INPUTS_FOR_A_SEED = 60;
const PUMPED_LENGTH = 20_000;

for (const [name, { samples, parse }] of Object.entries(PARSERS)) {
  test(`${name}: any text gives a result or a clear error`, (t) => {
    samples.forEach(parse);
    const outcomes = new Set();
    forSeeds(t, 2, (random) => {
      const texts = [
        ...upTo(INPUTS_FOR_A_SEED).map(() => mutated(random, samples)),
        pumped(random, samples, PUMPED_LENGTH),
      ];
      let text;
      try {
        guarded(() => {
          for (text of texts) outcomes.add(refusalOf(parse, text) === undefined);
        });
      } catch (error) {
        t.diagnostic(`The text starts ${JSON.stringify(text.slice(0, 1000))}`);
        throw error;
      }
    });
    assert.equal(outcomes.size, 2, 'the texts were all read, or all refused');
  });
}

const numbered = (count, part) => upTo(count).map(part).join('');
const sheetOf = (row) => `kernel,loads,joules,seconds\n${numbered(8, (index) => `k,${row(index)}\n`)}`;
const [WGSL, SHEETS] = ['WGSL functions', "the power tool's sheets"];

/** Texts that are easy to be slow on, or to get wrong. With no message, the text is left for a later stage to judge. */
const AWKWARD = [
  [WGSL, 'a return type whose parts would make a comment', () => 'fn f() -> / * i32 { loop {} }'],
  [WGSL, 'a return type with a brace', () => 'fn f() { -> } loop {}'],
  [WGSL, 'a first value with a brace', () => 'var<private> a = { ; }'],
  [WGSL, 'templates that never close', () => 'var<'.repeat(100_000), /only var<private>/],
  [WGSL, 'variables with one semicolon', () => `${'var<private> a = '.repeat(12_000)};`],
  [
    WGSL,
    'a long return type and many loops',
    () => `fn f() -> ${'a'.repeat(99_000)} {${'loop {}'.repeat(6000)}}`,
    /alias/,
  ],
  [
    SHEETS,
    'many columns over many short rows',
    () => `watts${numbered(8000, (n) => `,c${n}`)}${'\n1,1'.repeat(8000)}`,
    /limit of \d+ cells/,
  ],
  [
    SHEETS,
    'a long number with a word after it',
    () => sheetOf((n) => `${'1'.repeat(200_000)}words,${n + 1},1`),
    /No column of counters/,
  ],
  [SHEETS, 'very many quoted lines', () => `watts,a\n${'"a"\n'.repeat(200_000)}`, /200001 lines/],
  [SHEETS, 'a very long line', () => `watts,${'€'.repeat(1_000_000)}`, /^Line 1 is past the limit/],
  [
    SHEETS,
    'a time so short that the power overflows',
    () => sheetOf((n) => `${n},1,1e-${40 * n}`),
    /^Line 5.*beyond the limit/,
  ],
  ['--costs', 'a map as a name', () => '{{:a 1} 2}', /not the name of a counter/],
  ['schedules to play', 'a very long mark', () => `c1@${'a'.repeat(5000)} r1x`, /^Step 1/],
  ['FASTA', 'a very long name', () => `>${'€'.repeat(5_000_000)}\nA\n>b\nA`],
];

for (const [name, what, make, message] of AWKWARD) {
  test(`${name}: ${what}`, () => {
    const refusal = guarded(() => refusalOf(PARSERS[name].parse, make()));
    if (message === undefined) assert.equal(refusal, undefined);
    else assert.match(refusal, message);
  });
}
