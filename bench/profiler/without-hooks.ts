// A copy of the built library with the profiler's hooks cut out of its hot paths: what "off" is compared with.

import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inCheckout } from '../harness/paths.js';

const HOOKED_FILES = ['heap/transactions.js', 'collections/container.js', 'collections/hash/table.js'];
const WHOLE_LINE =
  /^ *(?:[\w.]*recorder\?\.|this\.followProfile\(|if \([\w.]*recorder !== null\)\s*this\.note).*;$/gm;
const AROUND_BODY = /this\.recorder === null \? body\(\) : this\.recorder\.run\(body\)/g;

export const DIST_WITHOUT_HOOKS = inCheckout('build', 'without-hooks', 'dist');

export function buildWithoutHooks(): void {
  cpSync(inCheckout('dist'), DIST_WITHOUT_HOOKS, { recursive: true });
  cpSync(inCheckout('package.json'), join(DIST_WITHOUT_HOOKS, '..', 'package.json'));
  for (const file of HOOKED_FILES) {
    const path = join(DIST_WITHOUT_HOOKS, file);
    const source = readFileSync(path, 'utf8');
    const bare = source.replace(WHOLE_LINE, '').replace(AROUND_BODY, 'body()');
    if (bare === source || /recorder(?:\?\.|\.run| !== null)/.test(bare)) {
      throw new Error(`The profiler's hooks in ${file} have changed, so they could not be cut out`);
    }
    writeFileSync(path, bare);
  }
}
