// Builds the library into dist/ and, unless given --library, the examples and the benchmark into build/.

import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { bytesAsText } from './bytes-as-text.js';
import { digestOf, filesUnder, root, runOrExit } from './checkout.js';
import { withPureEnums } from './pure-enums.js';

function compileTypeScript(project) {
  runOrExit(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc'), '-p', project]);
}

/** Compiling takes most of a build's time, so results are kept. */
async function kernelBinary(names) {
  const sources = digestOf(['src/kernel', 'scripts/compile-kernel.js', 'package-lock.json']);
  const cached = join(root, 'node_modules/.cache', `kernel-${sources}${names ? '-names' : ''}.wasm`);
  if (!existsSync(cached)) {
    const { compileKernel } = await import('./compile-kernel.js');
    mkdirSync(dirname(cached), { recursive: true });
    writeFileSync(`${cached}.partial`, await compileKernel({ names }));
    renameSync(`${cached}.partial`, cached);
  }
  return readFileSync(cached);
}

/** Writes the module that src/heap/kernel-binary.d.ts declares. */
async function embedKernel() {
  const binary = await kernelBinary(process.argv.includes('--names'));
  const id = createHash('sha256').update(binary).digest().readUInt32LE();
  mkdirSync(join(root, 'dist/heap'), { recursive: true });
  writeFileSync(
    join(root, 'dist/heap/kernel-binary.js'),
    `export const KERNEL_ID = ${id};\nexport const KERNEL_TEXT = ${JSON.stringify(bytesAsText(binary))};\n`,
  );
}

/** Writes the modules that src/gpu/wgsl/files.d.ts declares. */
function embedShaders() {
  for (const file of filesUnder('src').filter((name) => name.endsWith('.wgsl'))) {
    const module = join(root, 'dist', `${relative('src', file)}.js`);
    mkdirSync(dirname(module), { recursive: true });
    writeFileSync(module, `export default ${JSON.stringify(readFileSync(join(root, file), 'utf8'))};\n`);
  }
}

function markEnumsPure() {
  for (const file of filesUnder('dist').filter((name) => name.endsWith('.js'))) {
    const code = readFileSync(join(root, file), 'utf8');
    const marked = withPureEnums(code);
    if (marked !== code) writeFileSync(join(root, file), marked);
  }
}

rmSync(join(root, 'dist'), { recursive: true, force: true });
await embedKernel();
embedShaders();
await import('./embed-chart-library.js');
compileTypeScript('.');
markEnumsPure();
chmodSync(join(root, 'dist/cli/weft.js'), 0o755);
if (!process.argv.includes('--library')) {
  for (const folder of ['build/examples', 'build/bench'])
    rmSync(join(root, folder), { recursive: true, force: true });
  compileTypeScript('tsconfig.programs.json');
}
