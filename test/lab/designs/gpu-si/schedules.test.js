import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkHistory, designNamed, play } from 'weft-stm/lab';
import { outcomeOf } from '../support.js';

const gpuSi = designNamed('gpu-si');
const played = (schedule, settings) => play(gpuSi, schedule, { settings });
const committed = (schedule, settings) => played(schedule, settings).committed;
const allows = (model, schedule, settings) => checkHistory(played(schedule, settings).history, model).valid;
const ORACLE = { oracle: true };

test('figure 1: two removals from a list both commit, where Kilo TM aborts one', () => {
  const schedule = 'r1a r1b r1c r2a r2b r2c r2d r2e r2f w1b w2e c1 c2';
  for (const settings of [{}, ORACLE, { printed: true }])
    assert.deepEqual(committed(schedule, settings), [1, 2]);
  assert.deepEqual(play(designNamed('kilo'), schedule).committed, [1]);
});

test('a transaction reads its snapshot and its own writes, and a later one sees the commit', () => {
  assert.deepEqual(outcomeOf(played('r1z w2x w2y c2 r1x w1z r1z r3x r1y c1 c3')), {
    committed: [1, 2, 3],
    aborted: [],
    reads: '1z< 1x< 1z<1 3x<2 1y<',
  });
});

test('write skew between running transactions aborts one', () => {
  const schedule = 'r1x r1y r2x r2y w1x w2y c1 c2';
  for (const settings of [{}, ORACLE, { printed: true }])
    assert.deepEqual(committed(schedule, settings), [1]);
});

test('a word has one running writer, by either rule of section 5, and under the oracle any number', () => {
  const schedule = 'w2x w1x c1 c2';
  assert.deepEqual(committed(schedule), [2]);
  assert.deepEqual(committed(schedule, { writerLoses: 'larger-id' }), [1]);
  assert.deepEqual(committed('w1x w2x c1 c2', { writerLoses: 'larger-id' }), [1]);
  assert.deepEqual(committed('w1x w2x a1 c2'), []);
  assert.deepEqual(committed('w1x w2x a1 c2', ORACLE), [2]);
  assert.deepEqual(committed(schedule, ORACLE), [1]);
});

test('stamps that run out raise a false alarm, which a larger increment or the oracle avoids', () => {
  const chain = 'r1a w9a r2b w1b r3c w2c r4d w3d r5e w4e r6f w5f c1 c2 c3 c4 c5 c6 c9';
  // The bounds of T1 to T5 are 11, 6, 3, 2 and 1, which leaves T6 no room.
  assert.deepEqual(played(chain).aborted, [5]);
  for (const settings of [{ stampIncrement: 1000 }, ORACLE])
    assert.deepEqual(played(chain, settings).aborted, []);
});

const ANOMALIES = [
  ['unset-bound', 'a loop of three', 'r1a w2a r3c w1c r2b w3b c1 c2 c3'],
  ['lowered-stamp', 'a loop that a fourth transaction hides', 'r1a w2a r2b w3b r4c w3c r3d w2d c1 c2 c3 c4'],
  ['forgotten-commits', 'write skew with a commit', 'r2z r1x r1y w1x c1 r2x r2y w2y c2'],
  ['forgotten-commits', 'a lost update', 'r1x r2x w1x c1 w2x c2'],
  ['stale-start', 'the read-only anomaly', 'r1x r1y r2y w2y c2 r3x r3y c3 w1x c1'],
];

for (const [erratum, anomaly, schedule] of ANOMALIES) {
  test(`${erratum} lets ${anomaly} through, and the repaired form and the oracle do not`, () => {
    assert.equal(allows('serializable', schedule, { erratum }), false);
    for (const settings of [{}, ORACLE]) {
      assert.ok(allows('strict-serializable', schedule, settings));
      assert.equal(played(schedule, settings).aborted.length, 1);
    }
  });
}

test('the printed form misses a loop among running transactions, and any with a commit', () => {
  for (const [erratum, anomaly, schedule] of ANOMALIES.filter(([name]) => name !== 'lowered-stamp')) {
    const running = erratum === 'unset-bound' ? 'r1a w2a r2b w3b r3c w1c c1 c2 c3' : schedule;
    assert.equal(allows('serializable', running, { printed: true }), false, anomaly);
  }
});

test('it is not opaque: what an aborted transaction saw binds nobody', () => {
  const schedule = 'r1x r1y r2y w2y c2 r3x r3y a3 w1x c1';
  assert.deepEqual([allows('strict-serializable', schedule), allows('opacity', schedule)], [true, false]);
});

test('a commit waits while every version is in use, and newcomers read an older snapshot', () => {
  const schedule = 'r1z w2x c2 w3y c3 r4y c1 c4';
  const waits = ({ timeline }) =>
    timeline.filter(({ outcome }) => outcome === 'waits').map(({ step }) => step);
  const [few, many] = [played(schedule, { snapshots: 2 }), played(schedule)];
  assert.deepEqual([waits(few), outcomeOf(few).reads, few.committed], [['c3'], '1z< 4y<', [1, 2, 3, 4]]);
  assert.deepEqual([waits(many), outcomeOf(many).reads], [[], '1z< 4y<3']);
});

test('a full table aborts whoever needs an entry, and holds newcomers until the rest have ended', () => {
  for (const [schedule, settings] of [
    ['w1x w1y w2z r3x c1 c3', { writerEntries: 2 }],
    ['w1x r1y r1z r1u r1v r2a r2b r3x c1 c3', { readerEntries: 5 }],
  ]) {
    const { committed, aborted, reads } = played(schedule, settings);
    assert.deepEqual([committed, aborted, reads.at(-1)], [[1, 3], [2], { tx: 3, item: 'x', from: 1 }]);
  }
});
