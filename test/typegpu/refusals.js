import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Heap } from 'weft-stm';
import { abort, array, transaction } from 'weft-stm/typegpu';
import { built } from './support.js';

/** A body, and what its refusal must say. `a` and `b` are i32, `u` and `v` are u32. */
const REFUSED = [
  ['return d.i32(a / b);', 'Write div(a, b)'],
  ['let x = a; x /= 2; return x;', 'Write div(a, b)'],
  ['return div(a, 0);', 'always 0'],
  ['return a % b;', 'Write rem(a, b)'],
  ['return (a + b) % 3;', 'Write d.i32(a + b)'],
  ['return div(a + b, 2);', 'Write d.i32(a + b)'],
  ['return a * b;', 'Write Math.imul(a, b)'],
  ['return a ** 2;', 'The operator **'],
  ['return a + b > 0 ? 1 : 0;', 'In the body, at `(a + b) > 0`: a + b can leave the range of i32'],
  ['const x = u - v; return x > 0 ? 1 : 0;', 'Write d.u32(x)'],
  ['return (u | v) === u ? 1 : 0;', 'Write d.u32(u | v)'],
  ['return Math.abs(a) < 0 ? 1 : 0;', 'Write d.i32(Math.abs(a))'],
  ['return Math.max(-a, b);', 'Write d.i32(-a)'],
  ['return a < u ? 1 : 0;', 'u has the type u32, and the GPU would take it as i32'],
  ['return d.i32(u >> 1);', 'Write >>>'],
  ['return a >>> 1;', 'Use >> instead'],
  ['return a << 32;', 'only from 0 to 31'],
  ['return 1 << u;', 'Wrap the first in d.i32 or d.u32'],
  ['return d.i32(-u);', 'Write 0 - u'],
  ['return a & 0xffffffff;', '4294967295 is used as i32'],
  ['const x = 4000000000; return x;', 'Write d.i32(4000000000)'],
  ['return d.i32(a * 0.5);', 'rounds floats'],
  ['return d.i32(d.f32(a));', 'd.f32 is not known to agree'],
  ['return std.clamp(a, 0, 1);', 'std.clamp is not known to agree'],
  ['return shell(a);', 'shell is not known to agree'],
  ['return Math.max(a, b, 0);', 'takes 2 arguments'],
  ['return plain(a);', "not marked with the 'use gpu' directive"],
  ['return next(a);', 'In next, at `return n + 1;`'],
  ['return same(a - b);', 'Write d.i32(a - b)'],
  ['let x = a + b; return x;', 'Write d.i32(a + b)'],
  ['let x = a; x += b; return x;', 'Write x = d.i32(x + b)'],
  ['let x = a; x++; return x;', 'Write x = d.i32(x + 1)'],
  ['let x = a; x = u; return x;', 'u has the type u32'],
  ['let x = a; return (x = b);', 'Make it a statement'],
  ['for (let i = 0; i <= a; i++) cells.add(0, 1); return 0;', 'Write i = d.i32(i + 1)'],
  ['for (let i = u; i >= 0; i--) cells.add(0, 1); return 0;', 'Write i = d.u32(i - 1)'],
  ['for (let i = 0; i < a; i++) i = b; return 0;', 'the counter of a for loop'],
  ['if (a) return 1; return 0;', 'as in a !== 0'],
  ['return a + (a < b);', 'Convert a boolean'],
  ['const pair = [a, b]; return pair[u];', 'Keep tables in arrays'],
  ['return table[0];', 'Keep tables in arrays'],
  ['return variable.$;', 'From outside, a body may use only'],
  ['const other = cells; return other.get(0);', 'From outside, a body may use only'],
  ['return a < b ? cells.get(u) : 0;', 'if/else'],
  ['return a < b ? div(same(a), 2) : 0;', 'if/else'],
  ['cells.set(0); return 0;', 'takes 2 arguments'],
  ['return orMinusOne(u) > 9 ? 1 : 0;', 'at `orMinusOne(u)`: -1 can leave the range of u32'],
  ['return huge() > 9 ? 1 : 0;', 'Write d.i32(4000000000)'],
  ['giveUp(); return 0;', 'abort() has no result'],
  ['if (a < b) return; return 0;', 'gives no result'],
  ['a < b && same(a) > 0; return 0;', 'write an if'],
  ['d.i32(a); return 0;', 'only a value'],
  ['return withDefault(a);', 'no default'],
  ['return nested(a);', 'nesting'],
  ['return d.i32(1n);', 'no bigint'],
  ['{ const a = a + 1; return a; }', 'a is used before its declaration'],
  ['const first = cells.get(0); const cells = 1; return first;', 'cells is used before its declaration'],
  ['return Math.min(d.i32(0) + d.u32(4294967295) - 4294967290, 3);', 'd.u32(4294967295) has the type u32'],
  ['return div(a, d.i32(false));', 'always 0'],
];

