// Joins Weft's own WGSL files into the part of a shader that the user's code sits beside.

import { declaredNames, insertAll, tokenize } from './tokens.js';
import { unrollLoops } from './unroll.js';

/** Put before every name that the files declare, and refused in the user's code, so that the two never meet. */
export const PREFIX = 'weft_';

/** WGSL wants them before every declaration. */
const DIRECTIVES = /^(?:enable |diagnostic\().*;$/gm;

/** Whole numbers become `u32`. */
export type Constants = Readonly<Record<string, number | boolean>>;

/** `undeclared` are names that the files use and generated code supplies. */
export function linkLibrary(
  files: readonly string[],
  constants: Constants,
  undeclared: readonly string[] = [],
): string {
  const header = Object.entries(constants).map(
    ([name, value]) => `const ${name} = ${value}${typeof value === 'number' ? 'u' : ''};`,
  );
  const joined = unrollLoops([...header, ...files].join('\n'), constants);
  const source = [...(joined.match(DIRECTIVES) ?? []), joined.replace(DIRECTIVES, '')].join('\n');
  const tokens = tokenize(source);
  const names = new Set([...declaredNames(tokens).map(({ text }) => text), ...undeclared]);
  return insertAll(
    source,
    tokens.filter(({ text }) => names.has(text)).map(({ start }) => [start, PREFIX]),
  );
}
