import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { ExtensionCodec } from '@msgpack/msgpack';
import { Bytes } from '../../dist/values/bytes.js';
import { packKey } from '../../dist/values/keys.js';
import { MAX_VALUE_BYTES, MAX_VALUE_DEPTH, MAX_VALUE_ITEMS } from '../../dist/values/limits.js';
import { pack, unpack, writePacked } from '../../dist/values/values.js';
import './round-trips.js';
import { assertKept, roundTrip, store } from './support.js';

function assertRefused(value, beginning) {
  assert.throws(
    () => pack(value),
    (error) => {
      assert.equal(error.code, 'BAD_VALUE');
      assert.equal(error.message.slice(0, beginning.length), beginning);
      return true;
    },
  );
}

test('values from another realm count as plain, but its class instances do not', () => {
  const source = '({ a: [{}], m: new Map([[1, new Set([2])]]), d: new Date(3), f: new Float32Array(2) })';
  const expected = { a: [{}], m: new Map([[1, new Set([2])]]), d: new Date(3), f: new Float32Array(2) };
  assert.deepStrictEqual(roundTrip(runInNewContext(source)), expected);
  assertRefused(runInNewContext('new (class Map {})'), 'Cannot store value: it is an instance of Map.');
});

test('cycles and shared references are kept, through every kind of object', () => {
  const shared = [
    new Date(1),
    new Uint8Array(2),
    { constructor: 1 },
    Object.create(null),
    new Set(),
    new Map(),
    new Array(200).fill(1),
    { last: true },
  ];
  for (const count of [0, 50]) {
    const root = { padding: Array.from({ length: count }, () => [1n]), shared, again: [...shared] };
    root.self = shared[2].root = shared[3].root = root;
    shared[4].add(root);
    shared[5].set(root, shared);
    const copy = roundTrip(root);
    assert.deepStrictEqual(copy, root);
    copy.shared.forEach((object, i) => assert.equal(object, copy.again[i]));
    assert.equal(copy.self, copy);
    assert.equal(copy.shared[5].get(copy), copy.shared);
  }
});

test('a value that doubles 60 times stays small', () => {
  let value = [];
  for (let i = 0; i < 60; i++) value = [value, value];
  assert.ok(pack(value).length < 1000);
  const copy = roundTrip(value);
  assert.ok(copy[0] === copy[1] && copy[0][0] === copy[1][1]);
});

test('anything else is refused by name', () => {
  for (const [value, description] of [
    [() => 1, 'a function'],
    [Symbol(), 'a symbol'],
    [new (class Point {})(), 'an instance of Point'],
    [new (class Stack extends Array {})(), 'an instance of Stack'],
    [new (class Index extends Map {})(), 'an instance of Index'],
    [new (class Pixels extends Uint8Array {})(), 'an instance of Pixels'],
    [/x/, 'an instance of RegExp'],
    [new Error(), 'an instance of Error'],
    [Promise.resolve(), 'an instance of Promise'],
    [Object(1), 'an instance of Number'],
    [new WeakMap(), 'an instance of WeakMap'],
    [new ArrayBuffer(1), 'an instance of ArrayBuffer'],
    [new DataView(new ArrayBuffer(1)), 'an instance of DataView'],
    [Object.create({ inherited: 1 }), 'an object with a custom prototype'],
    ...[Map, Set, Date, Array, Uint8Array].map((Type) => [
      Object.create(Type.prototype),
      'a proxy or a special',
    ]),
    [new Proxy(new Map(), {}), 'a proxy or a special'],
    [Math, 'a proxy or a special'],
  ]) {
    assertRefused(value, `Cannot store value: it is ${description}`);
  }
});

test('a refusal gives the path to the offender', () => {
  const deep = { a: [0, { 'b c': new Map([['k', new Set([1, Symbol()])]]) }] };
  assertRefused(deep, 'Cannot store value.a[1]["b c"].get("k").keys()[1]: it is a symbol. Convert it');
  assertRefused({ toJSON: () => 1 }, 'Cannot store value.toJSON: it is a function');
});

test('properties that would be lost are refused', () => {
  for (const make of [() => [1], () => new Array(1), () => new Map(), () => new Set(), () => new Date()]) {
    assertRefused(Object.assign(make(), { extra: 1 }), 'Cannot store value.extra: it is an extra property');
  }
  for (const object of [{}, [], new Map(), new Uint8Array(1)]) {
    assertRefused(
      Object.assign(object, { [Symbol('s')]: 1 }),
      'Cannot store value[Symbol(s)]: it is a property',
    );
  }
});

