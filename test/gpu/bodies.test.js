// What a body can do, and what becomes of one that breaks a limit.

import assert from 'node:assert/strict';
import { beforeEach, describe, test } from 'node:test';
import { GpuHeap, TransactionsFailedError } from 'weft-stm/gpu';
import { ENGINE_DEFAULTS } from './support/configurations.js';
import { device } from './support/device.js';
import { assertRejects, column, contents } from './support/heaps.js';

const CELLS = 64;
const arrays = { cells: new Int32Array(CELLS), nothing: new Float32Array(0) };
const gpu = await GpuHeap.create(device, { arrays });
const cells = (length) => contents(gpu, 'cells', length);
const failuresOf = async (run) => (await assertRejects('TRANSACTIONS_FAILED', run)).failures;

beforeEach(() => gpu.write('cells', arrays.cells));

test('a body has arguments of each type, inputs as they were at define, and functions', async () => {
  const prices = Float32Array.of(0.5, 4);
  const defining = gpu.define({
    args: { item: 'u32', amount: 'i32', tip: 'f32' },
    returns: 'f32',
    inputs: { prices, offsets: Int32Array.of(-3) },
    // Weft's own shaders use these names too, and the built-ins that they hide.
    functions: /* wgsl */ `
      struct Lane { select: f32 }
      const STEP = 1000u;
      fn select(amount: i32) -> f32 { return f32(amount); }
      fn min(a: u32, b: u32) -> u32 { return a + b; }
      fn read(item: u32) -> Lane { return Lane(prices_get(item)); }
      fn finish(item: u32, amount: i32) { cells_add(item, amount + offsets_get(0)); }`,
    body: /* wgsl */ `
      finish(args.item, args.amount);
      let lengths = STEP * prices_length() + min(cells_length(), nothing_length());
      return read(args.item).select * select(args.amount) + args.tip + f32(lengths); // no line break follows`,
  });
  prices.fill(0);
  const columns = {
    tip: Float32Array.of(0.25, 0, 0),
    item: Uint32Array.of(0, 1, 2),
    amount: Int32Array.of(-2, 5, 1),
  };
  const { failures, outcome } = await assertRejects('TRANSACTIONS_FAILED', (await defining).run(columns));
  assert.deepEqual(outcome.results, Float32Array.of(2063.25, 2084, 0));
  assert.deepEqual(failures, [{ index: 2, cause: 'index' }], 'an input has bounds too');
  assert.deepEqual(await cells(3), [-5, 2, 0]);
});

test('a body needs no arguments and no result, and its private variables start afresh', async () => {
  const tick = await gpu.define({
    functions: 'var<private> calls: i32; var<private> steps = array<i32, 2>(1, 2);',
    body: 'calls++; steps[1] += calls; cells_set(0, cells_get(0) + steps[1]);',
  });
  const { results, order, stats } = await tick.run({}, { count: 300 });
  assert.deepEqual([results, order.length], [undefined, 300]);
  assert.ok(stats.serialized > 1, 'one invocation ran several');
  assert.deepEqual(await cells(1), [900]);
});

test('loops of every kind stop at a fault, though they would otherwise never end', async () => {
  const chase = await gpu.define({
    args: { form: 'u32' },
    returns: 'u32',
    functions: /* wgsl */ `
      struct Found { at: u32 }
      fn search() -> Found { var at = 0u; while (cells_get(at) == 0) { at += 40u; } return Found(at); }
      fn four() -> array<u32, 3 - -1> { loop { break; } return array<u32, 4>(); }
      fn spin() { for (;;) { if (cells_get(99) != 0) { break; } } }`,
    body: /* wgsl */ `
      switch (args.form) {
        case 0u: { return search().at; }
        case 1u: { while (cells_get(0) == 0) /* { */ { spin(); } }
        case 2u: { loop { continuing { loop { if (cells_get(99) != 0) { break; } } break if cells_get(0) != 0; } } }
        case 3u: { for (var at = 0u; cells_get(at % 64u) == 0; at++) {} }
        default: {}
      }
      return 7u;`,
  });
  const error = await assertRejects(
    'TRANSACTIONS_FAILED',
    chase.run({ form: Uint32Array.of(0, 1, 2, 3, 4) }),
  );
  assert.deepEqual(
    error.failures.map(({ cause }) => cause),
    ['index', 'index', 'index', 'maxReads'],
  );
  assert.deepEqual(error.outcome.results, Uint32Array.of(0, 0, 0, 0, 7));
});

