// Run twice: as Node has it, and as a browser has it.

import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { test } from 'node:test';
import fc from 'fast-check';
import { anyText, assertKept, check, roundTrip } from './support.js';

function assertKeptAnywhere(value) {
  assertKept(value);
  assertKept({ before: 1, value, after: 'text' });
  assertKept([value, { value }, new Map([[value, value]]), new Set([value])]);
}

test('primitives come back the same, alone and nested', () => {
  const numbers = [0, -0, 1.5, NaN, Infinity, 5e-324, 2 ** 31, -(2 ** 31), 2 ** 32, 2 ** 53, 1 - 2 ** 53];
  const bigints = [0n, 2n ** 63n - 1n, 2n ** 63n, -(2n ** 63n), -(2n ** 63n) - 1n, -(7n ** 9999n)];
  [undefined, null, true, false, ...numbers, ...bigints].forEach(assertKeptAnywhere);
});

test('strings keep every unit, at lengths on both sides of each change of method', () => {
  for (const pattern of [
    'a',
    '\0',
    '\x80é',
    'Ã©',
    '€',
    '😀',
    '\ud800',
    'a\udc00',
    '\ufeffa',
    '\ufffd',
    'ï»¿a',
  ]) {
    for (const length of [0, 1, 16, 17, 24, 25, 64, 65, 127, 128, 129, 253, 254, 512, 513, 4097]) {
      const text = ''.padEnd(length, pattern);
      assertKept(text);
      assertKept({ [text]: text, after: [text] });
    }
  }
});

test('short strings of every length keep their units in order', () => {
  for (let length = 0; length <= 26; length++) assertKept('abcdefghijklmnopqrstuvwxyz'.slice(0, length));
});

test('a megabyte of text comes back the same, also as a name', () => {
  for (const last of ['a', 'é', '€', '\ud800']) {
    const text = 'x'.repeat(2 ** 20) + last;
    assertKept({ [text]: text });
  }
});

test('every typed array keeps its type and only the bytes in view', () => {
  const types = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array];
  types.push(Float32Array, Float64Array, BigInt64Array, BigUint64Array);
  if (globalThis.Float16Array) types.push(globalThis.Float16Array);
  for (const buffer of [new ArrayBuffer(4096), new SharedArrayBuffer(4096)]) {
    new Uint8Array(buffer).forEach((_, i, bytes) => (bytes[i] = i % 61));
    for (const Type of types) {
      for (const length of [0, 3, 300]) {
        const array = new Type(buffer, 16, length);
        assertKeptAnywhere(array);
        assert.deepStrictEqual(roundTrip(array).buffer, array.slice().buffer);
      }
    }
  }
});

test('names that objects inherit are kept as own properties', () => {
  for (const name of ['__proto__', 'constructor', 'hasOwnProperty', 'toString', 'toJSON', 'length']) {
    for (const value of [1, null, { a: 1 }]) assertKeptAnywhere({ first: 1n, [name]: value, 7: 'x' });
  }
  assertKeptAnywhere(Object.assign(Object.create(null), { a: undefined }));
});

test('holes stay holes, and arrays that end with a kind stay arrays', () => {
  assertKeptAnywhere(Object.assign(new Array(5), { 1: undefined, 3: 'x' }));
  for (let kind = 0; kind < 10; kind++) assertKeptAnywhere([[kind], [0, kind]]);
});

test('long arrays of numbers come back, whatever else is among them', () => {
  for (const length of [127, 128]) {
    for (const odd of [-(2 ** 31), 2 ** 31, 0.1, NaN, -0, '1', 1n, null, true, [1]]) {
      assertKeptAnywhere(Array.from({ length }, (_, i) => (i === length - 1 ? odd : i - 9)));
    }
    assertKeptAnywhere(new Array(length).fill(1, 1));
  }
});

test('an invalid date stays invalid', () => {
  const date = roundTrip(new Date(NaN));
  assert.ok(date instanceof Date && Number.isNaN(date.getTime()));
});

test('a wide object comes back, and so does a small one after it', () => {
  assertKept(Object.fromEntries(Array.from({ length: 66_000 }, (_, i) => [i, 'twenty characters...'])));
  assertKept({ id: 1 });
});

test('random values come back equal, with their keys in order', () => {
  const anything = fc.anything({
    key: fc.oneof(anyText, fc.nat(9).map(String)),
    values: [anyText, fc.double(), fc.integer(), fc.boolean(), fc.constantFrom(null, undefined, -0)].concat(
      fc.bigInt(),
      fc.date({ noInvalidDate: true }),
      fc.uint8Array().map((bytes) => (globalThis.Buffer ? Buffer.from(bytes) : bytes)),
    ),
    maxDepth: 3,
    maxKeys: 4,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withTypedArray: true,
  });
  check(200, anything, (value) => {
    const result = roundTrip(value);
    assert.deepStrictEqual(result, value);
    assert.deepStrictEqual(Object.keys(result ?? {}), Object.keys(value ?? {}));
  });
});
