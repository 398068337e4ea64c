import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runKernel } from '../../../dist/lab/kernels/kernel.js';
import { AtomicLocks } from '../../../dist/lab/kernels/tiny-lock/atomic-locks.js';
import { chain, serialChain } from '../../../dist/lab/kernels/tiny-lock/chain.js';
import { tinyChannels } from '../../../dist/lab/kernels/tiny-lock/channels.js';
import { peekScratchpad } from '../../../dist/lab/kernels/tiny-lock/fermi.js';
import { Grid } from '../../../dist/lab/kernels/tiny-lock/grid.js';
import { lockBitOf, LockUnit } from '../../../dist/lab/kernels/tiny-lock/lock-unit.js';
import { mutex } from '../../../dist/lab/kernels/tiny-lock/mutex.js';
import { wavefront } from '../../../dist/lab/kernels/tiny-lock/wavefront.js';
import { Random } from '../../../dist/lab/random.js';
import { gpuWith, runOn } from '../machine/simt-support.js';

const SHAKEN = { jitter: 300, warpPolicy: 'random' };

function unitWith(threads, settings) {
  const gpu = gpuWith(threads, { patience: 2000, ...settings });
  return { gpu, unit: new LockUnit(gpu), word: gpu.allocateScratchpad(1025) };
}

function countersOf(kernel, variant, settings, seed) {
  const { problems, counters } = runKernel(kernel, variant, { settings, seed });
  assert.deepEqual(problems, [], `${kernel.id} ${variant}`);
  return counters;
}

test('bits 2 to 11 of a byte address choose its lock bit', () => {
  assert.deepEqual([0, 4, 4092, 4096].map(lockBitOf), [0, 1, 1023, 0]);
});

test('load-and-lock gives every lane the word and one the bit, which any lane may free by storing', () => {
  const { gpu, unit, word } = unitWith(2);
  const seen = [[], []];
  runOn(gpu, function* (lane) {
    yield lane.store(word, 5);
    seen[lane.id].push(yield* unit.tryLock(lane, word));
    yield* lane.when(lane.id === 1, function* () {
      yield unit.unlock(lane, word, 7);
    });
    seen[lane.id].push(yield* unit.tryLock(lane, word));
  });
  const attempts = (isTaken) => [5, 7].map((value) => ({ value, isTaken }));
  assert.deepEqual(seen, [attempts(true), attempts(false)]);
});

test('words 1,024 apart share a bit, their neighbours do not, and each core has its own', () => {
  const { gpu, unit, word } = unitWith(6, { blockThreads: 3 });
  const taken = [];
  runOn(gpu, function* (lane) {
    taken[lane.id] = (yield* unit.tryLock(lane, word + [0, 1023, 1024][lane.rank])).isTaken;
  });
  assert.deepEqual(taken, [true, true, false, true, true, false]);
});

test('a channel keeps its consumers waiting until it is filled, and then gives each the value', () => {
  const { gpu, unit, word } = unitWith(3, { warpSize: 1 });
  const channels = tinyChannels(unit);
  const received = [];
  runOn(gpu, function* (lane) {
    if (lane.id === 0) yield* channels.claim(lane, word);
    yield lane.barrier();
    if (lane.id === 0) {
      yield lane.work(500);
      return yield* channels.publish(lane, word, 42);
    }
    let attempt;
    do attempt = yield* channels.poll(lane, word);
    while (!attempt.isTaken);
    received.push(attempt.value);
  });
  assert.deepEqual(received, [42, 42]);
  assert.ok(unit.refusals > 2);
});

test('erratum: an unlock that stores 1, as Listing 3 does, leaves the spin lock held', () => {
  const stallAfterStoring = (value) => {
    const { gpu, unit, word } = unitWith(1);
    const locks = new AtomicLocks(unit);
    return runOn(gpu, function* (lane) {
      yield* locks.lock(lane, word);
      yield* unit.waitLock(lane, word);
      yield unit.unlock(lane, word, value);
      yield* locks.lock(lane, word);
    });
  };
  assert.equal(stallAfterStoring(0), null);
  assert.notEqual(stallAfterStoring(1), null);
});

test("Listing 10's serial answer", () => {
  const cells = serialChain(32);
  assert.deepEqual(
    cells.slice(512),
    Array.from({ length: 32 }, (_, lane) => 3840 + 16 * lane),
  );
  assert.deepEqual(
    [cells.length, cells.at(-1), cells.reduce((sum, cell) => sum + cell)],
    [544, 4336, 763_776],
  );
});

