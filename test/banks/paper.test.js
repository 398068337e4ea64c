// The worked examples and the errata of van den Braak and others.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { patternsOf } from '../../dist/banks/conflicts.js';
import { bestXorWindow, prunedXorWindows, windows, xorWindows } from '../../dist/banks/exhaustive.js';
import { accessOf } from '../../dist/banks/expression.js';
import { fixedHash, formatHash, parseHash, range, reduced, windowHash } from '../../dist/banks/hash.js';
import { bitsAndPairs, bitsThenPairs, imbalanceOf, singleBits } from '../../dist/banks/heuristics.js';
import { IndexFunction } from '../../dist/banks/index-function.js';
import { SEARCHES } from '../../dist/banks/searches.js';
import { degreesOf, isPermutation, strided, TRANSPOSE, warp } from './support.js';

const FERMI = { addressBits: 14, bankBits: 5 };
const NONE = windowHash(5);
const WALSH = [512, 128, 32, 8, 2].map((s) => accessOf(`((lane - lane % ${s}) << 2) + lane % ${s}`, 32));

const found = (search, accesses, geometry = FERMI) =>
  formatHash(SEARCHES[search].find(patternsOf(accesses), geometry));

test('Table 1: the sizes of the families', () => {
  const choices = ({ length }) =>
    range(5).reduce((count, taken) => (count * (length - taken)) / (taken + 1), 1);
  assert.deepEqual(
    [
      windows(FERMI).length,
      [...xorWindows(FERMI)].length,
      ...[singleBits, bitsAndPairs, bitsThenPairs].map((rows) => choices(rows(14))),
    ],
    [10, 4480, 2002, 96_560_646, 96_560_646],
  );
});

test('Equation 9 counts the reduced forms of full rank', () => {
  const product = (top) => range(top[1]).reduce((all, i) => all * (2n ** BigInt(top[0] - i) - 1n), 1n);
  const distinct = (n, m) => product([n, m]) / product([m, m]);
  const forms = range(16 ** 3).map((rows) => reduced([rows & 15, (rows >> 4) & 15, rows >> 8]));
  assert.equal(BigInt(new Set(forms.filter(({ length }) => length === 3).map(String)).size), distinct(4, 3));
  assert.equal(distinct(14, 5), 117_843_461_817_939n);
});

test('Sections 2 and 3.2: the degrees of the examples, with and without a hash', () => {
  assert.deepEqual(degreesOf([warp((lane) => (lane < 4 ? lane * 32 : lane))], NONE), [4]);
  assert.deepEqual(degreesOf(TRANSPOSE, NONE), [1, 8]);
  assert.deepEqual(degreesOf(TRANSPOSE, windowHash(5, 0, 4, 14)), [1, 1]);
  assert.deepEqual(degreesOf(TRANSPOSE, fixedHash(5)), [1, 2]);
  const padded = TRANSPOSE.map((words) => words.map((word) => word + (word >> 4)));
  assert.deepEqual(degreesOf(padded, NONE), [2, 2]);
  assert.deepEqual(degreesOf(WALSH, NONE), [1, 1, 1, 4, 4]);
  assert.deepEqual(degreesOf(WALSH, windowHash(5, 0, 2, 31)), [1, 1, 1, 1, 1]);
  const reduction = range(8).map((step) => strided(2 << step).filter((word) => word < 256));
  assert.deepEqual(degreesOf(reduction, NONE), [2, 4, 8, 8, 8, 4, 2, 1]);
  assert.deepEqual(degreesOf(reduction, windowHash(5, 0, 5, 7)), Array(8).fill(1));
  for (const accesses of [TRANSPOSE, WALSH, reduction])
    assert.equal(Math.max(...degreesOf(accesses, bestXorWindow(patternsOf(accesses), FERMI))), 1);
});

test('Figure 5 and Section 5.1: a window, and the short list', () => {
  assert.equal(formatHash(windowHash(5, 2, 8, 7)), '2^8 3^9 4^10 5 6');
  const shortList = (accesses) => [...prunedXorWindows(patternsOf(accesses), 5)];
  assert.equal(shortList([4, 6].map(strided)).length, 188);
  assert.deepEqual(shortList([4, 12].map(strided)), [windowHash(5, 2)]);
  assert.deepEqual(shortList(TRANSPOSE), []);
  assert.equal(found('window', [strided(24)]), '3 4 5 6 7');
});

test("Section 5.2.1: Givargis's heuristic", () => {
  assert.equal(found('bits-givargis', [8, 45].map(strided)), '3 4 5 6 7');
  assert.equal(found('bits-givargis', [8, 13].map(strided)), '3 4 6 5 7');
});

test('Figure 6: minimum imbalance', () => {
  const accesses = [[27, 12, 6, 19, 11, 4, 28, 3]];
  const scores = (chosen, bits) =>
    bits.map((bit) =>
      imbalanceOf(
        patternsOf(accesses),
        [...chosen, bit].map((each) => 1 << each),
      ),
    );
  assert.deepEqual(scores([], [0, 1, 2, 3, 4]), [0, 0.25, 0, 0, 0.25]);
  assert.deepEqual(scores([0], [1, 2, 3, 4]), [0.75, 1, 0, 0.25]);
  assert.deepEqual(scores([0, 3], [1, 2, 4]), [0.75, 1, 0.25]);
  assert.equal(found('bits-imbalance', accesses, { addressBits: 5, bankBits: 3 }), '0 3 4');
  assert.deepEqual(
    ['0 1 2', '0 3 4'].flatMap((hash) => degreesOf(accesses, parseHash(hash, 3))),
    [4, 2],
  );
});

test('Table 5: the transpose', () => {
  for (const [search, hash, degrees] of [
    ['bits-givargis', '0 4 1 2 3', [1, 8]],
    ['bits-imbalance', '0 4 1 2 3', [1, 8]],
    ['pairs-givargis', '0 0^4 1^4 1^5 2^6', [2, 2]],
    ['pairs-imbalance', '0 4 1^5 2^6 3^7', [1, 1]],
  ]) {
    assert.equal(found(search, TRANSPOSE), hash);
    assert.deepEqual(degreesOf(TRANSPOSE, parseHash(hash, 5)), degrees);
  }
});

test("erratum: Section 7.2's function loses data, and ours for the same hash does not", () => {
  assert.equal(new Set(range(400).map((address) => ((address >> 6) & 3) ^ (address >> 1))).size, 200);
  for (const words of [400, 12_288])
    assert.ok(isPermutation(new IndexFunction(windowHash(5, 1, 6, 3), words).places));
});

test('errata: some hashes leave banks unused, and one leaves a conflict', () => {
  const rankOf = (hash) => reduced(parseHash(hash, 5)).length;
  assert.deepEqual(['6 6^7 6^8 7 7^8', '1^6 0^5 0^4 4^5 0^3', '2^7 1^6 0^5 0^4 4^5'].map(rankOf), [3, 4, 4]);
  assert.equal([...xorWindows(FERMI)].filter((hash) => reduced(hash).length < 5).length, 310);
  assert.deepEqual(degreesOf([WALSH[3]], parseHash('0^2 0^3 0^4 0^5 1^6', 5)), [2]);
});
