// A GPU heap on the arrays of a threads' heap: what makes a batch run again, and what threads see of it.

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { beforeEach, describe, test } from 'node:test';
import { Worker } from 'node:worker_threads';
import { Heap } from 'weft-stm';
import { GpuHeap, TransactionsFailedError } from 'weft-stm/gpu';
import { assertCode } from '../support/heaps.js';
import { device, newDevice } from './support/device.js';
import { assertRejects, bufferOf, column, INCREMENT, LOOK } from './support/heaps.js';

const CELLS = 100;
const MAX_RUNS = 3;
const VERBS = ['get', 'set', 'add', 'abort', 'follow', 'addFloat', 'getFloat', 'count'];
/** One definition for many cases, since compiling takes most of a test's time. */
const STEP = {
  args: { verb: 'u32', at: 'u32', value: 'i32' },
  returns: 'i32',
  inputs: { scale: Float32Array.of(0.5) },
  body: `
    switch (args.verb) {
      case 0u: { return cells_get(args.at); }
      case 1u: { cells_set(args.at, args.value); }
      case 2u: { cells_add(args.at, args.value); }
      case 3u: { let seen = cells_get(args.at); cells_set(args.at, args.value); tx_abort(); return seen; }
      case 4u: { return cells_get(u32(cells_get(args.at))); }
      case 5u: { weights_add(args.at, f32(args.value) * scale_get(0u)); }
      case 6u: { return bitcast<i32>(weights_get(args.at)); }
      default: { counts_add(args.at, bitcast<u32>(args.value)); }
    }
    return 0;`,
};
const columnsOf = (...steps) => ({
  verb: Uint32Array.from(steps, ([verb]) => VERBS.indexOf(verb)),
  at: Uint32Array.from(steps, ([, at]) => at),
  value: Int32Array.from(steps, ([, , value = 0]) => value),
});

const heap = Heap.create();
const cells = heap.array('cells', 'i32', CELLS);
const counts = heap.array('counts', 'u32', 2);
const weights = heap.array('weights', 'f32', 4);
const arrays = { cells, counts, weights, nothing: heap.array('nothing', 'u32', 0) };
const gpu = await GpuHeap.create(device, { arrays, maxRuns: MAX_RUNS });
const [step, look] = await Promise.all([gpu.define(STEP), gpu.define(LOOK)]);
const run = (...steps) => step.run(columnsOf(...steps));
/** A write that gives a run something to commit. */
const WRITE = ['set', CELLS - 1, 1];

/** A run takes its snapshot at the call, so `change` comes between that and the commit. */
async function racing(running, change) {
  change();
  const { results, stats } = await running;
  return { results: [...results], runs: stats.runs };
}

/** Makes `change` whenever work goes to the GPU, and so at least once in every run. */
async function underFire(change, work) {
  const { queue } = device;
  const { submit } = queue;
  queue.submit = (commands) => (change(), submit.call(queue, commands));
  try {
    return await work();
  } finally {
    queue.submit = submit;
  }
}

beforeEach(() => Object.values(arrays).forEach((array) => array.fill(0)));

