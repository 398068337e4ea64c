// Packs the library, and checks what a user would get: its manifest, its types, and its sizes.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { root } from '../scripts/checkout.js';

const MOST_INSTALLED_BYTES = 10e6;
const MOST_CORE_BYTES = 50e3;

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8' });
const check = (tool, ...args) =>
  execFileSync(join(root, 'tools/node_modules/.bin', tool), args, { stdio: 'inherit' });

function bytesUnder(folder) {
  const entries = readdirSync(folder, { recursive: true }).map((path) => statSync(join(folder, path)));
  return entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
}

function coreBytes(project) {
  const stdin = { contents: "export * from 'weft-stm';", resolveDir: project };
  const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  return gzipSync(outputFiles[0].contents).length;
}

function holdTo(subject, bytes, most) {
  console.log(`${subject}: ${(bytes / 1000).toFixed(1)} KB, to stay under ${most / 1000}`);
  if (bytes >= most) process.exitCode = 1;
}

const project = mkdtempSync(join(tmpdir(), 'weft-package-'));
try {
  const [{ filename }] = Object.values(
    JSON.parse(run(root, 'npm', 'pack', '--json', '--pack-destination', project)),
  );
  const tarball = join(project, filename);
  check('publint', 'run', '--strict', tarball);
  check('attw', '--profile', 'esm-only', '--format', 'ascii', tarball);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', tarball);
  holdTo(
    'Installed without the optional peers',
    bytesUnder(join(project, 'node_modules')),
    MOST_INSTALLED_BYTES,
  );
  holdTo("A browser's bundle of the core, minified and gzipped", coreBytes(project), MOST_CORE_BYTES);
} finally {
  rmSync(project, { recursive: true });
}
