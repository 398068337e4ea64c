import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { test } from 'node:test';
import { TRANSPOSE } from '../banks/support.js';
import { assertRefused, fileWith, jsonOf, weft } from './support.js';

const TEXT = TRANSPOSE.map((access) => access.join(' ')).join('\r\n');

test('gives the degrees of the lines and then of the expressions, in any encoding', async () => {
  for (const bytes of [
    TEXT,
    Buffer.from(`\uFEFF${TEXT}`, 'utf16le'),
    Buffer.from(`# é\n${TEXT}`, 'latin1'),
  ]) {
    const { wgsl, ...rest } = await jsonOf(
      'banks',
      fileWith('tile.txt', bytes),
      '--index',
      '7',
      '--words',
      '256',
    );
    assert.deepEqual(rest, {
      before: [1, 8, 1],
      after: [1, 1, 1],
      hash: {
        family: 'xor-pairs',
        method: 'minimum-imbalance',
        bits: [[0], [1, 5], [2, 6], [3, 7], [4]],
        words: 256,
      },
    });
    assert.match(wgsl, /return i \^ \(\(i >> 4u\) & 14u\);/);
  }
});

test('leaves accesses with no conflict alone, on the banks and lanes that are given', async () => {
  const { after, hash, wgsl } = await jsonOf('banks', '--index', 'lane * 33');
  assert.deepEqual([after, hash.family], [[1], 'none']);
  assert.match(wgsl, /return i;/);
  assert.deepEqual((await jsonOf('banks', '--index', 'lane', '--banks', '16', '--lanes', '64')).before, [4]);
});

test('draws the banks, and says what it has left out or assumed', async () => {
  const { code, out, err } = await weft('banks', fileWith('titled.txt', 'Tile\n0 4 1'), '--banks', '4');
  assert.equal(code, 0);
  assert.match(err, /line 1 is taken for a heading/);
  assert.match(out, /^Line 2: .*\n +before: degree 2 +after: degree 1\n +2│█ +2│\n +1│██ +1│█[█ ]+█\n/);
  assert.match(out, /taken to have 5 words/);
});

test('refuses bad input with its place and cause', async () => {
  const huge = fileWith('huge.txt', '');
  truncateSync(huge, 65 * 2 ** 20);
  for (const [args, message] of [
    [[], /Give a file/],
    [[huge], /larger than the limit of 64 MiB/],
    [
      [fileWith('bad.txt', '1 2\n3 9'), '--words', '9'],
      /bad.txt: Line 2: the address 9 is not below --words 9/,
    ],
    [['--index', 'lane - 1'], /--index "lane - 1": Lane 0 gets the address -1, which is negative/],
    [['--index', 'lane << 20'], /Lane 1 .* not below the limit/],
    [['--index', 'tid'], /Column 1: expected lane/],
    [['--index', 'lane', '--banks', '24'], /power of two/],
  ])
    await assertRefused(['banks', ...args], message);
});