describe('a run', () => {
  test("starts from the threads' values, and commits as one transaction", async () => {
    cells.write([10, -20, 30]);
    weights.set(1, 0.25);
    const commits = heap.stats().commits;
    const { results, stats } = await run(['get', 1], ['set', 0, -7], ['add', 2, 5], ['addFloat', 1, 3]);
    assert.equal(heap.stats().commits, commits + 1);
    assert.deepEqual([results[0], stats.runs], [-20, 1]);
    assert.deepEqual([...cells.slice(0, 4), weights.get(1)], [-7, -20, 35, 0, 1.75]);
  });

  test('keeps changes to the words that it never touched, and does not run again for them', async () => {
    const untouched = [0, 14, 17, 30, 33, 62, 65, 98];
    const touched = [15, 16, 31, 32, 63, 64, 99];
    const { stats } = await underFire(
      () => untouched.forEach((at) => cells.add(at, 1)),
      () => run(...touched.map((at) => ['set', at, -at])),
    );
    assert.equal(stats.runs, 1);
    assert.ok(cells.get(0) > 1);
    const expected = (at) => (touched.includes(at) ? -at : untouched.includes(at) ? cells.get(0) : 0);
    assert.deepEqual(
      cells.slice(),
      Int32Array.from({ length: CELLS }, (_, at) => expected(at)),
    );
  });

  for (const [what, steps, result, left] of [
    ['only read', ['get', 47], 9, 9],
    ['set to the value that it had', ['set', 47, 0], 0, 0],
    ['set without reading', ['set', 47, 5], 0, 5],
    ['read in a transaction that aborted', ['abort', 47, 5], 9, 9],
  ]) {
    test(`runs again if a thread changes a word that it ${what}`, async () => {
      const outcome = await racing(run(steps, WRITE), () => cells.set(47, 9));
      assert.deepEqual(outcome, { results: [result, 0], runs: 2 });
      assert.equal(cells.get(47), left);
    });
  }

  test('runs again for the reads of a read-only batch beside it, and adds up the work', async () => {
    const running = gpu.run([step.batch(columnsOf(['add', 0, 1])), look.batch({ cell: Uint32Array.of(5) })]);
    cells.set(5, 9);
    const { results, order, stats } = await running;
    assert.deepEqual([results[1][0], cells.get(0), order.length], [9, 1, 2]);
    assert.deepEqual([stats.runs, stats.attempts, stats.readbacks], [2, 4, 2]);
  });

  test('that writes nothing takes effect at its snapshot', async () => {
    const looked = await racing(look.run({ cell: Uint32Array.of(5) }), () => cells.set(5, 9));
    assert.deepEqual(looked, { results: [0], runs: 1 });
  });

  test('runs again even if its only write was in a transaction that aborted', async () => {
    assert.deepEqual(await racing(run(['abort', 5, 1]), () => cells.set(5, 9)), { results: [9], runs: 2 });
    assert.equal(cells.get(5), 9);
  });

  test('does not mind a word that has changed and changed back, or one that an earlier run used', async () => {
    await run(['get', 8], WRITE);
    const change = () => [cells.set(3, 1), cells.set(3, 0), cells.set(8, 1)];
    assert.deepEqual(await racing(run(['get', 3], WRITE), change), { results: [0, 0], runs: 1 });
  });

  test('wakes a block that waits for one of its words', async () => {
    const other = Heap.attach(heap.handle);
    const theirs = other.array('cells', 'i32', CELLS);
    const woken = other.atomicAsync(() => theirs.get(4) || other.retry());
    await run(['set', 4, 6]);
    assert.equal(await woken, 6);
    other.close();
  });

  test('keeps the arguments that it had at the call, on the host or in a buffer', async () => {
    const columns = columnsOf(['set', 0, 5]);
    const at = bufferOf(columns.at);
    const running = step.run({ ...columns, at });
    columns.value[0] = 6;
    device.queue.writeBuffer(at, 0, Uint32Array.of(1));
    assert.equal((await racing(running, () => cells.set(0, 9))).runs, 2);
    assert.deepEqual([...cells.slice(0, 2)], [5, 0]);
  });

  test('rejects with nothing applied after maxRuns, and leaves no trace in the next', async () => {
    const steps = [['get', 7], ['add', 0, 1], ['addFloat', 0, 2], WRITE];
    const running = underFire(
      () => cells.add(7, 1),
      () => run(...steps),
    );
    await assertRejects('CONFLICT', running, /ran 3 times, and nothing was applied.*cells\[7\]/);
    assert.deepEqual([cells.sum() - cells.get(7), weights.sum()], [0, 0]);
    await run(...steps);
    assert.deepEqual([cells.get(0), weights.get(0)], [1, 1]);
  });

  test('of no transactions changes nothing', async () => {
    assert.deepEqual((await gpu.run([])).results, []);
    assert.deepEqual((await run()).results, new Int32Array());
  });
});

describe('numbers', () => {
  test("integer adds commute with the threads' changes, and wrap as they do in a body", async () => {
    const running = run(['add', 0, 5], ['add', 0, -2], ['add', 1, 1], ['count', 0, -1], ['count', 1, 2]);
    const change = () => [cells.write([100, 2 ** 31 - 1]), counts.write([2 ** 32 - 1, 2 ** 32 - 1])];
    assert.equal((await racing(running, change)).runs, 1);
    assert.deepEqual([...cells.slice(0, 2), ...counts.slice()], [103, -(2 ** 31), 2 ** 32 - 2, 1]);
  });

  test('an add does not commute once the word is read, or is a float', async () => {
    assert.equal((await racing(run(['add', 0, 5], ['get', 0]), () => cells.set(0, 100))).runs, 2);
    assert.equal((await racing(run(['addFloat', 0, 1]), () => weights.set(0, 2))).runs, 2);
    assert.deepEqual([cells.get(0), weights.get(0)], [105, 2.5]);
  });

  test('a NaN that stays is no change, and a zero that changes its sign is one', async () => {
    weights.write([NaN, 0, -Infinity, 1e-45]);
    assert.equal((await run(['getFloat', 0], ['getFloat', 3], ['addFloat', 2, 1])).stats.runs, 1);
    const outcome = await racing(run(['getFloat', 1], WRITE), () => weights.set(1, -0));
    assert.deepEqual(outcome, { results: [-(2 ** 31), 0], runs: 2 });
    assert.deepEqual([...weights.slice()], [NaN, -0, -Infinity, Math.fround(1e-45)]);
  });
});

