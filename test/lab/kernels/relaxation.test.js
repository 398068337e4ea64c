import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runKernel } from '../../../dist/lab/kernels/kernel.js';
import { IncoherentL1 } from '../../../dist/lab/kernels/relaxation/incoherent-l1.js';
import { poisson } from '../../../dist/lab/kernels/relaxation/poisson.js';
import { Problem } from '../../../dist/lab/kernels/relaxation/problem.js';
import { blockThreadsOf, computingThreads } from '../../../dist/lab/kernels/relaxation/tile-program.js';
import { linksOf, place, splitPairs } from '../../../dist/lab/kernels/relaxation/tiling.js';
import { resolveSimtOptions, WORD_BYTES } from '../../../dist/lab/machine/simt/options.js';
import { Simt } from '../../../dist/lab/machine/simt/simt.js';
import { Random } from '../../../dist/lab/random.js';

const tiled = (tileWidth, tileHeight) => ({
  tileWidth,
  tileHeight,
  tilesAcross: 480 / tileWidth,
  tilesDown: 480 / tileHeight,
});
const [C1060, GTX580] = [tiled(32, 20), tiled(32, 60)];
const TINY = { tileWidth: 4, tileHeight: 4, tilesAcross: 2, tilesDown: 2, launchSteps: 8, greyError: 1 };

function run(variant, settings) {
  const result = runKernel(poisson, variant, { settings: { ...TINY, ...settings } });
  assert.deepEqual(result.problems, []);
  return result.counters;
}

test("the dissertation's tiles have its blocks, threads, halo and scratchpad", () => {
  const figures = (tiling) => [
    place(tiling, 'square', 30, new Random(1)).length,
    computingThreads(tiling),
    blockThreadsOf({ ...tiling, exchangeThreads: 32 }, 32),
    5 * new Problem(tiling.tileWidth, tiling.tileHeight, new Random(1)).cells.length * WORD_BYTES,
  ];
  assert.deepEqual(figures(C1060), [15 * 24, 320, 352, 12_800]);
  assert.deepEqual(figures(GTX580), [15 * 8, 960, 992, 38_400]);
  assert.equal(new Set(linksOf(C1060).map(({ halo }) => `${halo.x},${halo.y}`)).size, 104);
});

test("Table 2-1's tile of 30 × 20 has neither the 320 threads nor the halo of 104 that the text gives", () => {
  assert.deepEqual([computingThreads(tiled(30, 20)), linksOf(tiled(30, 20)).length], [300, 100]);
});

test('on the C1060, stripes split 5,280 pairs of neighbours and squares 2,400', () => {
  const split = (placement) => splitPairs(C1060, place(C1060, placement, 30, new Random(1)), 30);
  assert.deepEqual([split('stripe'), split('square')], [5280, 2400]);
  assert.ok(split('random') > 5280);
});

test('every placement gives each tile one block, though the groups do not divide the grid', () => {
  for (const placement of ['stripe', 'square', 'random']) {
    for (const resident of [1, 6, 7, 100]) {
      const tiles = place({ tilesAcross: 5, tilesDown: 7 }, placement, resident, new Random(1));
      assert.deepEqual(
        tiles.map(({ x, y }) => 5 * y + x).sort((a, b) => a - b),
        [...Array(35).keys()],
      );
    }
  }
});

test('the serial answer meets its equations, and the residual bounds the error of the plain paste', () => {
  const problem = new Problem(9, 6, new Random(1));
  const at = problem.solveSerially();
  // Away from the frame, the paste has the source's Laplacian.
  const laplacian = (of) => of(3, 3) + of(5, 3) + of(4, 2) + of(4, 4) - 4 * of(4, 3);
  assert.ok(Math.abs(laplacian(at) - laplacian(problem.pasted)) < 1e-5);
  assert.equal(at(-1, 2), problem.pasted(-1, 2));
  const error = problem.distance(problem.pasted, at);
  assert.ok(error > 10 && error <= problem.errorBound(problem.pasted));
});

for (const variant of Object.keys(poisson.variants)) {
  test(`${variant} reaches the serial answer, on a shaken schedule too`, () => {
    const { iterations, launches } = run(variant);
    assert.equal(iterations, launches * (variant === 'base' ? 1 : TINY.launchSteps));
    run(variant, {
      tileWidth: 3,
      tilesAcross: 3,
      cores: 2,
      exchangeSteps: 3,
      exchangeThreads: 5,
      warpSize: 4,
      jitter: 500,
      greyError: 16,
    });
  });
}