describe('the limits', async () => {
  const SWEEP = {
    args: { reads: 'u32', writes: 'u32' },
    returns: 'i32',
    body: /* wgsl */ `
      var sum = 1;
      for (var turn = 0u; turn < 2u * args.reads; turn++) { sum += cells_get(20u + turn % args.reads); }
      for (var turn = 0u; turn < 2u * args.writes; turn++) { cells_set(turn % args.writes, i32(args.writes)); }
      return sum;`,
  };
  const rows = (...pairs) => ({
    reads: Uint32Array.from(pairs, ([reads]) => reads),
    writes: Uint32Array.from(pairs, ([, writes]) => writes),
  });
  const sweep = await gpu.define(SWEEP);

  test('are 32 words read and 16 written, however often each is used', async () => {
    const error = await assertRejects(
      'TRANSACTIONS_FAILED',
      sweep.run(rows([33, 1], [32, 16], [1, 17], [0, 0])),
      /^2 of 4 .*maxReads allows in 0; .*maxWrites allows in 2\. The other 2 committed/,
    );
    assert.ok(error instanceof TransactionsFailedError);
    assert.deepEqual(error.failures, [
      { index: 0, cause: 'maxReads' },
      { index: 2, cause: 'maxWrites' },
    ]);
    assert.deepEqual(error.outcome.results, Int32Array.of(0, 1, 0, 1));
    assert.deepEqual(error.outcome.order.toSorted(), Uint32Array.of(0, 1, 2, 3));
    assert.deepEqual(await cells(17), [...new Array(16).fill(16), 0]);
  });

  test('are reported for every transaction, counted across batches, in a message that stays short', async () => {
    const many = sweep.batch({ reads: new Uint32Array(500).fill(33), writes: new Uint32Array(500) });
    const run = gpu.run([sweep.batch(rows([1, 1])), many]);
    const { failures, outcome } = await assertRejects(
      'TRANSACTIONS_FAILED',
      run,
      /in 1, 2, .*, 10 and 490 more\./,
    );
    assert.deepEqual(
      Uint32Array.from(failures, ({ index }) => index),
      column(500, (index) => index + 1),
    );
    assert.deepEqual(outcome.results, [Int32Array.of(1), new Int32Array(500)]);
  });

  test('may be zero', async () => {
    const blind = await gpu.define({ ...SWEEP, maxReads: 0, maxWrites: 1 });
    assert.deepEqual(await failuresOf(blind.run(rows([0, 1], [1, 1]))), [{ index: 1, cause: 'maxReads' }]);
  });
});

for (const configuration of ENGINE_DEFAULTS) {
  test(`${configuration.engine}: a read-only body reads without limit, on the heap and in a snapshot`, async () => {
    const heap = await GpuHeap.create(device, {
      ...configuration,
      arrays: { cells: new Int32Array(3000).fill(2) },
    });
    const audit = await heap.define({
      returns: 'i32',
      readOnly: true,
      body: 'var sum = 0; for (var at = 0u; at < cells_length(); at++) { sum += cells_get(at); } return sum;',
    });
    const snapshot = heap.openSnapshot();
    await heap.write('cells', [7]);
    const batches = [audit.batch({}, { count: 2 })];
    const [now, then] = await Promise.all([heap.run(batches), snapshot.run(batches)]);
    assert.deepEqual([now.results, then.results], [[Int32Array.of(6005, 6005)], [Int32Array.of(6000, 6000)]]);
    assert.equal(now.stats.attempts, 2);
    heap.destroy();
  });
}

test('accesses made through functions, and from a loop in a caller, all find room in the log', async () => {
  const functions = /* wgsl */ `
    fn bump(cell: u32) { cells_set(cell, cells_get(cell) + 1); }
    fn pair(cell: u32) { bump(cell); bump(cell + 1u); }
    fn run_of(cells: u32) { for (var cell = 0u; cell < cells; cell++) { bump(cell); } }`;
  for (const body of ['pair(0u); pair(2u); bump(4u);', 'run_of(5u);']) {
    await (await gpu.define({ functions, body })).run({}, { count: 3 });
  }
  assert.deepEqual(await cells(6), [6, 6, 6, 6, 6, 0]);
});
