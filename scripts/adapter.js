// Makes sure that a child process finds a WebGPU adapter: the machine's own, or else SwiftShader, a software adapter
// (Linux on x64 only). That comes from an installed Chromium or, failing one, the development package @sparticuz/chromium.

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { root } from './checkout.js';

const PROBE = "process.exit((await (await import('webgpu')).create([]).requestAdapter()) ? 0 : 1)";
const CACHE = join(root, 'node_modules/.cache');
/** Where Debian's package keeps its SwiftShader. */
const INSTALLED_CHROMIUM = '/usr/lib/chromium';

/** Returns a folder of the cache, which `fill` makes the first time. No process sees it half made. */
export function cachedFolder(name, fill) {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const partial = mkdtempSync(`${folder}-`);
  fill(partial);
  if (existsSync(folder)) rmSync(partial, { recursive: true });
  else renameSync(partial, folder);
  return folder;
}

/** A file of the development package. */
export function decompressed(name) {
  return brotliDecompressSync(readFileSync(join(root, 'node_modules/@sparticuz/chromium/bin', `${name}.br`)));
}

/** Unpacks an archive of the development package once, and returns its folder. */
export function unpacked(archive) {
  return cachedFolder(archive, (folder) =>
    execFileSync('tar', ['-x', '-C', folder], { input: decompressed(`${archive}.tar`) }),
  );
}

export function environmentWithAdapter() {
  if (process.platform !== 'linux' || process.arch !== 'x64') return process.env;
  if (findsAdapter(process.env)) return process.env;
  const installed = environmentWithSwiftShader(INSTALLED_CHROMIUM);
  if (existsSync(installed.VK_ICD_FILENAMES) && findsAdapter(installed)) return installed;
  return environmentWithSwiftShader(unpacked('swiftshader'));
}

function findsAdapter(env) {
  const args = ['--input-type=module', '--eval', PROBE];
  return spawnSync(process.execPath, args, { cwd: root, env, stdio: 'ignore' }).status === 0;
}

function environmentWithSwiftShader(folder) {
  return {
    ...process.env,
    VK_ICD_FILENAMES: join(folder, 'vk_swiftshader_icd.json'),
    LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
  };
}
