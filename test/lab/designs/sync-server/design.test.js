import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWorkload, designNamed, play, simulate, workloadNamed } from 'weft-stm/lab';
import { LockTable } from '../../../../dist/lab/designs/sync-server/lock-table.js';
import { serversFor } from '../../../../dist/lab/designs/sync-server/options.js';
import { keepsGuaranteeOnSimt } from '../../support.js';
import { outcomeOf } from '../support.js';

const design = designNamed('sync-server');
const SMALL = { cores: 5, serverBlocks: 3, followerWarps: 2, l1KiB: 1, l2KiB: 1, patience: 1e6 };

function run(workload, settings = {}) {
  const simulation = simulate(design, workload, { settings: { ...SMALL, ...settings } });
  assert.deepEqual(simulation.problems, []);
  return simulation;
}

const programmed = (program) =>
  defineWorkload({
    id: 'programmed',
    summary: 'One fixed program',
    defaults: { threads: 1, warpSize: 4 },
    create: () => ({ initial: new Float64Array(16), program, check: () => undefined }),
  });

const increment = (items) =>
  function* (tx) {
    for (const item of items) yield* tx.write(item, 1 + (yield* tx.read(item)));
    return 'done';
  };

const locking = (locks) => programmed((client) => client.post(increment(locks ?? [0]), { locks }));

for (const ringSender of ['optimized', 'basic']) {
  for (const ringReceiver of ['optimized', 'basic']) {
    const forms = { ringSender, ringReceiver };
    test(`the ${ringSender} sender and ${ringReceiver} receiver keep opacity`, () =>
      keepsGuaranteeOnSimt(design, { ...SMALL, ...forms, accesses: 2 }, { seeds: 3 }));

    test(`the ${ringSender} sender and ${ringReceiver} receiver lose no transfer when rings fill and wrap`, () => {
      const tight = { warpSize: 4, ringEntries: 4, stagingEntries: 4, serverLocks: 2, jitter: 500 };
      const { commits } = run(workloadNamed('atm'), { ...forms, ...tight, threads: 22, accounts: 7 });
      assert.equal(commits, 44);
    });
  }
}

test('an item belongs to its number modulo the servers, and aliases share a lock', () => {
  const table = new LockTable(3, 4, 0);
  assert.deepEqual(table.idsOf([5, 3, 1]), [1, 4, 9]);
  assert.deepEqual(
    [1, 4, 9].map((id) => table.serverOf(id)),
    [0, 1, 2],
  );
  assert.deepEqual(table.idsOf([1, 13]), [4]);
  assert.deepEqual([2, 3, 4, 15, 28, 30].map(serversFor), [1, 1, 2, 7, 13, 13]);
});

test('only a second lock of another server is borrowed, with one message of each type', () => {
  const messages = (locks, settings) => {
    const { counters } = run(locking(locks), settings);
    return ['requests', 'locks', 'replies', 'unlocks'].map((type) => counters[`messages.${type}`] ?? 0);
  };
  assert.deepEqual(messages([0, 2]), [1, 1, 1, 1]);
  assert.deepEqual(messages([0, 3]), [1, 0, 0, 0]);
  assert.deepEqual(messages([0, 3], { serverLocks: 1 }), [1, 0, 0, 0]);
  assert.deepEqual(messages([]), [0, 0, 0, 0]);
});

test("a section runs on a lane of its lower lock's owner", () => {
  const hostOf = (locks) => run(locking(locks)).history.transactions[0].thread;
  const hosts = [[0], [1], [2]].map(hostOf);
  assert.equal(new Set([0, ...hosts]).size, 4);
  assert.equal(hostOf([2, 1]), hosts[1]);
});

test('a section with no named locks, or more than two, excludes every other', () => {
  const choices = [undefined, [0, 1, 2], [0], [2, 1]];
  const mixed = programmed((client) => {
    const locks = choices[client.id % choices.length];
    return client.post(increment(locks ?? [0, 1, 2]), { locks });
  });
  const { commits, counters } = run(mixed, { threads: 24, jitter: 500 });
  assert.deepEqual([commits, counters.exclusiveSections], [24, 12]);
});

test('a program goes on after a post, whose section still runs before the end; atomic waits for its value', () => {
  const events = [];
  const workload = programmed(function* (client) {
    events.push(`atomic ${yield* client.atomic(increment([0]), { locks: [0] })}`);
    yield* client.post(increment([1]), { locks: [1] }, (value) => events.push(`post ${value}`));
    events.push('returned');
  });
  run(workload);
  assert.deepEqual(events, ['atomic done', 'returned', 'post done']);
});

test('a hot key is retried in the scratchpad, at no cost in global atomics', () => {
  const withKeys = (keys) =>
    run(
      programmed((client) =>
        client.post(increment([3 * (client.id % keys)]), { locks: [3 * (client.id % keys)] }),
      ),
      { threads: 4 },
    ).counters;
  const [hot, spread] = [withKeys(1), withKeys(4)];
  assert.deepEqual([hot.lockRetries, spread.lockRetries], [3 + 2 + 1, undefined]);
  assert.equal(hot.atomics, spread.atomics);
});

test('in a schedule, a transaction waits for the locks of another', () => {
  const outcome = outcomeOf(play(design, 'r1x r2x w1x w2y c1 c2'));
  assert.deepEqual(outcome, { committed: [1, 2], aborted: [], reads: '1x< 2x<1' });
});

test('what cannot run is refused with its cause', () => {
  assert.throws(() => run(locking([0]), { warpSize: 64 }), /warpSize from 2 to 32/);
  assert.throws(() => run(locking([0]), { serverBlocks: 5 }), /no core free/);
  assert.throws(() => run(locking([0]), { stagingEntries: 1024 }), /That block is a server/);
  assert.throws(() => run(locking([16])), /names the lock 16/);
});