const made = await import(
  await built(
    'refused',
    `
const cells = array('cells', 'i32');
const table = [1, 2];
const variable = tgpu.privateVar(d.i32);
const plain = (n) => n;
const same = (n) => { 'use gpu'; return n; };
const next = (n) => { 'use gpu'; return n + 1; };
const orMinusOne = (n) => { 'use gpu'; if (n > 3) return -1; return n; };
const huge = () => { 'use gpu'; return 4000000000; };
const giveUp = () => { 'use gpu'; return abort(); };
export const withDefault = ({ fee = 2 }) => { 'use gpu'; return fee; };
const nested = ({ a: { fee } }) => { 'use gpu'; return fee; };
const shell = tgpu.fn([d.i32], d.i32)(same);
export const bodies = [${REFUSED.map(([code]) => `({ a, b, u, v }) => { 'use gpu'; ${code} }`).join(',\n')}];

let fee = 1;
export const raiseFee = () => fee++;
export const charge = transaction({ body: () => { 'use gpu'; cells.add(0, -fee); } });
let measured = cells;
export const measureAnother = () => (measured = array('others', 'i32'));
export const measure = transaction({ returns: 'u32', body: () => { 'use gpu'; return measured.length; } });
export const tryOut = transaction({
  returns: 'i32',
  body: () => { 'use gpu'; cells.add(0, 1); const seen = cells.get(0); abort(); return seen; },
});
export const store = transaction({
  args: { index: 'u32', value: 'i32' },
  returns: 'i32',
  body: ({ index, value }) => {
    'use gpu';
    cells.set(0, value);
    cells.set(index, value);
    if (value !== 0) return value;
  },
});`,
  )
);

test('whatever might differ is refused, with the place and the remedy', (t) => {
  t.mock.method(console, 'warn', () => {});
  const args = { a: 'i32', b: 'i32', u: 'u32', v: 'u32' };
  const wrong = REFUSED.flatMap(([code, expected], index) => {
    try {
      transaction({ args, returns: 'i32', body: made.bodies[index] });
      return [`${code} was accepted`];
    } catch (error) {
      return error.code === 'NOT_PORTABLE' && error.message.includes(expected)
        ? []
        : [`${code} ${error.message}`];
    }
  });
  assert.deepEqual(wrong, []);
});

test('a parameter with a default is not taken for the outer variable of its name', () => {
  const options = { args: { fee: 'i32' }, returns: 'i32', body: made.withDefault };
  assert.throws(() => transaction(options), { code: 'NOT_PORTABLE', message: /no default/ });
});

test('a file that was built without the plugin is told so', () => {
  const body = () => {
    'use gpu';
  };
  assert.throws(() => transaction({ body }), { code: 'NOT_PORTABLE', message: /unplugin-typegpu/ });
});

test('bad declarations are refused', () => {
  const [body] = made.bodies;
  assert.throws(() => array('prices', 'f32'), { code: 'BAD_ARGUMENT', message: /cents/ });
  assert.throws(() => array('a b', 'i32'), { code: 'BAD_ARGUMENT' });
  assert.throws(() => array(undefined, 'i32'), { code: 'BAD_ARGUMENT' });
  assert.throws(() => transaction({ args: { x: 'f32' }, body }), { code: 'BAD_ARGUMENT' });
  assert.throws(() => transaction({ returns: 'f32', body }), { code: 'BAD_ARGUMENT' });
  assert.throws(() => transaction({ body, readonly: true }), { code: 'BAD_ARGUMENT' });
  assert.throws(() => transaction({ body: 'return 1;' }), { code: 'BAD_ARGUMENT' });
  assert.throws(() => transaction({ body: async () => {} }), { code: 'ASYNC_BODY' });
  assert.throws(() => transaction({ args: { from: 'u32' }, body }), {
    code: 'NOT_PORTABLE',
    message: /'from'/,
  });
});

test('misuse on threads throws and writes nothing', () => {
  const heap = Heap.create();
  assert.throws(() => made.store.bind({}, { cells: 2 }), { code: 'BAD_ARGUMENT' });
  assert.throws(() => made.store.bind(heap), { code: 'BAD_ARGUMENT', message: /length of cells/ });
  assert.throws(() => made.store.bind(heap, { cells: 0 }), { code: 'BAD_ARGUMENT' });
  const store = made.store.bind(heap, { cells: 2 });
  assert.throws(() => made.store.bind(heap, { cells: 3 }), { code: 'NAME_TAKEN' });
  for (const index of [-1, 0.5, 2 ** 32, '1', undefined]) {
    assert.throws(() => store({ index, value: 5 }), { code: 'BAD_VALUE', message: /argument index/ });
  }
  assert.equal(store({ index: 1, value: 7 }), 7);
  assert.throws(() => store({ index: 2, value: 5 }), { code: 'BAD_INDEX' });
  assert.throws(() => store({ index: 1, value: 0 }), { code: 'BAD_VALUE', message: /without a result/ });
  assert.deepEqual(heap.array('cells', 'i32', 2).slice(), Int32Array.of(7, 7));
  assert.throws(() => array('cells', 'i32').get(0), { code: 'NO_TRANSACTION' });
  assert.throws(abort, { code: 'NO_TRANSACTION' });
});

test("abort keeps the result and the enclosing block's writes, and a throw from that block undoes the body's", () => {
  const heap = Heap.create();
  const cells = heap.array('cells', 'i32', 2);
  const [tryOut, store] = [made.tryOut, made.store].map((each) => each.bind(heap, { cells: 2 }));
  const seen = heap.atomic(() => {
    cells.set(0, 4);
    return tryOut({});
  });
  assert.equal(seen, 5);
  assert.throws(() => heap.atomic(() => assert.fail(`stored ${store({ index: 1, value: 9 })}`)), /stored 9/);
  assert.deepEqual(cells.slice(), Int32Array.of(4, 0));
});

test('an outer variable that changes is noticed', () => {
  const heap = Heap.create();
  const charge = made.charge.bind(heap, { cells: 1 });
  charge();
  made.raiseFee();
  assert.throws(charge, { code: 'NOT_PORTABLE', message: /^fee has changed/ });
  assert.equal(heap.array('cells', 'i32', 1).get(0), -1);
  const measure = made.measure.bind(heap, { cells: 1 });
  assert.equal(measure(), 1);
  made.measureAnother();
  assert.throws(measure, { code: 'NOT_PORTABLE', message: /^measured.length has changed/ });
});
