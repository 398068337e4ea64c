import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RecencyFilter } from '../../../../dist/lab/designs/kilo/hashing.js';
import { inSequence, inTwoPhases } from '../../../../dist/lab/designs/kilo/resolution.js';
import { TemporalDetection } from '../../../../dist/lab/designs/kilo/temporal.js';
import { planRun } from '../../../../dist/lab/run/plan.js';
import { keepsGuaranteeOnSimt } from '../../support.js';
import { APART, kilo, once, raise, run, store, warptm, X, Y, Z } from './support.js';

for (const settings of [
  {},
  { warpLevel: 'none', stampEntries: 4, stampWords: 1 },
  { warpLevel: 'resolve', resolution: 'ideal' },
  { warpLevel: 'aggregate', resolution: 'scr', temporal: false },
  { resolutionBytes: 8, watchdogCycles: 500, txWarps: 0 },
]) {
  test(`warptm is strictly serializable with ${JSON.stringify(settings)}`, () =>
    keepsGuaranteeOnSimt(warptm, settings, { seeds: 6 }));
}

/** Resolves lanes, each given as its reads and its writes. Gives the step at which each loses, and the count of steps. */
function resolved(resolve, lanes) {
  const transactions = lanes.map((_, index) => ({ lane: { index } }));
  const rowsOf = (kind) =>
    [0, 1]
      .map((row) =>
        lanes.flatMap((lane, index) =>
          row in lane[kind] ? { transaction: transactions[index], item: lane[kind][row] } : [],
        ),
      )
      .filter((row) => row.length > 0);
  const { losers, steps } = resolve(transactions, { reads: rowsOf(0), writes: rowsOf(1) });
  return { lostAt: transactions.map((each) => losers.get(each)?.step ?? null), steps: steps.length };
}

const exactly = (item) => item;
const [twoPhases, sequence] = [inTwoPhases(exactly, 256), inSequence([exactly])];

test('Figure 6: X3 loses at step 5 and X4 at step 7, where the sequential way takes 15', () => {
  const lanes = [
    [
      [0x04, 101],
      [102, 0x10],
    ],
    [
      [0x04, 103],
      [0x08, 104],
    ],
    [
      [0x04, 0x10],
      [0x10, 105],
    ],
    [[0x04], [0x04, 0x08]],
  ];
  assert.deepEqual(resolved(twoPhases, lanes), { lostAt: [null, null, 5, 7], steps: 7 });
  assert.deepEqual(resolved(sequence, lanes), { lostAt: [null, null, 10, 15], steps: 15 });
});

test('a loser aborts others in two phases, but not in sequence', () => {
  const lanes = [
    [[], [1]],
    [[1], [2]],
    [[2], []],
  ];
  const losersOf = (resolve) => resolved(resolve, lanes).lostAt.map((step) => step !== null);
  assert.deepEqual(losersOf(twoPhases), [false, true, true]);
  assert.deepEqual(losersOf(sequence), [false, true, false]);
});

test('a conflict within a warp never reaches a commit unit', () => {
  const { tries, abortsByCause, counters, final } = run(warptm, Array(3).fill(once(raise(X))));
  assert.deepEqual(
    [tries, abortsByCause, counters.validatedWords, final[X]],
    [[1, 2, 3], { 'intra-warp': 3 }, 3, 3],
  );
});

test('a lane may read what a higher lane writes, and both commit', () => {
  const copy = function* (tx, client) {
    yield* tx.write(client.id, (yield* tx.read(client.id + 1)) + 1);
  };
  const { tries, final, problems } = run(warptm, Array(4).fill(once(copy)));
  assert.deepEqual([tries, [...final.slice(0, 4)], problems], [[1, 1, 1, 1], [1, 1, 1, 1], []]);
});

