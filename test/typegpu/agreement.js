import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { Worker } from 'node:worker_threads';
import { Heap } from 'weft-stm';
import { GpuHeap, TransactionsFailedError } from 'weft-stm/gpu';
import { transaction } from 'weft-stm/typegpu';
import { device } from '../gpu/support/device.js';
import { Random } from '../random.js';
import { EDGES, EXTREMES, moduleOf } from './programs.js';
import { randomProgram } from './random-program.js';
import { built } from './support.js';

/** For a longer search, set SEED and PROGRAMS in the environment. */
const SEED = Number(process.env.SEED ?? 1);
const RANDOM_PROGRAMS = Number(process.env.PROGRAMS ?? 12);
const THREADS = 2;
const CELLS = 8;

function isAccepted(options) {
  try {
    transaction(options);
    return true;
  } catch (error) {
    if (error.code !== 'NOT_PORTABLE') throw error;
    return false;
  }
}

/** Every pair of extremes for the written programs, and a sample with some random words for the others. */
function rowsFor(kind, random) {
  const word = () => (random.chance(0.7) ? random.pick(EXTREMES) : random.below(2 ** 32));
  const words =
    kind < EDGES.length
      ? EXTREMES.flatMap((x) => EXTREMES.map((y) => [x, y, x, y]))
      : Array.from({ length: 40 }, () => [word(), word(), word(), word()]);
  return words.map(([a, b, u, v]) => ({ kind, a: a | 0, b: b | 0, u: u >>> 0, v: v >>> 0 }));
}

test("worker threads that follow the GPU's order get its results, its failures and its memory", async (t) => {
  t.mock.method(console, 'warn', () => {});
  const random = new Random(SEED);
  const programs = [...EDGES, ...Array.from({ length: RANDOM_PROGRAMS }, () => randomProgram(random))];
  const url = await built('programs', moduleOf(programs));
  const { options, bodyOf, combined } = await import(url);
  const accepted = programs.map((_, kind) => isAccepted({ ...options, body: bodyOf(kind) }));
  const wanted = Object.fromEntries(accepted.map((verdict, kind) => [`p${kind}`, verdict]));
  assert.deepEqual(
    EDGES.filter((_, kind) => !accepted[kind]),
    [],
  );
  const kinds = [...programs.keys()].filter((kind) => accepted[kind]);
  assert.ok(kinds.length >= EDGES.length + 4 && kinds.length < programs.length, `${kinds.length} accepted`);
  t.diagnostic(`${kinds.length - EDGES.length} of ${RANDOM_PROGRAMS} random programs were accepted`);

  const rows = kinds.flatMap((kind) => rowsFor(kind, random));
  const arrays = {
    signed: new Int32Array(CELLS).fill(2 ** 31 - 1),
    unsigned: new Uint32Array(CELLS).fill(-1),
  };
  const gpu = await GpuHeap.create(device, { arrays, workgroupSize: 32 });
  const definition = combined(wanted);
  const columns = Object.entries(definition.args).map(([name, type]) => [
    name,
    (type === 'i32' ? Int32Array : Uint32Array).from(rows, (row) => row[name]),
  ]);
  const error = await (
    await gpu.define({ ...definition, maxReads: 2 * CELLS, maxWrites: 2 * CELLS })
  )
    .run(Object.fromEntries(columns))
    .catch((error) => error);
  assert.ok(error instanceof TransactionsFailedError, 'one program reads past the end');
  const { results, order } = error.outcome;
  const onGpu = [...results];
  for (const { index, cause } of error.failures) onGpu[index] = cause;

  const heap = Heap.create();
  const cells = {
    signed: heap.array('signed', 'i32', CELLS),
    unsigned: heap.array('unsigned', 'u32', CELLS),
  };
  for (const name in arrays) cells[name].write(arrays[name]);
  const job = {
    handle: heap.handle,
    url,
    wanted,
    lengths: { signed: CELLS, unsigned: CELLS },
    rows,
    order,
    stride: THREADS,
  };
  const workers = Array.from(
    { length: THREADS },
    (_, first) => new Worker(new URL('follower.js', import.meta.url), { workerData: { ...job, first } }),
  );
  t.after(() => Promise.all(workers.map((worker) => worker.terminate())));
  const outcomes = (await Promise.all(workers.map((worker) => once(worker, 'message')))).flat(2);

  assert.equal(outcomes.length, rows.length);
  for (const [index, outcome] of outcomes) {
    const row = rows[index];
    if (outcome !== onGpu[index]) {
      assert.fail(
        `${programs[row.kind]} on ${JSON.stringify(row)}: ${outcome}, but ${onGpu[index]} on the GPU`,
      );
    }
  }
  for (const name in arrays) assert.deepEqual(cells[name].slice(), await gpu.read(name));
});

test('a GPU heap whose array has another type is refused', async () => {
  const source = `const cells = array('cells', 'i32');
    export const raise = transaction({ body: () => { 'use gpu'; cells.add(0, 1); } });`;
  const { raise } = await import(await built('mistyped', source));
  const gpu = await GpuHeap.create(device, { arrays: { cells: new Uint32Array(1) } });
  await assert.rejects(gpu.define(raise), { code: 'BAD_WGSL', message: /needs an array cells of i32/ });
});
