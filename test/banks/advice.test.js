import assert from 'node:assert/strict';
import { test } from 'node:test';
import { advise } from '../../dist/banks/advice.js';
import { patternsOf } from '../../dist/banks/conflicts.js';
import { range } from '../../dist/banks/hash.js';
import { checkPermutation, IndexFunction } from '../../dist/banks/index-function.js';
import { Random } from '../../dist/lab/random.js';
import { FIRST_SEED, scaled } from '../effort.js';
import { degreeOf, degreesOf, functionOf, isPermutation, strided, warp } from './support.js';

test('the text of any hash, of any rank, permutes an array of any length, and the others that it names', () => {
  for (const seed of range(scaled(300), FIRST_SEED)) {
    const random = new Random(seed);
    const bankBits = 1 + random.below(6);
    const hash = range(bankBits).map(() => (1 << random.below(10)) ^ (random.below(2) << random.below(10)));
    const index = new IndexFunction(hash, 1 + random.below(1100));
    const placesIn = (words) => range(words).map(functionOf(index.wgsl()));
    assert.deepEqual(placesIn(index.words), [...index.places], `seed ${seed}`);
    const block = /multiple of (\d+)/.exec(index.wgsl())?.[1];
    const other = block ? block * (1 + random.below(3)) : index.words + random.below(99);
    assert.ok(isPermutation(placesIn(index.words)) && isPermutation(placesIn(other)), `seed ${seed}`);
    if (index.leavesTail) continue;
    const words = [...new Set(warp(() => random.below(index.words)))];
    const degree = degreeOf(
      words.map((word) => index.places[word]),
      2 ** bankBits,
    );
    assert.ok(degree <= degreesOf([words], hash)[0], `seed ${seed}`);
  }
});

test('the check finds a collision, and an index out of bounds', () => {
  assert.throws(() => checkPermutation(Uint32Array.of(1, 0, 1)), /both 0 and 2 to 1/);
  assert.throws(() => checkPermutation(Uint32Array.of(1, 2)), /1 out of bounds/);
});

test('each degree is what the function gives, and the best is never worse than none', () => {
  for (const seed of range(scaled(25), FIRST_SEED)) {
    const random = new Random(seed);
    const [words, bankBits] = [1 + random.below(1500), 1 + random.below(5)];
    const accesses = range(1 + random.below(4)).map(() =>
      random.chance(0.3)
        ? warp(() => random.below(words))
        : strided(random.below(66)).map((word) => word % words),
    );
    const { none, trials, best } = advise(accesses, words, bankBits);
    for (const { index, degrees, conflicts } of [none, ...trials]) {
      const placeOf = functionOf(index.wgsl());
      assert.deepEqual(
        degrees,
        accesses.map((access) => degreeOf(access.map(placeOf), 2 ** bankBits)),
        `seed ${seed}`,
      );
      assert.ok(best.conflicts <= conflicts, `seed ${seed}`);
    }
    assert.ok(best === none || best.conflicts < none.conflicts, `seed ${seed}`);
  }
});

test('a stride of a power of two loses its conflicts in an array that ends at its last word', () => {
  for (const stride of [2, 4, 8, 16, 32, 64, 256])
    assert.deepEqual(
      advise([strided(stride), strided(1)], 31 * stride + 1, 5).best.degrees,
      [1, 1],
      `stride ${stride}`,
    );
});

test('like accesses are one pattern, and a sample of many keeps the weight of a common one', () => {
  const columns = range(3000).map((at) => strided(32).map((word) => word + (at % 32)));
  assert.deepEqual(patternsOf(columns), [{ words: strided(32), weight: 3000 }]);
  const random = new Random(FIRST_SEED);
  const sample = patternsOf([...range(1000).map(() => warp(() => random.below(9999))), ...columns]);
  const total = sample.reduce((sum, { weight }) => sum + weight, 0);
  assert.ok(sample.length < 200);
  assert.equal(sample.find(({ words }) => words === columns[0]).weight / total, 0.75);
});
