import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { browserFiles } from '../support/samples.js';

export function bundlingTests(site, withPage) {
  const expected = browserFiles().flatMap(({ output }) => output.match(/.+/g) ?? []);

  const printedAt = (address, count = expected.length) =>
    withPage(async (page) => {
      const lines = [];
      page.on('console', (message) => message.type() === 'log' && lines.push(message.text()));
      await Promise.all([page.waitForEvent('console', () => lines.length >= count), page.goto(address)]);
      return lines;
    });

  test("the manual's project does what it says, once built", async () => {
    assert.notDeepEqual(expected, []);
    assert.deepEqual(await printedAt(site.built), expected);
  });

  test("the manual's project does what it says, from the development server", async () => {
    assert.deepEqual(await printedAt(site.development), expected);
  });

  test("the development server serves weft-stm/gpu without Node's package webgpu", async () => {
    assert.deepEqual(await printedAt(`${site.development}gpu.html`, 1), ['requestDevice']);
  });

  test('Vite has no warning to give', () => assert.deepEqual(site.warnings, []));

  test("the bundles have nothing of Node's or the GPU's", () => {
    const assets = join(site.root, 'dist/assets');
    const code = readdirSync(assets).map((name) => readFileSync(join(assets, name), 'utf8'));
    assert.ok(code.some((bundle) => bundle.includes('NOT_ISOLATED')));
    assert.deepEqual(code.join().match(/["'`]node:\w+|browser-external|\/proc\/|@workgroup_size/g), null);
  });
}
