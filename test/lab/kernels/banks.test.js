import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BANK_HASH_EXPERIMENTS } from '../../../dist/lab/experiments/banks.js';
import { randomBytes, tiledKernel } from '../../../dist/lab/kernels/banks/tiled.js';
import { TRANSPOSE } from '../../../dist/lab/kernels/banks/matrices.js';
import { runKernel } from '../../../dist/lab/kernels/kernel.js';
import { MemorySystem } from '../../../dist/lab/machine/simt/memory-system.js';
import { resolveSimtOptions } from '../../../dist/lab/machine/simt/options.js';
import { strided } from '../../banks/support.js';
import { measureTiny, testFigures } from '../experiments/support.js';

const cyclesOf = (settings, words, atomic = false) =>
  new MemorySystem(resolveSimtOptions(settings)).accessScratchpad(0, words, atomic, 0);

test('a hash spreads the words, and one that is configured takes a cycle more', () => {
  const hashes = ['none', 'fixed', '0^5 1^6 2^7 3^8 4^9', '5 6 7 8 -'];
  assert.deepEqual(
    hashes.map((bankHash) => cyclesOf({ bankHash }, strided(32))),
    [92, 30, 31, 33],
  );
  assert.equal(cyclesOf({ bankHash: 'fixed' }, strided(0), true), 92);
});

test('a hash must fit the banks', () => {
  for (const bankHash of ['0 1 2 3', '0 1 2 3 20', '0 1 2 3 4^', 'xor'])
    assert.throws(() => cyclesOf({ bankHash }, [0]), {
      name: 'WeftError',
      message: /A hash for 32 banks is 5/,
    });
  assert.throws(() => cyclesOf({ bankHash: 'fixed', banks: 31 }, [0]), /power of two/);
});

test("each variant leaves the transpose's eight warps the conflicts of its hash", () => {
  const conflictsOf = (variant, settings) =>
    runKernel(TRANSPOSE, variant, { settings: { tiles: 1, ...settings } }).counters.bankConflicts / 8;
  const expected = {
    none: 7,
    fixed: 1,
    window: 6,
    'xor-window': 0,
    'bits-givargis': 7,
    'bits-imbalance': 7,
    'pairs-givargis': 2,
    'pairs-imbalance': 0,
    software: 0,
  };
  for (const variant in TRANSPOSE.variants) assert.equal(conflictsOf(variant), expected[variant], variant);
  assert.equal(conflictsOf('none', { bankHash: '0 1^5 2^6 3^7 4' }), 0);
});

test('a wrong answer is reported', () => {
  const kernel = tiledKernel('wrong', '', {}, () => ({
    threads: 1,
    scratchpadWords: 1,
    input: randomBytes(1),
    answer: ([value]) => [value],
    *program(lane, memory) {
      yield memory.write(0, (yield memory.read(0)) + lane.block);
    },
  }));
  assert.match(runKernel(kernel, 'none').problems[0], /^Word 1 of the output/);
});

testFigures(
  BANK_HASH_EXPERIMENTS,
  measureTiny({ tiles: 1 }, ({ workload }) => (workload === 'bank-histogram' ? { histogramCopies: 2 } : {})),
);