test('each exchange carries news in its own directions, and only between resident blocks', () => {
  const iterations = (settings) =>
    ['coarse', 'up-down-stripe', 'four-way-stripe', 'packed-stripe'].map(
      (variant) => run(variant, { launchSteps: 16, greyError: 0.1, ...settings }).iterations,
    );
  const gains = ([coarse, ...others]) => others.map((each) => each < coarse);
  assert.deepEqual(gains(iterations({ tilesAcross: 1 })), [true, true, true]);
  assert.deepEqual(gains(iterations({ tilesDown: 1 })), [false, true, true]);
  assert.deepEqual(gains(iterations({ tilesDown: 1, cores: 1 })), [false, false, false]);
});

test('a packed edge is one request, and a column of the grid is one for each row', () => {
  const requests = (variant, launchSteps) => {
    const counters = run(variant, { tilesDown: 1, exchangeSteps: 1, launchSteps });
    return counters.memoryRequests / counters.launches;
  };
  const perExchange = (variant) => requests(variant, 3) - requests(variant, 2);
  // Each of two tiles stores one edge and loads one.
  assert.deepEqual([perExchange('packed-stripe'), perExchange('four-way-stripe')], [4, 4 * TINY.tileHeight]);
});

test('an exchange overlaps with computation only if it has threads of its own', () => {
  const overlaps = (exchangeThreads) => {
    const spans = [];
    const watched = (context) => (threads, changes) => {
      const machine = context.createMachine(threads, changes);
      machine.tally.onSpan = (span) => span.core === 0 && spans.push(span);
      return machine;
    };
    const kernel = {
      ...poisson,
      run: (context) => poisson.run({ ...context, createMachine: watched(context) }),
    };
    assert.ok(
      runKernel(kernel, 'packed-square', { settings: { ...TINY, greyError: 40, exchangeThreads } }).valid,
    );
    const [exchanges, steps] = ['exchange', 'compute'].map((name) =>
      spans.filter(({ phase }) => phase === name),
    );
    assert.ok(exchanges.length > 0);
    return exchanges.some((a) => steps.some((b) => a.start < b.end && b.start < a.end));
  };
  assert.deepEqual([overlaps(32), overlaps(0)], [true, false]);
});

test('L1 keeps a word that another core has changed, until its own core stores to the line or it is emptied', () => {
  const machine = new Simt(1, 1, resolveSimtOptions({}));
  const l1 = new IncoherentL1(machine);
  const word = machine.allocate('word', 2);
  const seen = [];
  function* program(lane) {
    for (const act of [
      () => {},
      () => l1.noteStore(1, word),
      () => l1.noteStore(0, word + 1),
      () => l1.empty(),
    ]) {
      machine.words.poke(word, seen.length + 1);
      act();
      seen.push(yield lane.together(l1.load, word));
    }
  }
  assert.equal(machine.run(machine.threads.map(program)), null);
  assert.deepEqual([seen, l1.staleLoads], [[1, 1, 3, 4], 1]);
});

test('stale halos cost iterations, and leave the answer right', () => {
  const [fresh, cached] = [false, true].map((cachedHalos) => run('packed-square', { cachedHalos }));
  assert.equal(fresh.staleHalos, 0);
  assert.ok(cached.staleHalos > 0 && cached.iterations > fresh.iterations);
});

test('a long launch is not taken for a livelock', () => {
  assert.ok(run('coarse', { launchSteps: 50, patience: 2000, greyError: 40 }).laneOperations > 2000);
});

test('a solver whose launches do nothing is invalid', () => {
  const idle = { ...poisson, run: (context) => poisson.run({ ...context, launch() {} }) };
  assert.match(runKernel(idle, 'base', { settings: TINY }).problems[0], /does not converge/);
});

test('an odd height, a tile too large for a block and too large a grid are refused', () => {
  assert.throws(() => run('base', { tileHeight: 5 }), /tileHeight must be even/);
  assert.throws(() => run('base', { tileWidth: 100, tileHeight: 100 }), /A tile takes 5000 threads/);
  assert.throws(() => run('base', { tilesAcross: 256, tilesDown: 256 }), /The grid has 1048576 cells/);
});
