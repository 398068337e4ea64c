import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pausing } from '../../../../dist/lab/designs/kilo/early-resolution.js';
import { Hints } from '../../../../dist/lab/designs/kilo/hints.js';
import { KiloCores } from '../../../../dist/lab/designs/kilo/protocol.js';
import { WarpLog } from '../../../../dist/lab/designs/kilo/transaction.js';
import { Abort } from '../../../../dist/lab/run/design.js';
import { gpuWith } from '../../machine/simt-support.js';
import { keepsGuaranteeOnSimt } from '../../support.js';
import { APART, earlyAbort, kilo, once, raise, run, warptm, X } from './support.js';

const [READ, WRITE] = [0, 1];

for (const settings of [
  {},
  { pauseAndGo: false },
  { earlyAbort: false, watchdogCycles: 500 },
  { hintEntries: 1, warpLevel: 'none' },
]) {
  test(`early-abort is strictly serializable with ${JSON.stringify(settings)}`, () =>
    keepsGuaranteeOnSimt(earlyAbort, settings, { seeds: 6 }));
}

/** The second thread reaches the word while the first is committing it. */
function collide(design, settings, body = raise(X)) {
  return run(design, [once(body), once(body, 1500)], {
    ...APART,
    commitUnitCycles: 1000,
    temporal: false,
    ...settings,
  });
}

test('a conflict with a committing transaction is found at the unit, found in the core, or waited out', () => {
  assert.deepEqual(collide(warptm).abortsByCause, { validation: 1 });
  assert.ok(collide(earlyAbort, { pauseAndGo: false }).abortsByCause.early > 0);
  const { aborts, counters, final } = collide(earlyAbort, { earlyAbort: false });
  assert.deepEqual([aborts, counters.pauses, final[X]], [0, 1, 2]);
});

test("the watchdog's reads give no hints, or a transaction would keep aborting itself", () => {
  const settings = {
    watchdogCycles: 1,
    flitCycles: 100,
    resolution: 'ideal',
    pauseAndGo: false,
    patience: 500,
  };
  const { problems, aborts } = run(earlyAbort, [once(raise(X))], settings);
  assert.deepEqual([problems, aborts], [[], 0]);
});

test('two reads are no conflict', () => {
  const read = function* (tx) {
    for (let again = 0; again < 3; again++) yield* tx.read(X);
  };
  const { aborts, counters } = collide(earlyAbort, {}, read);
  assert.deepEqual([aborts, counters.pauses], [0, undefined]);
  assert.ok(counters.hintBytes > 0);
});

test('hints come late, last as long as any user, and are dropped by a full table', () => {
  const gpu = gpuWith(1);
  const hints = new Hints(gpu, 2, () => {});
  const writerOf = (...items) => ({
    sender: { isCommit: true },
    reads: [],
    writes: items.map((item) => ({ item })),
  });
  const hinted = () => [1, 2, 3].filter((item) => hints.tables[4].conflicts(item, READ));
  const after = (change, entry) => {
    const before = hinted();
    hints[change](entry, 0);
    assert.deepEqual(hinted(), before);
    while (gpu.events.step());
    return hinted();
  };
  const [first, second, third] = [writerOf(1, 2), writerOf(1, 3), writerOf(3)];
  assert.deepEqual(after('arrived', first), [1, 2]);
  assert.deepEqual(after('arrived', second), [1, 2]);
  assert.deepEqual(after('decided', first), [1]);
  assert.deepEqual(after('arrived', third), [1, 3]);
  assert.deepEqual(after('decided', second), [3], 'what was dropped is not taken from another');
  assert.deepEqual(after('decided', third), []);
  assert.equal(hints.tables[4].conflicts(3, WRITE), false);
});

/** Pause-and-Go, with each of `hits` and `failures` injected once. Notes each group that tries to commit, and its reads. */
function injected(hits, failures, groups) {
  const table = { conflicts: (item) => hits.delete(item) };
  const screen = (transactions, { reads }, ended) => {
    const itemsOf = (lane) =>
      reads.flat().flatMap(({ transaction, item }) => (transaction.lane === lane ? item : []));
    groups.push(Object.fromEntries(transactions.map(({ lane }) => [lane.index, itemsOf(lane)])));
    for (const each of transactions)
      if (failures.delete(each.lane.index)) each.failure = new Abort('injected', '');
    ended();
  };
  return {
    ...kilo,
    create: (context) => new KiloCores(context, { screen, gate: pausing(context, [table]) }).protocolOf,
  };
}

/** The nth item that a lane reads. */
const itemOf = (lane, nth) => 100 * lane + nth;
const lanesOf = (group) => Object.keys(group).map(Number);

function readers(reads) {
  const body = function* (tx, { id }) {
    for (let nth = 0; nth < reads; nth++) yield* tx.read(itemOf(id, nth));
  };
  return Array(8).fill(once(body));
}

test('Figure 6: paused lanes resume after the others have tried, and before any retry', () => {
  const groups = [];
  const hits = new Set([0, 1, 2, 3].map((lane) => itemOf(lane, 1)));
  const { tries, problems } = run(injected(hits, new Set([1, 2, 5, 6]), groups), readers(2));
  assert.deepEqual(groups.map(lanesOf), [
    [4, 5, 6, 7],
    [0, 1, 2, 3],
    [1, 2, 5, 6],
  ]);
  assert.deepEqual([tries, problems], [[1, 2, 2, 1, 1, 2, 2, 1], []]);
});

test('Figure 7: lanes that paused at log indices 3 and 6 resume there, the latest first, with their logs intact', (t) => {
  const rewind = t.mock.method(WarpLog.prototype, 'rewind');
  const groups = [];
  const hits = new Set([
    ...[1, 2, 5, 6].map((lane) => itemOf(lane, 3)),
    ...[0, 3].map((lane) => itemOf(lane, 6)),
  ]);
  run(injected(hits, new Set(), groups), readers(9));
  assert.deepEqual(groups.map(lanesOf), [
    [4, 7],
    [0, 3],
    [1, 2, 5, 6],
  ]);
  assert.deepEqual(rewind.mock.calls.map((call) => call.arguments[0]).filter(Boolean), [6, 6, 3, 3, 3, 3]);
  for (const [lane, items] of groups.flatMap(Object.entries))
    assert.deepEqual(
      items,
      Array.from({ length: 9 }, (_, nth) => itemOf(lane, nth)),
    );
});
