import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designs } from 'weft-stm/lab';
import { APART, once, run, store, X, Y } from './kilo/support.js';

const REACTIONS = {
  *loops(tx, client) {
    for (;;) yield client.work(100);
  },
  *'reads in a loop'(tx) {
    for (;;) yield* tx.read(X);
  },
  strays: (tx) => tx.read(-1),
  throws: () => assert.fail('impossible'),
  cancels: (tx) => tx.cancel(),
};

for (const design of designs.filter(
  ({ machine, guarantee }) => machine === 'simt' && guarantee !== 'opacity',
)) {
  test(`${design.id}: whatever a body does with half of a commit, it runs again and commits`, () => {
    for (const [name, react] of Object.entries(REACTIONS)) {
      const reader = function* (tx, client) {
        const x = yield* tx.read(X);
        yield client.work(20_000);
        if (x !== (yield* tx.read(Y))) yield* react(tx, client);
      };
      const { problems, commits, abortsByCause } = run(design, [once(reader), once(store(1, X, Y), 2000)], {
        ...APART,
        patience: 100_000,
      });
      assert.deepEqual([problems, commits, abortsByCause.doomed], [[], 2, undefined], name);
    }
  });
}
