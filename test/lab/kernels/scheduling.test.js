import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SCHEDULING_EXPERIMENTS } from '../../../dist/lab/experiments/scheduling.js';
import { runKernel } from '../../../dist/lab/kernels/kernel.js';
import { Assembler } from '../../../dist/lab/kernels/scheduling/assembler.js';
import { SCHEDULING_KERNELS } from '../../../dist/lab/kernels/scheduling/index.js';
import { memoryRegions } from '../../../dist/lab/kernels/scheduling/memory-regions.js';
import { scheduledKernel } from '../../../dist/lab/kernels/scheduling/scheduled-kernel.js';
import { measureTiny, testFigures } from '../experiments/support.js';

/** Each load has the distance to its use, and from there to the next load. */
function tableOf(loads) {
  const code = new Assembler();
  const fill = (distance) => Array.from({ length: distance - 1 }, () => code.constant(0));
  for (const [toUse, toNext] of loads) {
    const word = code.loadGlobal(0, 0);
    fill(toUse);
    code.add(word, 1);
    fill(toNext);
  }
  return code.table;
}

const sizesOf = (table, warps) => memoryRegions(table, 600, warps).map((loads) => loads.length);

test("convolutionSep's ten loads are one region, at a threshold of 600 over 32", () => {
  const table = tableOf([[1, 15], ...new Array(9).fill([1, 6])]);
  assert.deepEqual(sizesOf(table, 32), [10]);
  assert.deepEqual(sizesOf(table, 48), [1, 9]);
});

test('both distances must be under the threshold', () => {
  const sizes = (...loads) => sizesOf(tableOf(loads), 60);
  assert.deepEqual(sizes([9, 9], [9, 1]), [2]);
  assert.deepEqual(sizes([9, 10], [9, 1]), [1, 1]);
  assert.deepEqual(sizes([10, 9], [9, 1]), [1, 1]);
  assert.deepEqual(sizes([9, 9], [10, 1]), [1, 1]);
  assert.deepEqual(sizes(), []);
});

test('loads of the scratchpad belong to no region', () => {
  const code = new Assembler();
  code.loadGlobal(0, code.loadScratchpad(0, code.loadGlobal(0, 0)));
  code.add({ writer: 2 }, 1);
  assert.deepEqual(memoryRegions(code.table, 600, 32), [[0, 2]]);
});

/** A warp of the default grid is 32 threads. Here it is one, so a core has as many warps. */
function narrow({ defaults }) {
  return { warpSize: 1, blockThreads: defaults.blockThreads / 32, gridBlocks: defaults.coreBlocks + 1 };
}

const SHAPES = {
  'random-walks': { threadLoads: 1, memoryRegions: 1, blocksPerCore: 5 },
  'row-filter': { threadLoads: 10, memoryRegions: 1, blocksPerCore: 8 },
  'record-hash': { threadLoads: 3, memoryRegions: 3, blocksPerCore: 6 },
  'matrix-chain': { threadLoads: 35, memoryRegions: 5, blocksPerCore: 2 },
  checksums: { threadLoads: 4, memoryRegions: 4, blocksPerCore: 8 },
};

for (const kernel of SCHEDULING_KERNELS) {
  test(`${kernel.id} has its shape, and the same instructions and answer under every policy`, () => {
    const settings = narrow(kernel);
    const runs = {};
    for (const variant in kernel.variants) {
      const { problems, counters } = (runs[variant] = runKernel(kernel, variant, { settings }));
      assert.deepEqual(problems, []);
      assert.deepEqual({ ...counters, ...SHAPES[kernel.id] }, counters);
      assert.equal(
        counters.instructions,
        counters.threadInstructions * settings.gridBlocks * settings.blockThreads,
      );
    }
    const { threadLoads, memoryRegions } = SHAPES[kernel.id];
    if (threadLoads === memoryRegions) assert.deepEqual(runs['simple-priority'], runs['region-priority']);
  });

  test(`${kernel.id} is right with a warp that is not full, on several cores and a shaken schedule`, () => {
    const settings = { warpSize: 8, blockThreads: 11, gridBlocks: 3, cores: 2, jitter: 500 };
    assert.deepEqual(runKernel(kernel, 'region-priority', { seed: 7, settings }).problems, []);
  });
}

test('a wrong word is reported', () => {
  const kernel = scheduledKernel({
    blockWarps: 1,
    coreBlocks: 1,
    groups: 1,
    assemble(code, grid) {
      const address = grid.output(grid.threads);
      code.store(address, code.special('id'), 5);
      return { address, words: Int32Array.of(5, 6) };
    },
  });
  assert.deepEqual(runKernel(kernel, 'oldest-first').problems, ['Word 1 of the output is 5, not 6.']);
});

test('a grid that is too large is refused', () => {
  assert.throws(() => runKernel(SCHEDULING_KERNELS[0], 'oldest-first', { settings: { gridBlocks: 1025 } }), {
    code: 'TOO_LARGE',
    message: /262400 threads.*Lower gridBlocks/,
  });
});

testFigures(
  SCHEDULING_EXPERIMENTS,
  measureTiny({}, () => ({ warpSize: 1, blockThreads: 2, gridBlocks: 2 })),
);
