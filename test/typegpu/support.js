// Builds test programs as a user's are built: with a bundler and TypeGPU's plugin.

import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import typegpu from 'unplugin-typegpu/rolldown';
import { root } from '../../scripts/checkout.js';
import { temporaryFolder } from '../support/projects.js';

const IMPORTS = `
import { d, std, tgpu } from 'typegpu';
import { abort, array, div, rem, transaction } from 'weft-stm/typegpu';
`;

export const project = temporaryFolder();
mkdirSync(join(project, 'node_modules'));
symlinkSync(root, join(project, 'node_modules/weft-stm'), 'junction');
for (const name of ['typegpu', 'unplugin-typegpu', 'rolldown']) {
  symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name), 'junction');
}

/** Gives the URL of the built module. */
export async function built(name, source) {
  const input = join(project, `${name}.js`);
  const file = join(project, `${name}.built.mjs`);
  writeFileSync(input, IMPORTS + source);
  await build({
    input,
    external: /^(typegpu|weft-stm)/,
    plugins: [typegpu()],
    logLevel: 'silent',
    output: { file },
  });
  return pathToFileURL(file).href;
}
