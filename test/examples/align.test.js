import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { alignOnGpu } from '../../build/examples/align/aligner.js';
import { checkAlignment, serialScore } from '../../build/examples/align/alignment.js';
import { generatePair, parseSequences } from '../../build/examples/align/sequences.js';
import { Random } from '../../build/examples/workloads/random.js';
import { requestDevice } from '../../dist/gpu/index.js';
import { temporaryFolder } from '../support/projects.js';
import { assertRefused, example, outputOf } from './command.js';

const UNIT = { match: 1, mismatch: 1, gap: 1 };
const folder = temporaryFolder();

const lettersIn = (text, expected) => parseSequences('file', text, expected).map(({ letters }) => letters);

test('the serial score, with no reward and unit penalties, is minus the edit distance', () => {
  assert.equal(serialScore('KITTEN', 'SITTING', { ...UNIT, match: 0 }), -3);
  assert.equal(serialScore('GATTACA', 'GCATGCG', UNIT), 0);
});

test('the check refuses other letters, a false score, and an alignment that is not the best', () => {
  const check = (first, second, score) => () => checkAlignment({ first, second, score }, 'ACG', 'AG', UNIT);
  check('ACG', 'A-G', 1)();
  assert.throws(check('ACG', 'A-C', 1), /not of the two/);
  assert.throws(check('ACG', 'A-G', 2), /claims 2/);
  assert.throws(check('ACG', 'AG-', 1), /scores -1, but the best score is 1/);
});

test('the GPU finds a best alignment, whatever the lengths are against the tiles', async () => {
  const device = await requestDevice();
  const random = new Random(1);
  const draw = (length) => generatePair(length, random)[0].letters;
  for (const [rows, columns, scoring, fired] of [
    [1, 1, UNIT, [1, 1]],
    [32, 33, { match: 0, mismatch: 1000, gap: 1000 }, [2, 2]],
    [130, 2, UNIT, [5, 5]],
    [97, 160, { match: 5, mismatch: 4, gap: 2 }, [20, 8]],
  ]) {
    const [first, second] = [draw(rows), draw(columns)];
    const { alignment, tiles, dispatches } = await alignOnGpu(device, first, second, scoring);
    checkAlignment(alignment, first, second, scoring);
    assert.deepEqual([tiles, dispatches], fired);
  }
});

test('sequences read alike however they are laid out', () => {
  for (const text of [
    '>a one\nACGTAC\nGT\n>b\nGGA\n',
    '; comment\r\n\r\n>a\r\nacgtacgt*\r\n\r\n> b\r\nG-G--A\r\n\x1a',
    'ACGTACGT\rGGA',
    '1 acg tac 6\n7 gt\n\n\nGG\u200b\u00a0A \n',
  ]) {
    assert.deepEqual(lettersIn(text, 2), ['ACGTACGT', 'GGA'], text);
  }
  assert.deepEqual(lettersIn('ACG\nT\n\nGA\n', 1), ['ACGTGA']);
});

test('what is not clearly the sequences wanted is refused, with the cause', () => {
  for (const [text, expected, message] of [
    ['', 1, /has 0 sequences/],
    ['>a\nAC\n>b\nGT', 1, /has 2 sequences/],
    ['AC\nGT\nAA', 2, /has 3 sequences/],
    ['>a\n>b\nGT', 2, /"a" has no letters/],
    ['Export\n>a\nAC', 1, /line 1: text before/],
    ['my two genes\nACGT', 1, /line 1: .* looks like words/],
    ['>a\nAC\nG,T', 1, /line 3: "," is not a letter/],
  ]) {
    assert.throws(() => lettersIn(text, expected), { name: 'InputError', message });
  }
});

test("the command aligns two files from the user's folder", async () => {
  writeFileSync(join(folder, 'a.fasta'), Buffer.from('\ufeff>human\r\nGATTACA\r\n', 'utf16le'));
  writeFileSync(join(folder, 'b.txt'), 'gactaa');
  const output = await outputOf(example(['align', 'a.fasta', 'b.txt', '--match', '2'], folder));
  assert.match(
    output,
    /^human \(7 letters\) above b.txt \(6 letters\)\n\nGATTACA {2}7\n\|\|\.\|\| \|\nGACTA-A {2}6\n/m,
  );
  assert.match(output, /^Score 8: 5 equal pairs, 1 different pair, 1 gap\n1 tile fired in 1 dispatch\n/m);
});

test('the command refuses a sequence past the limit, and a length beside a file', async () => {
  writeFileSync(join(folder, 'long.txt'), `A\n${'C'.repeat(20_001)}`);
  await assertRefused(example(['align', 'long.txt'], folder), /20,001 letters, and the limit is 20,000/);
  await assertRefused(example(['align', 'long.txt', '--length', '5'], folder), /give them no file/);
});
