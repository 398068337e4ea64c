// The JavaScript and TypeScript blocks of the docs. Each line that one prints stands in a `// prints:` comment.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/checkout.js';

const BLOCK = /^ *```(\w+) *(.*)\n([^]*?)^ *```/gm;
const SCRIPT = /^(js|javascript|mjs|ts|typescript)$/;
const BROWSER_PAGE = join('docs', 'browser.md');
const LAB_PAGE = join('docs', 'lab.md');
const TYPEGPU_PAGE = join('docs', 'typegpu.md');
/** The pages whose named blocks are the files of a project, which test/browser, test/cli and test/typegpu run. */
const PROJECT_PAGES = [BROWSER_PAGE, LAB_PAGE, TYPEGPU_PAGE];

export function readPage(page) {
  return readFileSync(join(root, page), 'utf8').replaceAll('\r\n', '\n');
}

function blocksIn(page) {
  const text = readPage(page);
  return Array.from(text.matchAll(BLOCK), ({ 1: language, 2: name, 3: code, index }) => ({
    page,
    line: text.slice(0, index).split('\n').length,
    language,
    isTypeScript: language.startsWith('t'),
    file: PROJECT_PAGES.includes(page) ? name : '',
    code,
    output: Array.from(code.matchAll(/\/\/ prints: (.*)/g), ([, printed]) => `${printed}\n`).join(''),
  }));
}

/** The blocks that run in Node, each by itself. */
export function samplesIn(page) {
  return blocksIn(page).filter(({ language, file }) => SCRIPT.test(language) && file === '');
}

export function browserFiles() {
  return blocksIn(BROWSER_PAGE).filter(({ file }) => file !== '');
}

export function labBlocks() {
  return blocksIn(LAB_PAGE);
}

export function typegpuFiles() {
  return blocksIn(TYPEGPU_PAGE).filter(({ file }) => file !== '');
}
