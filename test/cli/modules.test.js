// The user's own modules. They start from those of docs/lab.md, in a folder where weft-stm cannot be imported.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { labBlocks } from '../support/samples.js';
import { assertRefused, fileWith, folder, jsonOf, weft, weftOn } from './support.js';

const blocks = labBlocks();
const [MINE, COUNTER] = ['mine.mjs', 'counter.mjs'].map(
  (name) => blocks.find(({ file }) => file === name).code,
);
const FIXED = MINE.replace(/^.*A short cut.*\n/m, '');
const SMALL_BANK = ['--workload', 'bank', '--set', 'transactions=20,accounts=16'];

process.chdir(folder);
fileWith('mine.mjs', MINE);
fileWith('fixed.mjs', FIXED);
fileWith('counter.mjs', COUNTER);

let edits = 0;

/** Writes a changed copy, under a name that has not been imported yet. `line` is that of the change. */
function edited(source, old, replacement) {
  assert.ok(source.includes(old), old);
  const name = `edit${++edits}.mjs`;
  fileWith(name, source.replace(old, replacement));
  return { name, line: source.slice(0, source.indexOf(old)).split('\n').length };
}

test('the sessions in the docs print what they show', async () => {
  const sessions = blocks.filter(({ language }) => language === 'console');
  assert.equal(sessions.length, 3);
  for (const { code } of sessions) {
    const [, command, shown] = /^\$ weft (.*)\n([^]*)$/.exec(code);
    const args = command.match(/'.*?'|\S+/g).map((word) => word.replaceAll("'", ''));
    assert.equal((await weft(...args)).out, shown);
  }
});

test("the checker catches the docs' bug, accepts its repair, and rejects a claim of opacity", async () => {
  const broken = await weft('simulate', '--design', './mine.mjs', '--workload', 'random');
  assert.equal(broken.code, 1);
  assert.match(broken.out, /INVALID[^]*not serializable/);
  const [{ problems }] = await jsonOf('simulate', '--design', './mine.mjs', '--workload', 'bank');
  assert.match(problems.at(-1), /audit saw a total/);
  assert.equal((await weft('simulate', '--design', './fixed.mjs', '--workload', 'random')).code, 0);
  const { name } = edited(FIXED, "'serializable'", "'opacity'");
  assert.match((await weft('simulate', '--design', name, ...SMALL_BANK)).out, /not opaque/);
});

test("the docs' workload runs with its own option", async () => {
  const runs = await jsonOf(
    'simulate',
    '--design',
    'fixed.mjs,htm',
    '--workload',
    './counter.mjs',
    '--set',
    'additions=5',
  );
  assert.deepEqual(
    runs.map(({ workload, commits, valid }) => [workload, commits, valid]),
    Array(2).fill(['counter', 40, true]),
  );
});

test("an exception in a design is reported with the design's file and line", async () => {
  const mistakes = [
    ['export default {', 'null.x; export default {', 'TypeError'],
    ['reads.clear();', 'reads.clear(;', 'SyntaxError'],
    ["machine.allocate('lock', 1)", "machine.alocate('lock', 1)", 'TypeError'],
    ['attempt.decide();', 'throw new RangeError("mine");', 'RangeError: mine'],
  ];
  for (const [old, replacement, error] of mistakes) {
    const { name, line } = edited(FIXED, old, replacement);
    await assertRefused(
      ['schedule', 'w1x c1', '--design', name],
      new RegExp(`^weft schedule: ${name}:${line}(:\\d+)?: ${error}`),
    );
  }
});

