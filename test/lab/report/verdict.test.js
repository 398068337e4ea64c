import assert from 'node:assert/strict';
import { test } from 'node:test';
import { verdictOf } from '../../../dist/lab/experiments/verdict.js';

function assertVerdicts(kind, table) {
  for (const [verdict, cases] of Object.entries(table)) {
    for (const [published, measured] of cases) {
      assert.equal(verdictOf({ kind, published, measured }), verdict, JSON.stringify([published, measured]));
    }
  }
}

test('a ratio is reproduced within a factor of two and with half the effect, and only beyond noise on the same side of 1', () => {
  assertVerdicts('ratio', {
    reproduced: [
      [4, 2],
      [4, 8],
      [1.44, 1.21],
      [0.5, 0.3],
      [null, 1.06],
      [1, 1.02],
    ],
    'same direction': [
      [4, 1.99],
      [1.65, 1.06],
      [0.6, 0.9],
      [4, 8.01],
      [4, Infinity],
      [0.1, 0.9],
    ],
    'not reproduced': [
      [1.3, 1.04],
      [1.3, 0.9],
      [0.8, 1.2],
      [null, 1.04],
      [1, 1.5],
      [4, NaN],
      [1, NaN],
    ],
  });
});

test('a ranking is reproduced only if every pair is in order', () => {
  const order = ['a', 'b', 'c'];
  const of = (...rows) => rows.map(([a, b, c]) => [order, { a, b, c }]);
  assertVerdicts('ranking', {
    reproduced: of([3, 2, 1], [2, 1, 0]),
    'same direction': of([3, 1, 2], [3, 3, 1]),
    'not reproduced': of([1, 2, 3], [2, 1, 3], [1.02, 1.01, 1], [0, 0, 0], [3, undefined, 1]),
  });
});

test('a range has a direction only if it lies to one side of 1', () => {
  assertVerdicts('range', {
    reproduced: [
      [[2, 4], 2],
      [[2, 4], 4],
      [[0, 0], 0],
    ],
    'same direction': [
      [[2, 4], 1.1],
      [[2, 4], 8],
      [[0.2, 0.4], 0.7],
    ],
    'not reproduced': [
      [[2, 4], 8.1],
      [[1.2, 2], 0.9],
      [[0.9, 1.1], 1.5],
      [[0, 0], 0.1],
      [[2, 4], NaN],
    ],
  });
});
