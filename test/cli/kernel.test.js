import assert from 'node:assert/strict';
import { test } from 'node:test';
import { KERNELS } from '../../dist/lab/kernels/index.js';
import { assertRefused, jsonOf, weft } from './support.js';

const SMALL_CHAIN = ['kernel', 'chain', '--set', 'warpSize=2'];
const SCHEMES = ['atom-lock', 'warp-barrier', 'shared-lock', 'tiny-lock', 'warp-vote'];

test('with no id, it lists each kernel with its variants and options', async () => {
  const { code, out } = await weft('kernel');
  assert.equal(code, 0);
  for (const { id, variants, options } of KERNELS) {
    assert.match(out, new RegExp(`^${id}$`, 'm'));
    for (const name of [...Object.keys(variants), ...Object.keys(options)])
      assert.ok(out.includes(name), name);
  }
  const listed = await jsonOf('kernel');
  assert.deepEqual(
    listed.map(({ id }) => id),
    KERNELS.map(({ id }) => id),
  );
  assert.deepEqual(listed.find(({ id }) => id === 'chain').flawed, ['barrier-alias']);
});

test('ids are distinct, and each flawed variant is a variant', () => {
  assert.equal(new Set(KERNELS.map(({ id }) => id)).size, KERNELS.length);
  for (const { variants, flawed = [] } of KERNELS)
    for (const name of flawed) assert.ok(name in variants, name);
});

test('the table and the JSON give the same runs, of all but the flawed variants', async () => {
  const { code, out } = await weft(...SMALL_CHAIN);
  const runs = await jsonOf(...SMALL_CHAIN);
  assert.equal(code, 0);
  assert.deepEqual(
    runs.map(({ kernel, variant, seed, valid, problems }) => [kernel, variant, seed, valid, problems]),
    SCHEMES.map((variant) => ['chain', variant, 1, true, undefined]),
  );
  const fewest = Math.min(...runs.map(({ cycles }) => cycles));
  const own = ['lockBytes', 'reductionCycles', 'lockBits', 'lockRefusals'];
  assert.deepEqual(
    out
      .trim()
      .split('\n')
      .map((line) => line.replaceAll(',', '').split(/ +/)),
    [
      ['variant', 'run', 'cycles', 'instructions', ...own, 'speed'],
      ...runs.map(({ variant, cycles, ...counters }) => [
        variant,
        'valid',
        `${cycles}`,
        ...['instructions', ...own].map((name) => `${counters[name] ?? 0}`),
        (fewest / cycles).toFixed(3),
      ]),
    ],
  );
});

test('variants run once each, in the order given, and a seed gives the same run again', async () => {
  const args = [
    ...SMALL_CHAIN,
    '--variant',
    'warp-vote, tiny-lock',
    '--variant',
    'warp-vote',
    '--set',
    'jitter=50',
  ];
  const runs = await jsonOf(...args, '--seed', '7');
  assert.deepEqual(
    runs.map(({ variant }) => variant),
    ['warp-vote', 'tiny-lock'],
  );
  assert.deepEqual(await jsonOf(...args, '--seed', '7'), runs);
  assert.notEqual((await jsonOf(...args, '--seed', '8'))[0].cycles, runs[0].cycles);
});

test('a stall is explained, and exits with 1', async () => {
  const args = ['kernel', 'mutex', '--variant', 'tiny-lock,self-alias', '--set', 'patience=5000'];
  const table = await weft(...args);
  assert.match(
    table.out,
    /^tiny-lock +valid .* 1\.000\nself-alias +INVALID .* -\n\nself-alias: Alias deadlock/m,
  );
  const json = await weft(...args, '--json');
  const [, { valid, problems }] = JSON.parse(json.out);
  assert.deepEqual([table.code, json.code, valid], [1, 1, false]);
  assert.match(problems[0], /^Alias deadlock/);
});

test('a setting that the kernel replaces gets a warning', async () => {
  const { code, err } = await weft(...SMALL_CHAIN, '--set', 'blockThreads=64');
  assert.equal(code, 0);
  assert.match(err, /^.*chain chooses blockThreads itself.*\n$/);
});

for (const [args, message] of [
  [['chains'], /kernel must be one of .*'chain'/],
  [['chain', 'mutex'], /mutex/],
  [['chain', '--variant', 'tiny-lock,tiny'], /variant must be one of .*'tiny-lock'/],
  [['chain', '--variant', ''], /variant/],
  [['chain', '--set', 'gridSide=3'], /no option .*gridSide/],
  [['chain', '--set', 'cores'], /KEY=VALUE/],
  [['chain', '--seed', 'soon'], /seed/],
  [['chain', '--set', 'coreThreads=256'], /fits no core\. Raise coreThreads/],
  [['wavefront', '--set', 'tileSide=32'], /tileSide must be a whole number from 1 to 31/],
  [['--variant', 'tiny-lock'], /--variant needs the id of a kernel/],
]) {
  test(`kernel ${args.join(' ')} is refused`, () => assertRefused(['kernel', ...args], message));
}