// Table 1, but for its rows with a lock for each warp, which are those of 32 warps.
for (const [variant, bytes, bits] of [
  ['atom-lock', 2048, 512],
  ['warp-barrier', 0, 0],
  ['shared-lock', 64, 16],
  ['tiny-lock', 0, 512],
  ['warp-vote', 64, 16],
]) {
  test(`chain ${variant} gives that answer with ${bytes} bytes and ${bits} lock bits, however it is scheduled`, () => {
    const { lockBytes, lockBits } = countersOf(chain, variant);
    assert.deepEqual([lockBytes, lockBits], [bytes, bits]);
    countersOf(chain, variant, { ...SHAKEN, warpSize: 4 });
  });
}

test('a lock that is freed inside its loop serves the lanes of one warp', () => {
  for (const variant of ['atom-lock', 'tiny-lock'])
    assert.ok(countersOf(mutex, variant, { warpSize: 8 }).lockRefusals > 0);
});

for (const [kernel, variant, message] of [
  [
    mutex,
    'atom-lock-simd',
    /^SIMD deadlock: lane 0 of warp 0 .* word 1 .* reconverge, while lane 1 of that warp/,
  ],
  [mutex, 'tiny-lock-simd', /^SIMD deadlock: lane 0 of warp 0 .* word 0 .* inside the loop/],
  [
    mutex,
    'self-alias',
    /^Alias deadlock: lane 0 of warp 0 .* word 0 and spins on word 1024, .* waits for itself/,
  ],
  [chain, 'barrier-alias', /^Alias deadlock: .* word 128 and waits at the barrier for warp 8, .* word 1152/],
]) {
  test(`${kernel.id} ${variant} deadlocks, and is told why`, () => {
    const { valid, stall } = runKernel(kernel, variant, { settings: { patience: 100_000 } });
    assert.deepEqual([valid, stall.kind], [false, 'deadlock']);
    assert.match(stall.message, message);
  });
}

test('a producer that a greedy scheduler starves is not called a deadlock, and the remedy works', () => {
  const settings = { aluCycles: 1, scratchpadCycles: 1, warpSchedulers: 1, warpSize: 1, patience: 5000 };
  assert.match(runKernel(chain, 'tiny-lock', { settings }).stall.message, /^Starvation: .*round-robin/);
  countersOf(chain, 'tiny-lock', { ...settings, warpPolicy: 'round-robin' });
});

test('the SIMD deadlock needs lockstep', () => {
  assert.ok(countersOf(mutex, 'tiny-lock-simd', { warpSize: 1 }).lockRefusals > 0);
});

test('two warps that take locks in opposite orders are not called a SIMD or alias deadlock', () => {
  const { gpu, unit, word } = unitWith(2, { warpSize: 1 });
  const stall = runOn(gpu, function* (lane) {
    yield* unit.waitLock(lane, word + lane.id);
    yield lane.barrier();
    yield* unit.waitLock(lane, word + 1 - lane.id);
  });
  assert.deepEqual([stall.kind, unit.explain(stall)], ['deadlock', undefined]);
});

test('a consumer that spins for a producer of its own warp is a SIMD deadlock', () => {
  const { gpu, unit, word } = unitWith(3);
  const stall = runOn(gpu, function* (lane) {
    yield* unit.tryLock(lane, word + lane.id + 1);
    yield unit.unlock(lane, word + lane.id + 1, yield* unit.waitLock(lane, word + lane.id));
  });
  assert.match(unit.explain(stall).message, /^SIMD deadlock: lane 0 .* while lane 1 /);
  assert.equal(peekScratchpad(gpu, word + 1), 0);
});

for (const variant of Object.keys(wavefront.variants)) {
  test(`wavefront ${variant} gives the serial grid, with tiles cut short and waiting for a core`, () => {
    for (const seed of [1, 2]) {
      const settings = { gridSide: 8, tileSide: 3, cores: 2, warpSize: 4, ...(seed === 2 && SHAKEN) };
      assert.equal(countersOf(wavefront, variant, settings, seed).launches, 5);
    }
  });
}

test("the paper's tile has 61 levels, and takes a lock bit for each cell and for its halo's edges", () => {
  assert.equal(new Grid(gpuWith(1), 31, new Random(1)).diagonals(1).length, 61);
  assert.equal(countersOf(wavefront, 'tiny-lock').lockBits, 31 * 31 + 2 * 31);
});

test('private channels take three bits for each cell, and so a smaller tile', () => {
  const { lockBits, launches } = countersOf(wavefront, 'tiny-lock-private', { gridSide: 19 });
  assert.deepEqual([lockBits, launches], [3 * 18 * 18, 3]);
});

test('a core holds one dataflow block at a time, but several data-parallel ones', () => {
  const blocksOf = (variant) =>
    countersOf(wavefront, variant, { gridSide: 6, tileSide: 2, cores: 1 }).blocksPerCore;
  assert.deepEqual(['tiny-lock', 'data-parallel'].map(blocksOf), [1, 3]);
});

test('a grid that was not computed is found out', () => {
  assert.match(new Grid(gpuWith(1), 2, new Random(1)).findMistake(), /^Cell \(1, 1\) is 0, and should be/);
});
