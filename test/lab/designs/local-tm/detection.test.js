import assert from 'node:assert/strict';
import { test } from 'node:test';
import { play, simulate, workloadNamed } from 'weft-stm/lab';
import { Directory } from '../../../../dist/lab/designs/local-tm/directory.js';
import { ShadowArea } from '../../../../dist/lab/designs/local-tm/shadow-area.js';
import { keepsGuaranteeOnSimt } from '../../support.js';
import { outcomeOf } from '../support.js';
import { localTm, run, transactions } from './support.js';

const SCHEMES = ['dcd', 'smdcd'];
const outcome = (schedule, settings) => outcomeOf(play(localTm, schedule, { settings }));

for (const localDetection of SCHEMES) {
  test(`${localDetection} is opaque, in one work-group and stretched over several blocks`, () => {
    const published = { localDetection, blockThreads: 256, scratchpadKiB: 64, stretchWorkGroup: false };
    keepsGuaranteeOnSimt(localTm, { ...published, cancelled: 20 }, { seeds: 9 });
    keepsGuaranteeOnSimt(localTm, { localDetection }, { seeds: 4 });
  });

  test(`under ${localDetection} the second to come loses, if either writes`, () => {
    for (const schedule of ['r1x w2x c1 c2', 'w1x r2x c1 c2', 'w1x w2x c1 c2'])
      assert.deepEqual(outcome(schedule, { localDetection }).aborted, [2], schedule);
  });

  test(`under ${localDetection} a loser's words are restored and released in every bank`, () => {
    const { aborts, counters } = run(transactions(['w0 w1 w2 w9', 'w9 w10 w11 w12']), { localDetection });
    assert.deepEqual([aborts, counters.restores], [1, 3]);
    assert.deepEqual(outcome('w1x w1y w2z w1z r3x w3y c3 c2', { localDetection }), {
      committed: [2, 3],
      aborted: [1],
      reads: '3x<',
    });
  });

  test(`under ${localDetection} an owner may use its word again, and a commit releases it`, () => {
    assert.deepEqual(outcome('r1x w1x w1x r1x c1 r2x w2x c2', { localDetection }), {
      committed: [1, 2],
      aborted: [],
      reads: '1x< 1x<1 2x<1',
    });
  });
}

test('two reads conflict under dcd, and share the word under smdcd', () => {
  assert.deepEqual(outcome('r1x r2x c1 c2', { localDetection: 'dcd' }).aborted, [2]);
  assert.deepEqual(outcome('r1x r2x c1 c2', { localDetection: 'smdcd' }).aborted, []);
});

test('once a word is shared not even its owner may write it, until the last reader has gone', () => {
  assert.deepEqual(outcome('r1x r2x w1x c1 c2').aborted, [1]);
  assert.deepEqual(outcome('r1x r2x c2 w1x c1').aborted, [1]);
  assert.deepEqual(outcome('r1x r2x r2x c1 c2 w3x c3').aborted, []);
});

test('as printed, a word that was read and then written has no backup to restore', () => {
  const schedule = 'w1x c1 w2y r3x w3x w3y r4x c4 c2';
  for (const settings of [{}, { erratum: 'forgotten-readers' }, { printed: true, localDetection: 'dcd' }])
    assert.equal(outcome(schedule, settings).reads, '3x<1 4x<1');
  for (const settings of [{ printed: true }, { erratum: 'missing-backup' }])
    assert.equal(outcome(schedule, settings).reads, '3x<1 4x<');
});

test("as printed, the first reader's commit leaves the others unprotected", () => {
  const schedule = 'r1x r2x c1 w3x w3y c3 r2y c2';
  for (const settings of [{}, { erratum: 'missing-backup' }])
    assert.deepEqual(outcome(schedule, settings), { committed: [1, 2], aborted: [3], reads: '1x< 2x< 2y<' });
  for (const settings of [{ printed: true }, { erratum: 'forgotten-readers' }])
    assert.deepEqual(outcome(schedule, settings), {
      committed: [1, 2, 3],
      aborted: [],
      reads: '1x< 2x< 2y<3',
    });
});

test('the checker finds each flaw in a run, and only smdcd has them', () => {
  const shape = { threads: 24, warpSize: 4, accounts: 8, audits: 30, transactions: 4, jitter: 500 };
  const runWith = (settings) =>
    simulate(localTm, workloadNamed('bank'), { settings: { ...shape, ...settings } });
  for (const erratum of ['missing-backup', 'forgotten-readers']) {
    const { valid, guarantee } = runWith({ erratum });
    assert.deepEqual([valid, guarantee], [false, 'none'], erratum);
  }
  const { valid, guarantee } = runWith({ printed: true, localDetection: 'dcd' });
  assert.deepEqual([valid, guarantee], [true, 'opacity']);
});

test("in a bank of N words, word k's backup is at N + k and its owner in byte k mod 4 of word 2N + k / 4", () => {
  const words = new Float64Array(18);
  const scratchpad = { peek: (word) => words[word], poke: (word, value) => (words[word] = value) };
  const area = new ShadowArea(8, 1, 256);
  const directory = new Directory(8, area, scratchpad, { sharesReads: false });
  words[6] = 77;
  directory.claim({ id: 0xab, held: new Set() }, 6, true);
  directory.claim({ id: 0xff, held: new Set() }, 7, true);
  assert.deepEqual([area.words, words[8 + 6], words[2 * 8 + 1]], [18, 77, 0xffab0000]);
});

test("every word's backup and owner are in its own bank, and no two words share either", () => {
  for (const workItems of [256, 257, 2 ** 17]) {
    const area = new ShadowArea(1000, 32, workItems);
    const words = new Float64Array(area.words);
    const items = Array.from({ length: 1000 }, (_, item) => item);
    const ownerOf = (item) => workItems - 1 - (item % 251);
    for (const item of items) {
      const [backup, owner] = [area.backupOf(item), area.ownerWordOf(item)];
      assert.deepEqual([backup % 32, owner % 32], [item % 32, item % 32]);
      words[item] = words[backup] = item;
      words[owner] = area.withOwner(words[owner], item, ownerOf(item));
    }
    assert.deepEqual(
      items.map((item) => [
        words[item],
        words[area.backupOf(item)],
        area.ownerIn(words[area.ownerWordOf(item)], item),
      ]),
      items.map((item) => [item, item, ownerOf(item)]),
    );
  }
});
