// Every wattage here is made up.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readMeasurements } from '../../dist/power/measurements.js';
import { numberOf } from '../../dist/power/numbers.js';

const ROWS = [1, 2, 3, 4, 5, 6, 7];
const EXPECTED = {
  counters: ['loads', 'share'],
  kernels: ROWS.map((n) => ({ name: `k${n}`, counters: [n * 1000 + 234, n / 10], watts: n + 10.5 })),
  unused: [],
};
const sheet = (header, rowOf, end = '\n') => [header, ...ROWS.map(rowOf), ''].join(end);
const PLAIN = sheet('kernel,loads,share,watts', (n) => `k${n},${n}234,0.${n},1${n}.5`);
const GERMAN = sheet('kernel;loads;share;watts', (n) => `k${n};${n}.234;0,${n};1${n},5`, '\r\n');

test('a sheet reads the same however it was saved', () => {
  const forms = {
    plain: PLAIN,
    reordered: sheet('watts,share,kernel,loads', (n) => `1${n}.5,0.${n},k${n},${n}234`),
    german: GERMAN,
    french: GERMAN.replaceAll('.', '\u202F'),
    swiss: GERMAN.replaceAll('.', '’').replaceAll(',', '.'),
    tabs: PLAIN.replaceAll(',', '\t'),
    returns: PLAIN.replaceAll('\n', '\r'),
    quoted: sheet('"kernel","loads","share","Power (W)"', (n) => `"k${n}","${n},234","${n}0%","1${n}.5"`),
    exponents: sheet('kernel;loads;share;watts', (n) => `k${n};${n},234E+03;${n}e-1;1${n},5`),
    declared: `sep=:\n${PLAIN.replaceAll(',', ':')}`,
    titled: `Power, as measured;;;\n\n${GERMAN};;;\n\n# end\n`,
    padded: PLAIN.replaceAll(',', ' , ').replaceAll('\n', ',,\n'),
    energy: sheet('kernel,loads,share,Energy (J),seconds', (n) => `k${n},${n}234,0.${n},${2 * n + 21},2`),
  };
  for (const [form, text] of Object.entries(forms)) assert.deepEqual(readMeasurements(text), EXPECTED, form);
});

test('digits are grouped only as some country groups them', () => {
  const texts = ['1,234,567.5', '12,34,567', '−2', '.5', '0,234', '1,23', '1,234 567', '0x10', '1e', '-', ''];
  assert.deepEqual(
    texts.map((text) => numberOf(text, 'point')),
    [1234567.5, 1234567, -2, 0.5, ...Array(7).fill(NaN)],
  );
});

test('columns that are no counters are set aside, and said to be', () => {
  const text = sheet(
    '#,kernel,loads,none,same,note,joules,date,meter',
    (n) => `${n},k,${n},,3,fine,${n},1/${n}/20,5${n}`,
  );
  const { counters, kernels, unused } = readMeasurements(text, {
    watts: 'meter',
    idleWatts: 50,
    ignored: ['date'],
  });
  assert.deepEqual([counters, kernels[1]], [['loads'], { name: '2 k', counters: [2], watts: 2 }]);
  assert.deepEqual(unused.map(Object.values), [
    ['none', 'empty'],
    ['same', 'constant'],
    ['note', 'text'],
    ['joules', 'measurement'],
  ]);
});

test('numbers that can be read in two ways need their mark named', () => {
  const text = sheet('loads;watts', (n) => `${n}.234;${n}`);
  assert.throws(
    () => readMeasurements(text),
    /Line 2, column "loads": "1.234" may be 1.234 or 1234. Give --decimal/,
  );
  const firstOf = (decimalMark) => readMeasurements(text, { decimalMark }).kernels[0].counters[0];
  assert.deepEqual([firstOf('point'), firstOf('comma')], [1.234, 1234]);
});

test('what cannot be read is refused with its place and cause', () => {
  const cases = [
    ['\n\n', /empty/],
    ['PK\x03\x04', /workbook/],
    [PLAIN.replace('watts', 'Power (mW)'), /--watts. Line 1 has "kernel", "loads", "share", "Power \(mW\)"/],
    [PLAIN.replace('share', 'loads'), /two columns are called "loads"/],
    [PLAIN.replace('share', ''), /Line 2: a column of numbers has no heading/],
    [PLAIN.replace('2234', '2,234'), /Line 3 has 5 cells, and the header on line 1 has 4/],
    [
      PLAIN.replace('k1', '"k\n1"').replace('2234', '#N/A'),
      /Line 4, column "loads": "#N\/A" is not a number/,
    ],
    [PLAIN.replace('k2', '"k2'), /Line 3: a quotation mark is not closed/],
    [PLAIN.replace(',12.5', ''), /Line 3, column "watts": the cell is empty/],
    [PLAIN.replaceAll('234', ' GB'), /"1 GB" is not a number/],
    [PLAIN.replace('2234', '1e200'), /beyond the limit/],
    [PLAIN.replace('12.5', '0'), /Line 3, column "watts": 0 W is not above 0/],
    [`${PLAIN}A footnote`, /Line 9 has only "A footnote"/],
    [PLAIN.replace('share', 'power'), /Both "power" and "watts"/],
    [`${PLAIN}Total,9,9,9`, /Line 9: "Total" seems to sum up/],
    [GERMAN.replace('0,2', '0.2'), /"11,5" has a decimal comma, but "0.2" on line 3 has a decimal point/],
    [GERMAN.replace('.', '\uFFFD'), /Save the file as UTF-8/],
    [PLAIN.replace(/k7.*/, ''), /at least 7 rows of measurements, and there are 6/],
    [PLAIN + 'k,1,1,1\n'.repeat(494), /501 rows by 2 counters is past the limit/],
    [sheet('loads,watts', (n) => `1,${n}`), /No column of counters varies/],
    [sheet('loads,watts', (n) => `${n},1`), /same power/],
    [sheet('loads,joules,seconds', (n) => `${n},1,0`), /column "seconds": a time must be above 0/],
    [GERMAN, /"11,5" is not a number with a decimal point/, { decimalMark: 'point' }],
    [PLAIN, /11.5 W is not above the 12 W of --idle/, { idleWatts: 12 }],
    [PLAIN, /No column is called "lods"/, { ignored: ['lods'] }],
    [PLAIN, /no measured power/, { ignored: ['watts'] }],
  ];
  for (const [text, message, reading] of cases) assert.throws(() => readMeasurements(text, reading), message);
});
