import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWorkload, designNamed, play, simulate } from 'weft-stm/lab';
import { checkHistory } from '../../../../dist/lab/history/check.js';
import { keepsGuaranteeOnSimt } from '../../support.js';
import { APART, LONG, runScripts, runValid, stallsOver } from './support.js';

const prStm = designNamed('pr-stm');
const run = (...args) => runValid(prStm, ...args);
/** Each aborted attempt's thread. */
const losersOf = ({ history }) =>
  history.transactions.filter(({ status }) => status === 'aborted').map(({ thread }) => thread);

test('histories are strictly serializable, whatever a lock covers', () => {
  for (const lockCoverage of [1, 3]) keepsGuaranteeOnSimt(prStm, { lockCoverage }, { seeds: 6 });
});

test('a commit pre-locks its writes and reads, locks them, writes back, fences and releases', () => {
  assert.deepEqual(run(['rx wy=1']).traces[0], [
    ...['load locks[0]', 'load data[0]', 'load locks[0]'],
    'load locks[1]',
    ...['load locks[1]', 'cas locks[1]', 'load locks[0]', 'cas locks[0]'],
    ...['cas locks[1]', 'cas locks[0]'],
    ...['store data[1]', 'fence', 'store locks[1]', 'store locks[0]'],
  ]);
});

test('a transaction that only reads is invisible', () => {
  assert.deepEqual(new Set(run(['rx ry']).traces[0].map((step) => step.split(' ')[0])), new Set(['load']));
});

test('of two lanes that lock in opposite orders, the lower steals and commits first (figure 1)', () => {
  const result = run(['wx=1 wy=1', 'wy=2 wx=2']);
  assert.deepEqual([losersOf(result), result.counters.steals], [[1], 1]);
});

test('a pre-lock is stolen only by a lower thread, and its loser finds out when it locks', () => {
  const stall = ['cas locks[0]', 2, 10_000];
  const stolen = run(['~3000; wx=1', 'wx=2'], APART, { 1: stall });
  assert.deepEqual([stolen.abortsByCause, losersOf(stolen)], [{ stolen: 1 }, [1]]);
  const kept = run(['wx=1', '~3000; wx=2'], APART, { 0: stall });
  assert.deepEqual([kept.counters.steals, new Set(losersOf(kept))], [undefined, new Set([1])]);
  assert.ok(kept.abortsByCause['pre-locked'] > 0);
});

test("the loser's release leaves the thief's pre-lock alone", () => {
  const stalls = { 0: ['cas locks[0]', 2, 20_000], 1: ['cas locks[0]', 2, 10_000] };
  assert.deepEqual(new Set(losersOf(run(['~3000; wx=1', 'wx=2'], APART, stalls))), new Set([1]));
});

test('a lock is never stolen: accesses abort on it, and a commit of higher priority waits', () => {
  const stalls = { 1: ['store data[0]', 1, 10_000] };
  for (const access of ['rx', 'wx=1']) {
    const result = run([`~5000; ${access}`, 'wx=2'], APART, stalls);
    assert.deepEqual(
      [Object.keys(result.abortsByCause), new Set(losersOf(result))],
      [['locked'], new Set([0])],
    );
  }
  const { counters, abortsByCause } = run(['wx=1 ~6000', '~1000; wx=2'], APART, stalls);
  assert.deepEqual([counters.lockWaits, counters.steals, abortsByCause], [1, undefined, { version: 1 }]);
});

test('words that share a lock conflict, and are locked once', () => {
  const programs = [`rx ~${LONG} wz=1`, '~5000; wy=1'];
  assert.deepEqual(run(programs, APART).abortsByCause, {});
  assert.deepEqual(run(programs, { ...APART, lockCoverage: 2 }).abortsByCause, { version: 1 });
  const [trace] = run(['wx=1 wy=1 rz'], { lockCoverage: 3 }).traces;
  assert.equal(trace.filter((step) => step.startsWith('cas')).length, 2);
});

test('it is not opaque: an attempt reads from both sides of a commit before it aborts', () => {
  const { committed, aborted, history } = play(prStm, 'r1x w2x w2y c2 r1y c1');
  assert.deepEqual([committed, aborted], [[2], [1]]);
  assert.equal(checkHistory(history, 'opacity').valid, false);
});

test('a doomed attempt that loops is stopped by the watchdog', () => {
  const looping = defineWorkload({
    id: 'looping',
    summary: 'Loops if it sees two items differ',
    create: () => ({
      initial: [0, 0],
      program: (client) =>
        client.atomic(function* (tx) {
          if (client.id === 1) for (const item of [0, 1]) yield* tx.write(item, 1);
          const first = yield* tx.read(0);
          if (client.id === 0) yield client.work(LONG);
          while ((yield* tx.read(1)) !== first);
        }),
      check: () => undefined,
    }),
  });
  const { problems, abortsByCause } = simulate(prStm, looping, { settings: { ...APART, threads: 2 } });
  assert.deepEqual([problems, abortsByCause], [[], { version: 1 }]);
});

const overwrites = (count) => ['rx ~9000000 wx=1', `~5000${'; wx=2'.repeat(count)}`];

const ANOMALIES = {
  'unlocked-reads': { what: 'write skew between two lanes', programs: ['rx wy=1', 'ry wx=1'] },
  'value-first': {
    what: 'a lost update, if a commit falls between a value and its version',
    programs: ['rx wx=1', '~5000; rx wx=2'],
    settings: APART,
    stalls: { 0: ['load locks[0]', 2, LONG] },
  },
  'versions-only': {
    what: 'a reader to see half of a commit that is releasing its locks',
    programs: ['rx ~15000 ry', '~5000; wy=1 wx=1'],
    settings: APART,
    stalls: { 1: ['store locks[0]', 1, 20_000] },
  },
  'short-versions': { what: 'a read to outlive 2,048 commits', programs: overwrites(2048), settings: APART },
};

for (const [erratum, { what, programs, settings, stalls }] of Object.entries(ANOMALIES)) {
  test(`${erratum} allows ${what}`, () => {
    assert.ok(run(programs, settings, stalls).aborts > 0);
    for (const flaw of [{ erratum }, { printed: true }]) {
      const { history, aborts } = runScripts(prStm, programs, { ...settings, ...flaw }, stalls);
      assert.deepEqual([aborts, checkHistory(history, 'serializable').valid], [0, false]);
    }
  });
}

test('no-waiting lets two warps livelock, when one steals and then meets a lock of the other', () => {
  const programs = ['wx=1 wy=1 wz=1 wu=1 wv=1', 'wz=1 wy=1 wu=1'];
  assert.deepEqual(stallsOver(prStm, programs, {}), []);
  for (const flaw of [{ erratum: 'no-waiting' }, { printed: true }])
    assert.deepEqual(stallsOver(prStm, programs, flaw), ['livelock']);
});