test('properties that are not enumerable are no part of a value', () => {
  const hidden = { value: () => assert.fail('was called') };
  assertKept(Object.defineProperties({ a: 1 }, { toJSON: hidden, [Symbol()]: hidden }));
});

test('a getter is read once, and may itself pack', () => {
  let reads = 0;
  const value = {
    before: [1n, 'a'],
    get fickle() {
      assertKept({ other: [2n, 'b'] });
      return reads++ === 0 ? 'first' : Symbol();
    },
  };
  assert.deepStrictEqual(roundTrip([2n, value]), [2n, { before: [1n, 'a'], fickle: 'first' }]);
  assert.equal(reads, 1);
  reads = 0;
  delete value.before;
  assert.deepStrictEqual([roundTrip(value), reads], [{ fickle: 'first' }, 1]);
});

test("a getter's error passes through, and packing still works", () => {
  const error = new Error('mine');
  const value = {
    get a() {
      throw error;
    },
  };
  assert.throws(
    () => pack([value]),
    (thrown) => thrown === error,
  );
  assertKept({ a: 1 });
});

test('a typed array that a later getter detaches is refused', () => {
  const array = new Uint8Array(8);
  const thief = {
    get loot() {
      return structuredClone(array, { transfer: [array.buffer] });
    },
  };
  assertRefused([array, thief], 'A getter of the value shrank or detached');
});

test('a getter may pack an object of the shape that is being walked', () => {
  const nested = {
    get id() {
      assertKept([{ other: 1 }, { id: 2 }]);
      return [3];
    },
  };
  assertKept([{ id: 1 }, nested, { other: 4 }, { id: 5 }]);
});

test('objects come back after the thread has forgotten their shapes', () => {
  const values = Array.from({ length: 3000 }, (_, i) => ({ [`a${i}`]: i, [`${i}b`]: i % 2 ? [i] : 'text' }));
  const stored = values.map((value) => store(pack(value)));
  assert.deepStrictEqual(
    stored.map((place) => unpack(...place)),
    values,
  );
  assertKept([...values, ...structuredClone(values)]);
});

test('a packed value outlives packKey and unpack, and can be written again', () => {
  const other = store(pack({ other: true }));
  for (const value of [{ id: 1 }, { id: 1n }, 'text']) {
    const packed = pack(value);
    store(packed);
    store(packKey('key'));
    unpack(...other);
    assert.deepStrictEqual(unpack(...store(packed)), value);
  }
});

test("the program's own MessagePack extensions change nothing", () => {
  ExtensionCodec.defaultCodec.register({ type: 0, encode: () => new Uint8Array(1), decode: () => 'wrong' });
  assertKept({ a: undefined, b: new Date(1), c: new Set([Buffer.from('x')]) });
});

test('the deepest value comes back, and one level more is refused', () => {
  for (const wrap of [(x) => [x], (x) => ({ x }), (x) => new Map([[1, x]]), (x) => ({ constructor: x })]) {
    let value = 1n;
    for (let depth = 0; depth < MAX_VALUE_DEPTH; depth++) value = wrap(value);
    assertKept(value);
    assert.throws(() => pack(wrap(value)), { code: 'TOO_LARGE', message: /nested/ });
  }
});

test('a value past the limit on bytes or items is refused', () => {
  const largest = new Uint8Array(MAX_VALUE_BYTES - 1);
  assert.equal(pack(largest).length, MAX_VALUE_BYTES);
  const repeated = new Array(10_000).fill('x'.repeat(2 ** 20));
  for (const value of [
    new Uint8Array(MAX_VALUE_BYTES),
    [largest],
    'x'.repeat(MAX_VALUE_BYTES + 1),
    repeated,
  ]) {
    assert.throws(() => pack(value), { code: 'TOO_LARGE', message: /MiB/ });
  }
  for (const value of [new Array(2 ** 32 - 1), { a: new Array(MAX_VALUE_ITEMS) }]) {
    assert.throws(() => pack(value), { code: 'TOO_LARGE', message: /elements/ });
  }
});

test('offsets past 2^31 work', () => {
  const pages = 2 ** 16;
  const { buffer } = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  const heap = new Bytes(buffer, 0, buffer.byteLength);
  const leaves = [1.5, 'a', '€', 'a'.repeat(999), '€'.repeat(999), new Int32Array(999).fill(7)];
  for (const value of [...leaves, leaves, { id: 1 }, new Array(9999).fill(1)]) {
    const packed = pack(value);
    for (const offset of [2 ** 31 - 2, 2 ** 32 - packed.length]) {
      writePacked(packed, heap, offset);
      assert.deepStrictEqual(unpack(heap, offset, offset + packed.length), value);
    }
  }
});
