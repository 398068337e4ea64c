import assert from 'node:assert/strict';
import { copyFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { root } from '../../scripts/checkout.js';
import { unlessLarge } from '../effort.js';
import {
  compileStrictly,
  copyOfCheckout,
  packedPackage,
  projectWith,
  run,
  temporaryFolder,
} from '../support/projects.js';
import { samplesIn } from '../support/samples.js';

const folder = temporaryFolder();

async function assertWorkersRun(project) {
  const { code, output } = samplesIn('README.md').find((sample) => sample.code.includes('new Worker'));
  writeFileSync(join(project, 'bank.mjs'), code);
  assert.equal(await run(project, process.execPath, 'bank.mjs'), output);
}

async function assertTypeChecks(project, file, lib) {
  copyFileSync(new URL(file, import.meta.url), join(project, file));
  const options = {
    lib,
    noEmit: true,
    types: [],
    exactOptionalPropertyTypes: true,
    skipDefaultLibCheck: true,
  };
  assert.equal(await compileStrictly(project, [file], options), '');
}

describe('the package', { concurrency: true }, () => {
  test('as a tarball', async (t) => {
    const { tarball, paths } = await packedPackage(folder);
    const project = await projectWith(join(folder, 'from-tarball'), tarball);

    await t.test('holds the built library and nothing else', () => {
      const others = paths.filter((path) => !/^dist\/.*\.(js|d\.ts)$/.test(path));
      assert.deepEqual(others.sort(), ['LICENSE', 'README.md', 'package.json']);
    });

    await t.test("runs the README's example with workers", () => assertWorkersRun(project));

    await t.test('type-checks in a strict project, where an async body is an error', async () => {
      await assertTypeChecks(project, 'consumer.mts', ['ES2022']);
    });

    await t.test("holds every declaration that the lab's types need", async () => {
      await assertTypeChecks(project, 'lab-consumer.mts', ['ES2022']);
    });

    await t.test("infers a GPU transaction's types from its definition", async () => {
      await assertTypeChecks(project, 'gpu-consumer.mts', ['ES2022', 'DOM']);
    });

    await t.test("runs the README's GPU example once the optional package webgpu is there", async () => {
      const { code, output } = samplesIn('README.md').find((sample) => sample.code.includes('weft-stm/gpu'));
      writeFileSync(join(project, 'gpu.mjs'), code);
      await assert.rejects(run(project, process.execPath, 'gpu.mjs'), /npm install webgpu[^]*NO_ADAPTER/);
      symlinkSync(join(root, 'node_modules/webgpu'), join(project, 'node_modules/webgpu'), 'junction');
      assert.equal(await run(project, process.execPath, 'gpu.mjs'), output);
    });
  });

  const skip = unlessLarge('installs all the development packages and builds again');

  test("from a git URL builds itself, and runs the README's example with workers", { skip }, async () => {
    const repository = copyOfCheckout(join(folder, 'repository'), 'dist');
    const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
    const git = (...args) => run(repository, 'git', ...settings.flatMap((each) => ['-c', each]), ...args);
    await git('init');
    await git('add', '.');
    await git('commit', '--message', 'Sources');
    await assertWorkersRun(await projectWith(join(folder, 'from-git'), `git+${pathToFileURL(repository)}`));
  });
});