test('a design of the wrong shape is told what is wanted', async () => {
  const mistakes = [
    ['export default', 'export const design =', /default export must be an object/],
    ['export default', "import 'weft-stm/lab'; export default", /not installed there.*attempt\.abort/],
    ["'serializable'", "'safe'", /guarantee must be one of serializable.*not "safe"/],
    ["id: 'mine',", 'options: { spin: 3 },', /the option spin must be an object/],
    ['return (thread) =>', 'void function (thread)', /create must return a function/],
    ['*commit(', '*comit(', /commit must be a function, not undefined/],
    ['write(item, version) {', 'async write(item, version) {', /write .* cannot be async/],
    ['return reads.get(item);', '', /read must return a version/],
    ['attempt.decide();', 'yield 3;', /commit yielded 3, which is no operation/],
    ['attempt.decide();', 'yield thread.store(lock);', /commit gave an operation undefined/],
    ['attempt.decide();', 'throw "no";', /it threw "no". To abort, call attempt\.abort/],
  ];
  for (const [old, replacement, message] of mistakes) {
    await assertRefused(
      ['schedule', 'r1x w1x c1', '--design', edited(FIXED, old, replacement).name],
      message,
    );
  }
  await assertRefused(['schedule', 'r1x', '--design', './absent.mjs'], /absent\.mjs: there is no such file/);
});

test("a workload's mistakes are reported with its file and line", async () => {
  const simulate = ['simulate', '--design', 'iwir', '--set', 'threads=1', '--workload'];
  const misspelt = edited(COUNTER, 'tx.read(0)', 'ty.read(0)');
  await assertRefused(
    [...simulate, misspelt.name],
    new RegExp(`: ${misspelt.name}:${misspelt.line}:\\d+: ReferenceError`),
  );
  await assertRefused(
    [...simulate, edited(COUNTER, '? undefined :', '? true :').name],
    /check must return nothing/,
  );

  // A design can make a sound body throw this, so it is the run that is invalid.
  const { name, line } = edited(COUNTER, 'tx.read(0)', 'tx.peek(0)');
  const [{ valid, problems }] = await jsonOf(...simulate, name);
  assert.equal(valid, false);
  assert.match(problems[0], new RegExp(`it threw ${name}:${line}:\\d+: TypeError`));
});

test('a counter cannot pass for one of the fixed fields', async () => {
  const { name } = edited(MINE, "count('waits')", "count('valid')");
  assert.equal((await jsonOf('simulate', '--design', name, '--workload', 'random'))[0].valid, false);
});

test('a name cannot command the terminal', async () => {
  const { name } = edited(FIXED, "'mine'", "'a\\x1b[2J\\x07b'");
  const { out } = await weftOn({ isTTY: true }, 'schedule', 'r1x c1', '--design', name);
  assert.ok(out.includes('a\uFFFD[2J\uFFFDb'));
});

const LOCKING = `export default {
  id: 'locking', machine: 'simt', guarantee: 'opacity',
  create({ machine, items }) {
    const data = machine.allocate('data', items);
    const lock = machine.allocate('lock', 1);
    function* locked(lane, attempts) {
      while ((yield lane.cas(lock, 0, 1)) !== 0) yield lane.waitWhile(lock, 1);
      const result = yield* attempts;
      yield lane.store(lock, 0);
      return result;
    }
    return (lane) => ({
      around: (attempts) => lane.region('lane ' + lane.index, locked(lane, attempts)),
      *read(item) { return yield lane.load(data + item); },
      *write(item, version) { yield lane.store(data + item, version); },
      *commit() {},
    });
  },
};`;
const SMALL_ATM = ['--workload', 'atm', '--set', 'threads=8,accounts=2,warpSize=4'];

test('a design for the SIMT machine can take a lock around its attempts', async () => {
  fileWith('locking.mjs', LOCKING);
  const [{ valid, commits }] = await jsonOf('simulate', '--design', './locking.mjs', ...SMALL_ATM);
  assert.deepEqual({ valid, commits }, { valid: true, commits: 16 });
});

test("a mistake within a design's own region is reported as the module's", async () => {
  const { name } = edited(LOCKING, 'yield* attempts', 'yield attempts');
  await assertRefused(
    ['simulate', '--design', name, ...SMALL_ATM],
    /around yielded .* which is no operation/,
  );
});
