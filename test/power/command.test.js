// Every wattage here is made up.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readMeasurements } from '../../dist/power/measurements.js';
import { assertRefused, fileWith, folder, jsonOf, weft, weftOn } from '../cli/support.js';

const ROWS = [1, 2, 3, 4, 5, 6, 7, 8];
const TEXT = ['Größen', 'kernel;noise;loads;watts', ...ROWS.map((n) => `k${n};${n % 3};${n};${n}0,5`)].join(
  '\n',
);
const FILE = fileWith('line.csv', TEXT);
const report = await jsonOf('power', FILE);

test('it compares three models, and ranks the counters', () => {
  const { errors, counters, kernels, trees } = report;
  const mean = (of) => kernels.reduce((sum, kernel) => sum + of(kernel), 0) / kernels.length;
  for (const method of ['forest', 'tree']) {
    const miss = ({ predicted, watts }) => Math.abs(predicted[method] - watts);
    assert.deepEqual(errors[method], {
      meanPercentError: 100 * mean((kernel) => miss(kernel) / kernel.watts),
      meanSquaredError: mean((kernel) => miss(kernel) ** 2),
    });
  }
  assert.ok(errors.linear.meanPercentError < 1e-9);
  assert.equal(kernels[0].predicted.tree, 30.5, 'the mean of the next three, without its own');
  assert.deepEqual([trees, ...counters.map(({ name }) => name)], [500, 'loads', 'noise']);
  assert.ok(Math.abs(counters[0].importance + counters[1].importance - 100) < 1e-9);
});

test('the seed decides the report, and the encoding does not', async () => {
  for (const encoding of ['utf16le', 'latin1'])
    assert.deepEqual(await jsonOf('power', fileWith(`${encoding}.csv`, Buffer.from(TEXT, encoding))), report);
  assert.notDeepEqual((await jsonOf('power', FILE, '--seed', '2')).errors.forest, report.errors.forest);
});

test('a terminal is shown progress, tables and a map, and told of spoilt names', async () => {
  const spoilt = fileWith('spoilt.csv', Buffer.from(TEXT.replace('k1', 'µ'), 'latin1'));
  const { out, err } = await weftOn({ isTTY: true }, 'power', spoilt);
  assert.match(err, /some names are not UTF-8[^]*Testing the forest: 50%/);
  assert.match(out, /^8 kernels, 2 counters[^]*linear regression +0\.00%[^]*loads .*▁.*█[^]*proximity[^]*┌─/);
});

test('bad arguments are refused', async () => {
  await assertRefused(['power'], /Give a CSV/);
  await assertRefused(['power', FILE, '--idle', 'much'], /--idle takes watts/);
  await assertRefused(['power', FILE, '--decimal', 'dot'], /must be one of 'point', 'comma'/);
  await assertRefused(['power', FILE, '--watts', 'W'], /line\.csv: No column is called "W"/);
});

test('runs add rows that read back once they have watts', async () => {
  const path = join(folder, 'runs.csv');
  const simulate = (designs, threads, file) => [
    ...['simulate', '--design', designs, '--workload', 'atm'],
    ...['--set', `threads=${threads},accounts=8`, '--counters', file],
  ];
  for (const threads of [1, 2, 3, 4]) await weft(...simulate('ideal,fine-locks', threads, path));
  await assertRefused(['power', path], /Line 2, column "watts": the cell is empty/);
  const { kernels, counters } = readMeasurements(
    readFileSync(path, 'utf8').replace(/,$/gm, (_, at) => `,${at}`),
  );
  assert.deepEqual([kernels.length, kernels[7].name], [8, 'atm fine-locks threads=4,accounts=8']);
  assert.ok(counters.includes('GMInst'));

  await assertRefused(simulate('ideal', 1, FILE), /is not as --counters writes it/);
  await assertRefused(simulate('iwir', 1, path), /on the SIMT machine/);
});

test('nothing else loads its libraries', () => {
  const script = `
    import { createRequire } from 'node:module';
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => /papaparse|ml-/.test(path));
    await import('weft-stm');
    await import('./dist/cli/main.js');
    const before = loaded();
    await import('./dist/power/model.js');
    console.log(before, loaded());`;
  const cwd = new URL('../..', import.meta.url);
  assert.equal(
    String(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd })),
    'false true\n',
  );
});