describe('a failed transaction', () => {
  test('is discarded alone', async () => {
    const error = await assertRejects('TRANSACTIONS_FAILED', run(['set', CELLS, 1], ['set', 0, 4]));
    assert.ok(error instanceof TransactionsFailedError);
    assert.deepEqual([error.failures, cells.sum()], [[{ index: 0, cause: 'index' }], 4]);
  });

  test('succeeds if a thread mends what made it fail', async () => {
    cells.write([CELLS, 42]);
    const outcome = await racing(run(['follow', 0], WRITE), () => cells.set(0, 1));
    assert.deepEqual(outcome, { results: [42, 0], runs: 2 });
  });
});

describe('the other calls', () => {
  test('keep their order when they overlap, through a run that runs again', async () => {
    const calls = [
      run(['set', 0, 1]),
      gpu.read('cells'),
      gpu.write('cells', [10]),
      run(['add', 0, 5]),
      gpu.read('cells'),
    ];
    cells.set(0, 9);
    const [first, early, , , late] = await Promise.all(calls);
    assert.deepEqual([first.stats.runs, early[0], late[0], cells.get(0)], [2, 1, 15, 15]);
  });

  test("a snapshot freezes the threads' values", async () => {
    cells.set(2, 7);
    const view = gpu.openSnapshot();
    cells.set(2, 8);
    await run(['add', 2, 1]);
    const { results } = await view.run([look.batch({ cell: Uint32Array.of(2) })]);
    assert.deepEqual([results[0][0], (await view.read('cells'))[2], cells.get(2)], [7, 7, 9]);
    view.close();
  });

  test("a snapshot outlives the threads' heap, and one of a dropped array fails when it is used", async () => {
    const brief = Heap.create();
    const mirror = await GpuHeap.create(device, { arrays: { cells: brief.array('cells', 'i32', 1) } });
    const peek = await mirror.define(LOOK);
    const first = { cell: Uint32Array.of(0) };
    await mirror.write('cells', [7]);
    const early = mirror.openSnapshot();
    brief.drop('cells');
    const late = mirror.openSnapshot();
    brief.close();

    const { results } = await early.run([peek.batch(first)]);
    assert.deepEqual([results[0][0], (await early.read('cells'))[0]], [7, 7]);
    await assertRejects('DROPPED', late.run([peek.batch(first)]));
    await assertRejects('DROPPED', late.read('cells'));
    await assertRejects('CLOSED', peek.run(first));
    mirror.destroy();
  });

  test('are refused where they would bypass the threads, or be part of a body', async () => {
    assertCode('BAD_ARGUMENT', () => gpu.binding('cells'));
    assertCode('BAD_ARGUMENT', () => step.encode(device.createCommandEncoder(), columnsOf(WRITE)));
    assertCode('IN_TRANSACTION', () => heap.atomic(() => gpu.openSnapshot()));
    const calls = heap.atomic(() => [run(WRITE), gpu.read('cells'), gpu.write('cells', [1])]);
    await Promise.all(calls.map((call) => assertRejects('IN_TRANSACTION', call)));
    assert.equal(cells.sum(), 0);
  });

  test('create says what is wrong with the arrays', async () => {
    const refused = (code, options, message) => assertRejects(code, GpuHeap.create(device, options), message);
    const beside = (other) => ({ arrays: { cells, other } });
    await refused('BAD_VALUE', beside(heap.array('doubles', 'f64', 1)), /arrays\.other .* not one of 'f64'/);
    await refused('BAD_VALUE', beside(heap.map('names')), /another kind of container/);
    await refused('BAD_VALUE', beside(new Int32Array(1)), /must share all/);
    await refused('BAD_ARGUMENT', beside(Heap.create().array('other', 'i32', 1)), /another Heap/);
    await refused('BAD_ARGUMENT', beside(heap.array('cells', 'i32', CELLS)), /both the array "cells"/);
    await refused('BAD_ARGUMENT', { arrays, maxRuns: 0 }, /maxRuns must be a whole number/);
    await refused('BAD_ARGUMENT', { arrays: { own: new Int32Array(1) }, maxRuns: 2 }, /runs once/);
  });
});

