// Each parser of text, with valid `samples`. Its `parse` also checks whatever must hold of any result.

import assert from 'node:assert/strict';
import { parseSequences } from '../../build/examples/align/sequences.js';
import { parseBoard } from '../../build/examples/route/board.js';
import { parseSettings } from '../../dist/cli/run-flags.js';
import { checkDefinition } from '../../dist/gpu/definition.js';
import { layOut } from '../../dist/gpu/layout.js';
import { bodySource } from '../../dist/gpu/wgsl/body-source.js';
import { tokenize } from '../../dist/gpu/wgsl/tokens.js';
import { checkText, findWriteSkewInText } from '../../dist/lab/history/check-text.js';
import { formatHistory } from '../../dist/lab/history/format.js';
import { parseSchedule } from '../../dist/lab/history/notation.js';
import { checkKnown, resolveOptions } from '../../dist/lab/options.js';
import { parseCosts } from '../../dist/lab/report/energy.js';
import { readMeasurements } from '../../dist/power/measurements.js';
import { DECIMAL_MARKS, decimalMarkOf, numberOf } from '../../dist/power/numbers.js';

function checkEveryModel(text) {
  const models = ['opacity', 'strict-serializable', 'serializable', 'snapshot-isolation'];
  const verdicts = models.map((model) => checkText(text, model));
  const kept = verdicts.map(({ valid }) => valid);
  assert.deepEqual(kept, kept.toSorted(), 'a model is kept, and a weaker one is not');
  for (const { message } of verdicts) assert.doesNotMatch(message, /\bundefined\b|\[object/);
  findWriteSkewInText(text);
}

const access = (kind, item, version) => ({ kind, item, version });
const TRANSACTIONS = [
  {
    id: 1,
    status: 'committed',
    start: 1,
    end: 4,
    order: 1,
    accesses: [access('read', 'y', 0), access('write', 'x', 1)],
  },
  {
    id: 2,
    status: 'committed',
    start: 2,
    end: 5,
    order: 2,
    accesses: [access('read', 'x', 0), access('write', 'y', 2)],
  },
  {
    id: 3,
    status: 'unknown',
    start: 6,
    order: 3,
    label: 'x',
    accesses: [access('write', 'x', 3), access('write', 'x', 4)],
  },
  {
    id: 4,
    status: 'aborted',
    start: 7,
    end: 8,
    accesses: [{ ...access('read', 'x', 4), site: 'y', early: false }],
  },
];
const VERSION_ORDERS = [
  { item: 'x', versions: [1, 3, 4] },
  { item: 'y', versions: [2] },
];

const SCHEDULES = [
  'r1x r2y w1y w2x c1 c2 r3x w3x a3',
  'r1(x)w2[x], W2(y); c2 # note\nr1( y ) c1 ; note\n// note',
];

const OPTIONS = {
  threads: { default: 4, min: 1, max: 64 },
  share: { default: 0.5, max: 1, fractional: true },
  guard: { default: true },
  size: { default: 'small', choices: ['small', 'paper'] },
};

const { regions: ARRAYS } = layOut({ cells: new Int32Array(4) }, 'arrays');
const BODY = `var sum = 0; // note
for (var i = 0u; i < cells_length(); i++) { sum += twice(cells_get(i)); } /* a /* nested */ note */
loop { cells_add(args.at, 1); continuing { while (false) {} break if true; } }
return sum;`;
const FUNCTIONS = `struct Pair { a1: i32, twice: i32 }
var<private> calls1: u32; var<private> pair2 = Pair(1, 2);
const limit3 = 3; alias Word4 = u32;
fn once5(x: i32) -> i32 { return cells_get(0u) + x; }
@must_use fn twice(x: i32) -> /* note */ i32 { while (calls1 < limit3) { calls1++; } return once5(x) + pair2.twice; }`;

function define(body, functions) {
  const definition = checkDefinition({ args: { at: 'u32' }, returns: 'i32', body, functions }, ARRAYS);
  const source = bodySource(definition, ARRAYS);
  const entry = tokenize(source.text).findLast(({ text }) => text === 'tx_abort');
  assert.equal(entry?.depth, 0, "the user's code swallowed what follows it");
  for (const line of [0, 1, 7, Infinity]) assert.equal(source.explain(line, 'wrong').name, 'WeftError');
}

const canBeSquared = (number) => Number.isFinite(number ** 2);

function sheet(delimiter, mark) {
  const rows = Array.from({ length: 8 }, (_, row) => [
    `"k ${row}"`,
    `${row}${mark}25`,
    `1 ${row}00`,
    `${row + 1}e1`,
    2,
  ]);
  return [['kernel', 'loads 1', 'stores 2', 'joules', 'seconds'], ...rows]
    .map((row) => row.join(delimiter))
    .join('\n');
}

export const PARSERS = {
  "the lab's histories": {
    samples: [undefined, VERSION_ORDERS].map((versionOrders) =>
      formatHistory({ transactions: TRANSACTIONS, versionOrders }),
    ),
    parse: checkEveryModel,
  },
  "Jepsen's histories": {
    samples: [
      `{:process 0, :type :invoke, :value [[:append :x 1] [:r :y nil]]} ; note
#jepsen.history.Op{:index 1 :process 1 :type :ok :value ([:r :x [1]] [:append :y 2] [:append :x 3])}
#_{:process 2} {:process :nemesis :type :info :value #{"a\\n" ##Inf \\a 4N}}
{:process 0, :type :ok, :value [[:append :x 1] [:r :y []]]} {:process 2 :type :fail :value [[:append :y 4]]}`,
      `[{"process": 0, "type": "info", "f": "txn", "value": [["append", 1, 1], ["r", 2, null]]},
{"process": 1, "type": "ok", "value": [["append", 1, 2], ["r", 1, [1, 2]]]},
{"process": 1, "type": "ok", "index": 3, "value": [["r", 1, [1]], ["append", 2, 1]]}]`,
    ],
    parse: checkEveryModel,
  },
  'schedules to check': { samples: SCHEDULES, parse: checkEveryModel },
  'schedules to play': {
    samples: [...SCHEDULES, 'w1x c1@locked r2x c1 c2'],
    parse(text) {
      const events = parseSchedule(text);
      assert.deepEqual(parseSchedule(events.map((event) => event.text).join(' ')), events);
    },
  },
  '--set': {
    samples: ['threads=8,share=0.25', ' guard = false, size=paper,threads=1e1'],
    parse(text) {
      const settings = parseSettings([text]);
      checkKnown(settings, [OPTIONS]);
      const values = resolveOptions(OPTIONS, settings);
      for (const [name, option] of Object.entries(OPTIONS))
        assert.equal(typeof values[name], typeof option.default);
      assert.ok(Number.isInteger(values.threads) && values.threads >= 1 && values.share <= 1);
    },
  },
  '--costs': {
    samples: ['{ "instructions": 20, // note\n "dram\\u004cines 1": 2.5e3 }', '{:loads1 1 :stores2 0}'],
    parse(text) {
      for (const [name, cost] of parseCosts(text)) {
        assert.ok(Number.isFinite(cost) && cost >= 0);
        assert.doesNotMatch(name, /\[object/);
      }
    },
  },
  'WGSL bodies': { samples: [BODY], parse: (text) => define(text, FUNCTIONS) },
  'WGSL functions': { samples: [FUNCTIONS], parse: (text) => define(BODY, text) },
  boards: {
    samples: ['B 9 9 # note\nP 1 1\np 2 3\r\nJ 1 1 2 3\nJ +0 0 8 8\nE\n'],
    parse(text) {
      const { width, height, pads, joins } = parseBoard(text, 'board');
      for (const [x, y] of [...pads, ...joins.flatMap(({ from, to }) => [from, to])])
        assert.ok(x >= 0 && x < width && y >= 0 && y < height);
    },
  },
  FASTA: {
    samples: ['; note\n>one 1\nACGT ACGT AC\nac-gt*\n>two\r\n1 MKV 3\n', 'ACGT\nTTGA\n\nGGCA\n', 'ACGT\nAGT'],
    parse(text) {
      const sequences = parseSequences('file', text, 2);
      assert.equal(sequences.length, 2);
      for (const { letters } of sequences) assert.match(letters, /^[A-Z]+$/);
    },
  },
  "the power tool's numbers": {
    samples: ['1,234.5', '−1.234.567,8e-3', "12'345", '12,34,567.0', '12.5 %', '.5E+2'],
    parse(text) {
      for (const given of [undefined, ...DECIMAL_MARKS]) {
        if (given !== undefined && Number.isNaN(numberOf(text, given))) continue;
        const mark = decimalMarkOf([{ text, line: 1, heading: 'loads' }], ';', given);
        assert.ok(canBeSquared(numberOf(text, mark)));
      }
    },
  },
  "the power tool's sheets": {
    samples: [sheet(',', '.'), `sep=;\r\nTitle\n${sheet(';', ',')}\n# note`],
    parse(text) {
      for (const { watts, counters } of readMeasurements(text).kernels)
        assert.ok(watts > 0 && [watts, ...counters].every(canBeSquared));
    },
  },
};
