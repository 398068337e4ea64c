import assert from 'node:assert/strict';
import { cpSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { filesUnder, root } from '../../scripts/checkout.js';
import { compileStrictly, run, temporaryFolder } from '../support/projects.js';
import { samplesIn } from '../support/samples.js';

const project = temporaryFolder();
for (const path of ['package.json', 'dist']) {
  cpSync(join(root, path), join(project, 'node_modules/weft-stm', path), { recursive: true });
}
const codecScope = join(createRequire(import.meta.url).resolve('@msgpack/msgpack/package.json'), '../..');
const others = ['piscina', 'webgpu', '@webgpu'].map((name) => join(root, 'node_modules', name));
for (const folder of [codecScope, ...others]) {
  symlinkSync(folder, join(project, 'node_modules', basename(folder)), 'junction');
}

const samples = ['README.md', ...filesUnder('docs').filter((file) => file.endsWith('.md'))].flatMap(
  samplesIn,
);
const stemOf = ({ page, line }) => `${basename(page, '.md')}-${line}`;
const sourceOf = (sample) => `${stemOf(sample)}.${sample.isTypeScript ? 'mts' : 'mjs'}`;
for (const sample of samples) writeFileSync(join(project, sourceOf(sample)), sample.code);

test('the TypeScript samples compile', async () => {
  const files = samples.filter((sample) => sample.isTypeScript).map(sourceOf);
  const options = { types: ['node'], typeRoots: [join(root, 'node_modules/@types')], skipLibCheck: true };
  assert.equal(await compileStrictly(project, files, options), '');
});

for (const sample of samples) {
  test(`the sample at ${sample.page}:${sample.line} does what it says`, async () => {
    assert.match(sample.code, /assert[.(]|\/\/ prints: /, 'a sample must assert or print something');
    assert.equal(await run(project, process.execPath, `${stemOf(sample)}.mjs`), sample.output);
  });
}