test('nothing is applied if the heap is full, an array is dropped, or the device is lost', async () => {
  const LENGTH = 20_000;
  const doomed = await newDevice();
  const small = Heap.create({ maxBytes: 2 ** 20 });
  const open = (name, length = 1) => small.array(name, 'i32', length);
  const [kept, dropped] = [open('kept', LENGTH), open('dropped')];
  const mirror = await GpuHeap.create(doomed, { arrays: { kept, dropped }, engine: 'serial' });
  const [both, one] = await Promise.all(
    ['kept_set(0u, 1); dropped_set(0u, 1);', 'kept_add(args.at, 1);'].map((body) =>
      mirror.define({ args: { at: 'u32' }, body }),
    ),
  );
  const first = { at: Uint32Array.of(0) };

  await assertRejects('HEAP_FULL', one.run({ at: column(LENGTH, (at) => at) }));
  const running = both.run(first);
  small.drop('dropped');
  open('dropped');
  await assertRejects('DROPPED', running);
  await assertRejects('DROPPED', both.run(first));
  assert.deepEqual([kept.sum(), open('dropped').sum()], [0, 0]);

  await one.run(first);
  const lost = one.run(first);
  doomed.destroy();
  await assertRejects('DEVICE_LOST', lost);
  assert.equal(kept.sum(), 1);
});

for (const engine of ['csmv', 'pr-stm', 'gpu-stm', 'local', 'delegate']) {
  test(`on '${engine}', contended increments and adds that run again count once`, async () => {
    const mirror = await GpuHeap.create(device, { arrays: { cells, counts }, engine });
    const increment = await mirror.define({
      ...INCREMENT,
      body: `counts_add(args.cell % 2u, 1u); ${INCREMENT.body}`,
    });
    const run = () => increment.run({ cell: column(200, (at) => at % 50) });
    const { runs } = await racing(run(), () => cells.set(49, 10));
    assert.deepEqual([runs, cells.get(0), cells.get(49), cells.sum()], [2, 4, 14, 210]);
    assert.deepEqual([...counts.slice()], [100, 100]);

    // Some engines read a word to add to it. That is still no reason to run again.
    const again = await racing(run(), () => [counts.set(0, 1000), cells.set(50, 7)]);
    assert.deepEqual([again.runs, cells.sum(), ...counts.slice()], [1, 417, 1100, 200]);
    mirror.destroy();
  });
}

test('workers that audit and move money see no half of a batch, and lose nothing', async (t) => {
  const [ACCOUNTS, OWN_ACCOUNTS, FUNDS, TRANSFERS, BATCHES] = [600, 20, 50, 400, 18];
  const bank = Heap.create();
  const balance = bank.array('balance', 'i32', ACCOUNTS);
  const batches = bank.array('batches', 'u32', 2);
  const moves = bank.array('moves', 'u32', 1);
  const stop = bank.ref('stop', false);
  balance.fill(FUNDS);
  const mirror = await GpuHeap.create(device, { arrays: { balance, batches, moves }, maxRuns: 1 });
  const transfer = await mirror.define({
    args: { src: 'u32', dst: 'u32', side: 'u32' },
    body: `
      batches_add(args.side, 1u);
      moves_add(0u, 1u);
      let half = balance_get(args.src) / 2;
      balance_add(args.src, -half);
      balance_add(args.dst, half);`,
  });
  const total = ACCOUNTS * FUNDS;
  const workerData = { handle: bank.handle, accounts: ACCOUNTS, ownAccounts: OWN_ACCOUNTS, total };
  const workers = [1, 2].map(() => new Worker(new URL('support/teller.js', import.meta.url), { workerData }));
  t.after(() => Promise.all(workers.map((worker) => worker.terminate())));
  await Promise.all(workers.map((worker) => once(worker, 'message')));
  const reports = Promise.all(workers.map(async (worker) => (await once(worker, 'message'))[0]));

  // Every batch pays into the workers' accounts. Only one that draws on them too may have to give way.
  let committed = 0;
  for (let batch = 0; batch < BATCHES; batch++) {
    const contends = batch % 3 === 0;
    const running = transfer.run({
      src: column(TRANSFERS, (at) => (at * 31 + batch) % (contends ? ACCOUNTS : ACCOUNTS - OWN_ACCOUNTS)),
      dst: column(TRANSFERS, (at) => (at * 17 + batch * 5) % ACCOUNTS),
      side: column(TRANSFERS, (at) => at % 2),
    });
    await running.then(
      () => committed++,
      (error) => assert.ok(contends && error.code === 'CONFLICT', error),
    );
  }
  stop.set(true);
  const [first, second] = await reports;
  assert.deepEqual([...first.torn, ...second.torn], []);
  assert.ok(first.states + second.states > 4, 'the workers looked while the batches ran');
  assert.deepEqual([balance.sum(), moves.get(0)], [total, committed * TRANSFERS + first.made + second.made]);
  mirror.destroy();
});
