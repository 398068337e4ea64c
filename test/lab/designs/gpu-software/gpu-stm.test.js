import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, play, simulate, workloadNamed } from 'weft-stm/lab';
import { keepsGuaranteeOnSimt } from '../../support.js';
import { APART, LONG, runValid, stallsOver } from './support.js';

const gpuStm = designNamed('gpu-stm');
const VARIANTS = gpuStm.options.stmVariant.choices;
const run = (stmVariant, programs, settings = {}, stalls = {}) =>
  runValid(gpuStm, programs, { stmVariant, ...settings }, stalls);
const abortsOf = (...args) => run(...args).abortsByCause;
const only = (verb, trace) => trace.filter((step) => step.startsWith(verb));

for (const stmVariant of VARIANTS) {
  test(`${stmVariant} is opaque, with locks to spare and with few`, () => {
    keepsGuaranteeOnSimt(gpuStm, { stmVariant }, { seeds: 3 });
    keepsGuaranteeOnSimt(gpuStm, { stmVariant, versionLocks: 7, lockBuckets: 2 }, { seeds: 3 });
  });

  test(`${stmVariant} aborts at the read that would be inconsistent, and lets a reader commit in the past`, () => {
    const outcome = (schedule) => {
      const { committed, reads } = play(gpuStm, schedule, { settings: { stmVariant } });
      return [committed, reads.length];
    };
    assert.deepEqual(outcome('r1x w2x w2y c2 r1y c1'), [[2], 1]);
    assert.deepEqual(outcome('r1x w2x c2 c1'), [[1, 2], 1]);
  });

  test(`${stmVariant} commits two lanes that each read what the other writes (section 3.2.2)`, () => {
    const { commits, aborts } = run(stmVariant, ['ry wx=1', 'rx wy=1']);
    assert.deepEqual([commits, aborts], [2, 1]);
  });
}

test('a transaction does the accesses and fences of Algorithm 3, in its order', () => {
  assert.deepEqual(run('hierarchical', ['ry wx=1 rx']).traces[0], [
    ...['load clock[0]', 'fence'],
    ...['load data[1]', 'fence', 'load locks[1]'],
    ...['load data[1]', 'or locks[0]', 'or locks[1]'],
    ...['fence', 'store data[0]', 'fence', 'add clock[0]'],
    ...['store locks[0]', 'load locks[1]', 'store locks[1]'],
  ]);
});

test('the value-only variant uses no lock but the clock', () => {
  assert.deepEqual(run('value-only', ['ry wx=1']).traces[0], [
    ...['load clock[0]', 'fence'],
    ...['load data[1]', 'fence', 'load clock[0]'],
    ...['cas clock[0]', 'fence', 'store data[0]', 'fence', 'store clock[0]'],
  ]);
});

test('a stale timestamp costs a comparison of values, and aborts only the timestamp-only variant', () => {
  // The other thread writes y, which shares the lock of x. That is met by a read, or by the commit.
  for (const program of [`rx ~${LONG} rx`, `rx ~${LONG} wz=1`]) {
    const programs = [program, '~5000; wy=1'];
    const settings = { ...APART, lockCoverage: 2, compareBeforeLocking: false };
    assert.deepEqual(abortsOf('timestamp-only', programs, settings), { version: 1 });
    for (const variant of ['value-only', 'hierarchical', 'backoff', 'adaptive']) {
      const { aborts, counters } = run(variant, programs, settings);
      assert.deepEqual([aborts, counters.valueValidations], [0, 1], variant);
    }
  }
});

test('a commit elsewhere makes the value-only variant compare, and not the hierarchical one', () => {
  const settings = { ...APART, compareBeforeLocking: false };
  const comparisons = (variant) =>
    run(variant, [`rx ~${LONG} ry`, '~5000; wz=1'], settings).counters.valueValidations;
  assert.deepEqual([comparisons('value-only'), comparisons('hierarchical')], [1, undefined]);
});

test('a value that is changed and changed back passes, and one that stays changed does not', () => {
  for (const variant of ['value-only', 'hierarchical']) {
    for (const ending of ['rx', 'wy=1']) {
      const reader = `rx ~${LONG} ${ending}`;
      const settings = { ...APART, compareBeforeLocking: false };
      assert.deepEqual(abortsOf(variant, [reader, '~5000; wx=1; wx=0 wy=5'], settings), {});
      assert.deepEqual(abortsOf(variant, [reader, '~5000; wx=1'], settings), { value: 1 });
    }
  }
});

test('post-validation starts again if a commit slips in behind its comparison', () => {
  // The reader stalls once x has compared equal, and the second commit then changes it.
  const programs = ['rx ~10000 ry', '~3000; wy=1; ~20000; wx=1 wy=1'];
  const stalls = { hierarchical: ['load data[1]', 2, LONG], 'value-only': ['fence', 4, LONG] };
  for (const [variant, stall] of Object.entries(stalls))
    assert.deepEqual(abortsOf(variant, programs, APART, { 0: stall }), { value: 1 }, variant);
  // The same, while that commit has written back and still holds its locks.
  const holding = { 0: stalls.hierarchical, 1: ['add clock[0]', 2, 2 * LONG] };
  assert.deepEqual(abortsOf('hierarchical', programs, APART, holding), { value: 1 });
});