test("a warp's votes and verdicts go as one, and so do its accesses to one line", () => {
  const neighbours = Array(32).fill(once((tx, client) => raise(client.id)(tx)));
  const countsOf = (design, settings) => {
    const { protocolMessages, validationAccesses, writeAccesses } = run(
      design,
      neighbours,
      settings,
    ).counters;
    return [protocolMessages, validationAccesses, writeAccesses];
  };
  // Six units hear that the logs are complete. Then come a vote, a verdict and a notice of retirement.
  assert.deepEqual(countsOf(kilo), [6 + 3 * 32, 32, 32]);
  assert.deepEqual(countsOf(warptm, { resolution: 'ideal', warpLevel: 'aggregate' }), [6 + 3, 32, 32]);
  assert.deepEqual(countsOf(warptm, { resolution: 'ideal' }), [6 + 3, 1, 1]);
});

test('Figure 8: the second load meets the stamp 0, and the third meets 15 and is flagged', () => {
  const clock = { now: 0 };
  const filter = new RecencyFilter(4, [(word) => (word >> 4) & 1, (word) => 2 + ((word >> 5) & 1)]);
  const temporal = new TemporalDetection(clock, [filter], 1, true);
  const reader = { firstLoadAt: null, isFlagged: false };
  const load = (time, item) => {
    clock.now = time;
    temporal.loaded(reader, item, 0);
    return [filter.latest(item), reader.isFlagged];
  };
  const write = (time, item) => {
    clock.now = time;
    temporal.wrote(item, 0);
  };
  assert.deepEqual(load(1, 0x10), [0, false]);
  write(7, 0x10);
  assert.deepEqual(load(10, 0x30), [0, false]);
  write(15, 0x20);
  assert.deepEqual(load(18, 0x20), [15, true]);
});

const slowReader = (second) =>
  function* (tx, client) {
    yield* tx.read(X);
    yield client.work(5000);
    yield* tx.read(second);
  };

test('a reader commits silently though its first word has changed since', () => {
  const { tries, counters, problems } = run(warptm, [once(slowReader(Y)), once(store(1, X), 1000)], APART);
  assert.deepEqual(
    [tries, counters.silentCommits, counters.validatedWords, problems],
    [[1, 1], 1, undefined, []],
  );
});

test('a flagged reader falls back on validation, which decides', () => {
  const neighbour = run(warptm, [once(slowReader(Y + 1)), once(store(1, Y), 1000)], APART);
  assert.deepEqual(
    [neighbour.tries, neighbour.counters.silentCommits, neighbour.counters.validatedWords],
    [[1, 1], 0, 2],
  );
  assert.deepEqual(run(warptm, [once(slowReader(Y)), once(store(1, X, Y), 1000)], APART).tries, [2, 1]);
});

test('section 5: as printed, a reader commits half of a write-back; repaired, it does not', () => {
  // The writer's store to y waits behind an older transaction, which is busy validating at another unit.
  const busy = function* (tx) {
    yield* tx.write(Y + 1, 1);
    for (let read = 0; read < 20; read++) yield* tx.read(Z);
  };
  const outcomeOf = (printed) => {
    let seen;
    const reader = function* (tx) {
      seen = [yield* tx.read(X), yield* tx.read(Y)];
    };
    const programs = [once(busy), once(store(1, X, Y), 8000), once(reader, 10_000)];
    const { valid } = run(warptm, programs, { ...APART, warpLevel: 'none', commitUnitCycles: 400, printed });
    return { seen, valid };
  };
  assert.deepEqual(outcomeOf(true), { seen: [1, 0], valid: false });
  assert.deepEqual(outcomeOf(false), { seen: [1, 1], valid: true });
});

test('as printed, it keeps its guarantee if temporal detection is off', () => {
  const guaranteeOf = (temporal) => planRun(warptm, undefined, 1, { printed: true, temporal }).guarantee;
  assert.deepEqual([guaranteeOf(true), guaranteeOf(false)], ['none', 'strict-serializable']);
});
