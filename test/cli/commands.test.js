import assert from 'node:assert/strict';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { designs, workloads } from 'weft-stm/lab';
import { assertRefused, fileWith, folder, jsonOf, weft, weftOn } from './support.js';

const SKEW = 'r1x r2y w1y w2x c1 c2';
const ESCAPE = '\x1b';
const SMALL = ['--workload', 'random', '--set', 'threads=3,transactions=8'];

describe('weft', () => {
  test('has help for each command that it lists', async () => {
    const { code, out } = await weft();
    const names = Array.from(out.matchAll(/^ {2}(\w+) {2}/gm), ([, name]) => name);
    assert.deepEqual(
      [code, ...names.slice(0, 6)],
      [0, 'designs', 'schedule', 'check', 'simulate', 'kernel', 'reproduce'],
    );
    for (const name of names)
      assert.match((await weft(name, '-h')).out, new RegExp(`^Usage: weft ${name}[^]*--json`));
  });

  test('refuses bad arguments with their cause', async () => {
    const simulate = ['simulate', '--design', 'iwir', '--workload', 'random'];
    const cases = [
      [['simulat'], /no command "simulat". There are: designs/],
      [['designs', '--constructor'], /no option "--constructor"/],
      [['designs', '--json=no'], /--json takes no value/],
      [['schedule'], /schedule is empty/],
      [['schedule', 'r1x q2'], /Step 2 .*"q2"/],
      [['schedule', 'r1x', '--design', '--json'], /--design needs a value/],
      [['schedule', 'r1x', '--design', 'iwir,nope'], /one of .*'iwir'.*not "nope"/],
      [['check'], /Give the file/],
      [['check', 'a', 'b'], /"b" is one argument too many/],
      [['check', 'a', '--model', 'si'], /--model must be one of/],
      [['check', join(folder, 'none')], /cannot read .*none: no such file/],
      [['check', folder], /it is a folder/],
      [['simulate', '--workload', 'bank'], /Give --design/],
      [['simulate', '--design', 'iwir'], /Give --workload .* bank/],
      [[...simulate, '--seed', '1.5'], /--seed must be a whole number .* not "1.5"/],
      [[...simulate, '--set', 'threads'], /--set takes KEY=VALUE/],
      [[...simulate, '--set', 'threads=0'], /threads must be a whole number from 1/],
      [[...simulate, '--set', '__proto__=1'], /no option "__proto__"/],
      [[...simulate, '--design', 'vwir', '--history', 'h'], /one design, and there are 2/],
      [[...simulate, '--history', join(folder, 'none', 'h')], /cannot write .*no such file or folder/],
      [['reproduce', 'nope'], /experiment must be one of/],
      [['reproduce', '--out', fileWith('taken', '')], /cannot make the folder .*a file has that name/],
    ];
    for (const [args, message] of cases) await assertRefused(args, message);
  });

  test('uses colour and shows progress only on a terminal, and no colour under NO_COLOR', async () => {
    const args = ['simulate', '--design', 'iwir', ...SMALL];
    const piped = await weft(...args);
    assert.deepEqual([piped.out.includes(ESCAPE), piped.err], [false, '']);
    const shown = await weftOn({ isTTY: true }, ...args);
    assert.ok(shown.out.includes(`${ESCAPE}[32mvalid`));
    assert.ok(shown.err.includes('Running iwir') && shown.err.endsWith(`\r${ESCAPE}[K`));
    assert.equal((await weftOn({ isTTY: true, env: { NO_COLOR: '1' } }, ...args)).out, piped.out);
  });
});

describe('weft designs', () => {
  test('gives the paper, machine and guarantee of each design', async () => {
    const fields = ({ id, paper = null, machine, guarantee }) => [id, paper, machine, guarantee];
    assert.deepEqual((await jsonOf('designs')).map(fields), designs.map(fields));
  });

  test('shows every option of every design and workload with its help', async () => {
    const text = (await weft('designs')).out.replace(/\s+/g, ' ');
    for (const { options = {} } of [...designs, ...workloads]) {
      for (const [name, { help }] of Object.entries(options))
        assert.ok(text.includes(`${name}=`) && text.includes(help), name);
    }
    assert.match(text, /threads=8 .* l1Cycles=4/);
  });
});

