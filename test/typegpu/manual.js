import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import * as entryPoint from 'weft-stm/typegpu';
import { readPage, typegpuFiles } from '../support/samples.js';
import { project } from './support.js';

test("the manual's program, built with its configuration, prints what it says", async (t) => {
  for (const { file, code } of typegpuFiles()) writeFileSync(join(project, file), code);
  const { default: config } = await import(pathToFileURL(join(project, 'rolldown.config.mjs')));
  await build({ ...config, cwd: project });
  const { output } = typegpuFiles().find(({ file }) => file === 'bank.ts');
  const log = t.mock.method(console, 'log', () => {});
  await import(pathToFileURL(join(project, 'out/bank.mjs')));
  assert.equal(log.mock.calls.map((call) => `${call.arguments.join(' ')}\n`).join(''), output);
});

test('the manual has a heading for each export', () => {
  const headings = Array.from(readPage('docs/typegpu.md').matchAll(/^### `(\w+)/gm), ([, name]) => name);
  assert.deepEqual(headings.sort(), Object.keys(entryPoint));
});
