import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkHistory, play } from 'weft-stm/lab';
import { outcomeOf } from '../support.js';
import { csmv, jvstmGpu, VARIANTS } from './support.js';

/** So many commits of a write of the item, by the transactions from 2 on. */
const commitsOf = (item, count) =>
  Array.from({ length: count }, (_, index) => `w${index + 2}${item} c${index + 2}`).join(' ');
const reasonOf = ({ timeline }) => timeline.find(({ outcome }) => outcome === 'aborted')?.detail;

for (const [name, [design, own]] of Object.entries(VARIANTS)) {
  const played = (schedule, settings) =>
    play(design, schedule, { settings: { warpSize: 2, ...own, ...settings } });

  test(`${name}: a reader keeps its snapshot and commits, and a writer sees its own writes`, () => {
    assert.deepEqual(outcomeOf(played('r1x w2x w2y r2x c2 r1y c1 r3y c3')), {
      committed: [1, 2, 3],
      aborted: [],
      reads: '1x< 2x<2 1y< 3y<2',
    });
  });

  test(`${name}: lost updates and write skew are refused, with the rival's name`, () => {
    for (const schedule of ['r1x r2x w1x w2x c2 c1', 'r1x r2y w1y w2x c2 c1'])
      assert.equal(reasonOf(played(schedule)), 'T2 has committed a write of x since it began');
  });

  test(`${name}: every entry of a write set that takes several is validated against`, () => {
    for (const item of 'abcde')
      assert.deepEqual(played(`r1${item} w1z w2a w2b w2c w2d w2e c2 c1`).aborted, [1]);
  });

  test(`${name}: an update aborts once the record has lost its anchor, and a reader does not`, () => {
    const overtaken = (first, count) => played(`${first} ${commitsOf('y', count)} c1`, { recordEntries: 3 });
    assert.deepEqual(overtaken('w1x', 2).aborted, []);
    assert.match(reasonOf(overtaken('w1x', 3)), /record no longer has/);
    assert.deepEqual(overtaken('r1x', 3).aborted, []);
  });
}

test('a box keeps ten versions, and a reader that needs an older one aborts', () => {
  const after = (count) => play(csmv, `r1y ${commitsOf('x', count)} r1x c1`, { settings: { warpSize: 2 } });
  assert.equal(outcomeOf(after(9)).reads, '1y< 1x<');
  assert.match(reasonOf(after(10)), /x no longer has a version old enough/);
});

test('collaborative validation finds a conflict in any entry of any stride, and none at the anchor', () => {
  const settings = { warpSize: 2 };
  for (const rival of [2, 3, 4, 5, 6]) {
    const commits = commitsOf('z', 5).replace(`w${rival}z`, `w${rival}x`);
    assert.deepEqual(play(csmv, `r1x w1y ${commits} c1`, { settings }).aborted, [1], commits);
  }
  assert.deepEqual(play(csmv, `w9x c9 r1x w1y ${commitsOf('z', 5)} c1`, { settings }).aborted, []);
});

test("a blind write may follow a published one in JVSTM-GPU, and aborts under CSMV's write-write check", () => {
  const schedule = 'w1x w2x c2 c1 r3x c3';
  const [direct, served] = [jvstmGpu, csmv].map((design) => play(design, schedule));
  assert.deepEqual(outcomeOf(direct), { committed: [1, 2, 3], aborted: [], reads: '3x<1' });
  assert.deepEqual(outcomeOf(served), { committed: [2, 3], aborted: [1], reads: '3x<2' });
  assert.ok(checkHistory(direct.history, 'opacity').valid);
});
