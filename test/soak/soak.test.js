import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { upTo } from '../collections/support.js';
import { FIRST_SEED, unlessLarge } from '../effort.js';
import { HANG_GUARD } from '../stress/crew.js';
import { castOf } from './round.js';
import { SCENES } from './scenes.js';

const MAIN = fileURLToPath(new URL('./main.js', import.meta.url));
const ONE_ROUND = ['--minutes', '0.001'];
const UNTIL_IT_FAILS = ['--minutes', '1.5', '--repeat'];
const skip = unlessLarge('keeps eight workers busy for seconds');

function soak(args, fault) {
  const preload =
    fault === undefined ? [] : ['--import', `${new URL(`./faults.js?${fault}`, import.meta.url)}`];
  return spawnSync(process.execPath, [...preload, MAIN, ...args], { encoding: 'utf8', ...HANG_GUARD });
}

test('every round has eight workers, and four rounds in a row have every scene', () => {
  for (const first of upTo(50)) {
    const casts = upTo(4).map((index) => castOf(first + index));
    for (const cast of casts)
      assert.equal(
        Object.values(cast).reduce((sum, seats) => sum + seats),
        8,
      );
    assert.ok(Object.keys(SCENES).every((name) => casts.some((cast) => name in cast)));
  }
});

test('a round passes, and says what it did', { skip }, () => {
  const { status, stdout, stderr } = soak([...ONE_ROUND, '--seed', `${FIRST_SEED}`]);
  assert.equal(status, 0, stderr);
  assert.match(stdout, /^Passed 1 round in \d+:\d\d: [1-9][\d,]* commits/m);
});

test('a bad flag is refused', () => {
  const { status, stderr } = soak(['--minutes', 'soon']);
  assert.equal(status, 2);
  assert.match(stderr, /^--minutes takes a positive number, not "soon"/);
});

// A leak needs room, or the heap is full before its memory is checked.
for (const [fault, seed, length, finding, heap = 8] of [
  ['leak', 11, ONE_ROUND, /bytes were never given back/, 1024],
  ['moving-snapshots', 1, UNTIL_IT_FAILS, /A long snapshot has changed/],
  ['write-skew', 4, UNTIL_IT_FAILS, /not opaque: write skew/],
  ['torn-commits', 5, UNTIL_IT_FAILS, /money was made or lost|applied in part|A \w+ failed/],
]) {
  test(`the soak finds a planted flaw, and says how to repeat it: ${fault}`, { skip }, () => {
    const { status, stderr } = soak([...length, '--seed', `${seed}`, '--heap', `${heap}`], fault);
    assert.equal(status, 1);
    assert.match(stderr, finding);
    assert.ok(stderr.includes(`npm run soak -- --seed ${seed} --heap ${heap} --repeat`));
  });
}