test('the adaptive variant compares values only if there are more words than locks', () => {
  const comparesWith = (versionLocks) =>
    'valueValidations' in run('adaptive', ['rx wy=1'], { versionLocks }).counters;
  assert.deepEqual([comparesWith(4), comparesWith(5)], [true, false]);
});

test('a read waits for a lock that is held', () => {
  const { traces } = run('hierarchical', ['~5000; rx', 'wx=1'], APART, { 1: ['add clock[0]', 1, LONG] });
  assert.deepEqual(only('wait', traces[0]), ['wait locks[0]']);
});

test('locks are taken once each: in ascending order for any number of buckets, or with backoff as they were met', () => {
  const order = (variant, lockBuckets) =>
    only('or', run(variant, ['wu=1 ry wv=1 ru rx wy=1 rz wx=1'], { lockBuckets }).traces[0])
      .map((step) => step.at(-2))
      .join('');
  for (const lockBuckets of [1, 2, 32])
    assert.deepEqual([order('hierarchical', lockBuckets), order('backoff', lockBuckets)], ['01234', '31402']);
});

test('two lanes that meet locks in opposite orders both fail and take turns with backoff, and not with sorting', () => {
  const countsOf = (variant) => {
    const { aborts, counters } = run(variant, ['wx=1 wy=1', 'wy=2 wx=2']);
    return { aborts, turns: counters.lockTurns, retries: counters.lockRetries };
  };
  assert.deepEqual(countsOf('hierarchical'), { aborts: 0, turns: undefined, retries: 1 });
  assert.deepEqual(countsOf('backoff'), { aborts: 0, turns: 2, retries: 1 });
});

test('as printed, backoff lets two warps livelock, and sorting does not', () => {
  const stalls = (settings) => stallsOver(gpuStm, ['wx=1 wy=1', 'wy=2 wx=2'], settings);
  assert.deepEqual(stalls({ stmVariant: 'backoff', printed: true }), ['livelock']);
  for (const lockAttempts of [0, 1, 2]) assert.deepEqual(stalls({ stmVariant: 'backoff', lockAttempts }), []);
  assert.deepEqual(stalls({ stmVariant: 'hierarchical', printed: true }), []);
});

test('the pause of backoff parts two full warps, and two threads whatever the latencies', () => {
  const opposite = ['wx=1 wy=1', 'wy=2 wx=2'];
  const warps = opposite.flatMap((program) => Array(32).fill(program));
  assert.equal(run('backoff', warps, { blockThreads: 32, patience: 100_000 }).commits, 64);
  for (const machine of [{ l2Cycles: 1 }, { l1Cycles: 5000 }, { l2Cycles: 1, lockAttempts: 1, backoff: 0 }])
    assert.deepEqual(stallsOver(gpuStm, opposite, { stmVariant: 'backoff', ...machine }), []);
});

test('lockAttempts bounds the tries for locks', () => {
  const programs = ['wx=1', 'wx=2', 'wx=3'];
  assert.deepEqual(abortsOf('hierarchical', programs), {});
  assert.deepEqual(abortsOf('hierarchical', programs, { lockAttempts: 2 }), { locked: 1 });
});

test('a comparison before locking keeps a doomed commit from the locks', () => {
  const locksTaken = (compareBeforeLocking) => {
    const { traces } = run('hierarchical', [`rx ~${LONG} wx=1`, '~5000; wx=2'], {
      ...APART,
      compareBeforeLocking,
    });
    return only('or', traces[0]).length;
  };
  assert.deepEqual([locksTaken(true), locksTaken(false)], [1, 2]);
});

test('the filter spares a read the search of the write set', () => {
  const logAccesses = (program) => {
    const { counters } = run('value-only', [program]);
    return counters.l1Hits + counters.l1Misses;
  };
  const writes = 'wx=1 wy=1 wz=1 wu=1';
  assert.equal(logAccesses(`${writes} rv`) - logAccesses(writes), logAccesses('rv'));
});

test("a warp's logs are interleaved: 32 lanes that do the same make as many requests as one", () => {
  const requests = (threads) => run('hierarchical', Array(threads).fill('rx ry rz')).counters.memoryRequests;
  assert.equal(requests(32), requests(1));
});

test('it runs on warps of 64 lanes', () => {
  for (const stmVariant of VARIANTS) {
    const settings = { stmVariant, gpu: 'southern-islands', threads: 70, accounts: 100, transactions: 1 };
    assert.deepEqual(simulate(gpuStm, workloadNamed('atm'), { settings }).problems, []);
  }
});