describe('weft schedule', () => {
  test('prints who committed, who aborted, and what each read saw', async () => {
    const reads = [
      { tx: 2, item: 'x', from: 1 },
      { tx: 2, item: 'y', from: null },
    ];
    assert.deepEqual(await jsonOf('schedule', 'w1x c1 r2x r2y a2', '--design', 'iwir'), [
      { design: 'iwir', guarantee: 'opacity', committed: [1], aborted: [2], reads },
    ]);
  });

  test('plays every design unless some are named, and sums them up', async () => {
    const { out } = await weft('schedule', ...SKEW.split(' '));
    for (const { id, guarantee } of designs) assert.match(out, new RegExp(`^${id} +${guarantee} +T`, 'm'));
    assert.match(out, /^si-tm .* T1 T2 +- +valid, with write skew/m);
  });

  test('gives a setting to the designs that have it, and refuses one that none has', async () => {
    const plays = await jsonOf('schedule', SKEW, '--design', 'iwir,sstm', '--set', 'printed=true');
    assert.deepEqual(
      plays.map(({ guarantee, committed }) => [guarantee, committed]),
      [
        ['opacity', [1]],
        ['none', [1, 2]],
      ],
    );
    await assertRefused(
      ['schedule', SKEW, '--design', 'iwir,vwir', '--set', 'printed=true'],
      /no option "printed"/,
    );
  });
});

describe('weft check', () => {
  test('exits with 1 and a cycle for a violation, and with 0 under a model that allows it', async () => {
    const file = fileWith('skew.txt', SKEW);
    const { code, out } = await weft('check', file);
    assert.equal(code, 1);
    assert.match(out, /not serializable: write skew[^]*T1 read x/);
    assert.equal((await weft('check', file, '--model', 'snapshot-isolation')).code, 0);
    assert.equal((await jsonOf('check', file)).cycle.length, 2);
  });

  test('reads a file the same however it was saved', async () => {
    const text = `# A comment\r\n\r\n${SKEW.replaceAll(' ', '\r\n')}\r\n`;
    const wide = (each) => Buffer.from(each, 'utf16le');
    const expected = await jsonOf('check', fileWith('plain.txt', SKEW));
    for (const bytes of [
      `\uFEFF${text}`,
      wide(`\uFEFF${text}`),
      wide(`\uFEFF${text}`).swap16(),
      wide(text),
    ]) {
      assert.deepEqual(await jsonOf('check', fileWith('saved.txt', bytes)), expected);
    }
  });

  test('names the file and the line of a mistake', () =>
    assertRefused(['check', fileWith('bad.txt', 'r1x\nc1\nwhat')], /bad\.txt: Line 3/));

  test('refuses a file past the limit', async () => {
    const file = fileWith('large.txt', '');
    truncateSync(file, 256 * 2 ** 20 + 1);
    await assertRefused(['check', file], /larger than the limit of 256 MiB/);
  });

  test('with --skew, names reads whose promotion prevents it', async () => {
    const { valid, promote } = await jsonOf('check', fileWith('skew.txt', SKEW), '--skew');
    assert.equal(valid, false);
    const [{ committed }] = await jsonOf(
      'schedule',
      SKEW,
      '--design',
      'si-tm',
      '--set',
      `promote=${promote}`,
    );
    assert.deepEqual(committed, [1]);
    assert.equal((await weft('check', fileWith('serial.txt', 'r1x c1 w2x c2'), '--skew')).code, 0);
  });
});

describe('weft simulate', () => {
  test('prints one flat object for each design, the same for the same seed', async () => {
    const args = ['simulate', '--design', 'iwir,jvstm', ...SMALL, '--seed'];
    const runs = await jsonOf(...args, '5');
    assert.deepEqual(
      runs.map(({ design, workload, seed, valid }) => [design, workload, seed, valid]),
      [
        ['iwir', 'random', 5, true],
        ['jvstm', 'random', 5, true],
      ],
    );
    assert.deepEqual(Object.keys(runs[0]).slice(0, 7), [
      'design',
      'workload',
      'seed',
      'cycles',
      'commits',
      'aborts',
      'valid',
    ]);
    assert.equal(runs[0].commitAbortRatio, runs[0].commits / (runs[0].commits + runs[0].aborts));
    assert.deepEqual(await jsonOf(...args, '5'), runs);
    assert.notEqual((await jsonOf(...args, '6'))[0].cycles, runs[0].cycles);
  });

  test('saves a history that weft check reads', async () => {
    const file = join(folder, 'run.json');
    assert.equal(
      (await weft('simulate', '--design', 'si-tm', '--workload', 'random', '--history', file)).code,
      0,
    );
    assert.equal((await weft('check', file, '--model', 'snapshot-isolation')).code, 0);
    assert.equal((await weft('check', file)).code, 1);
  });

  test('leaves an old history alone when the run is refused', async () => {
    const file = fileWith('old.json', 'old');
    await assertRefused(
      ['simulate', '--design', 'iwir', ...SMALL, '--set', 'threads=999', '--history', file],
      /threads/,
    );
    assert.equal(readFileSync(file, 'utf8'), 'old');
  });
});
