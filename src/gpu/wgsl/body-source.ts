// The part of a shader that comes from a definition: its arguments, its accessors, and the user's own code.

import { describe, WeftError } from '../../errors.js';
import { Mark } from '../bridge/footprint.js';
import type { Definition } from '../definition.js';
import type { Region } from '../layout.js';
import { PREFIX } from './library.js';
import { LINE_BREAK } from './tokens.js';
import { USER_PREFIX, withUserPrefix } from './user-names.js';

/** The function that attempt.wgsl calls. */
export const BODY_ENTRY = 'run_body';

export interface BodySource {
  /** Goes first in the shader, where directives must be. */
  readonly text: string;
  /** What the compiler's complaint about a line of the shader means to the user. */
  explain(line: number, complaint: string): WeftError;
}

interface Section {
  readonly text: string;
  readonly explain?: (line: number, complaint: string) => WeftError;
}

export function bodySource(
  definition: Definition,
  arrays: readonly Region[],
  keepsFootprint: boolean,
): BodySource {
  const { args, returns, body, functions, inputs } = definition;
  const declared = new Set(functions.declarations().keys());
  const seenByBody = new Set([...declared].filter((name) => name !== 'args'));
  const statements = withUserPrefix(body.withLoopGuards(returns ?? ''), seenByBody);
  const sections: Section[] = [
    {
      text: withUserPrefix(functions.withLoopGuards(''), declared),
      explain: (line, cause) => functions.errorOnLine(line, cause),
    },
    // An unfinished declaration is noticed here.
    { text: `struct ${PREFIX}Args {`, explain: (_, cause) => functions.errorOnLine(Infinity, cause) },
    ...args.map(({ name, type }) => ({ text: `  ${name}: ${type},`, explain: () => reservedError(name) })),
    // A structure may not be empty.
    { text: `  ${PREFIX}unused: u32,\n}` },
    {
      text: `fn ${PREFIX}body(args: ${PREFIX}Args)${returns ? ` -> ${returns}` : ''} { ${statements}\n}`,
      explain: (line, cause) => body.errorOnLine(line, cause),
    },
    { text: `fn ${PREFIX}reset_variables() { ${withUserPrefix(functions.resets().join(' '), declared)} }` },
    { text: entryFor(definition) },
    ...arrays.map((array) => ({ text: arrayAccessors(array, keepsFootprint) })),
    ...inputs.regions.map((input) => ({ text: inputAccessors(input) })),
  ];

  return {
    text: sections.map(({ text }) => text).join('\n'),
    explain(shaderLine, complaint) {
      const cause = complaint.replaceAll(USER_PREFIX, '').replaceAll(PREFIX, '');
      let line = shaderLine;
      for (const section of sections) {
        // The line break that follows is counted with the text, with which it may form one CRLF.
        const lines = `${section.text}\n`.split(LINE_BREAK).length - 1;
        if (line >= 1 && line <= lines && section.explain) return section.explain(line, cause);
        line -= lines;
      }
      return new WeftError(
        'BAD_WGSL',
        `The transaction does not compile: ${cause}\nCheck the declarations in its functions.`,
      );
    },
  };
}

function reservedError(name: string): WeftError {
  return new WeftError(
    'BAD_ARGUMENT',
    `WGSL reserves the word ${describe(name)}. Give the argument another name.`,
  );
}

function entryFor({ args, returns }: Definition): string {
  const values = args.map(({ type }, index) => `bitcast<${type}>(${PREFIX}argument(${index}u))`);
  const call = `${PREFIX}body(${PREFIX}Args(${[...values, '0u'].join(', ')}))`;
  return `
fn ${PREFIX}${BODY_ENTRY}() -> u32 {
  ${PREFIX}reset_variables();
  ${returns ? `return bitcast<u32>(${call});` : `${call};\n  return 0u;`}
}
fn tx_abort() { ${PREFIX}aborted = true; }`;
}

function arrayAccessors({ name, type, base, length }: Region, keepsFootprint: boolean): string {
  const address = `${PREFIX}address_of(${base}u, ${length}u, index)`;
  const [toRead, toSet, toAdd] = [Mark.Relied, Mark.Relied | Mark.Written, Mark.Written].map((marks) =>
    keepsFootprint ? `${PREFIX}marked(${address}, ${marks}u)` : address,
  );
  const add = type === 'f32' ? `add_float(${toSet}, amount)` : `add_integer(${toAdd}, bitcast<u32>(amount))`;
  return `
fn ${name}_length() -> u32 { return ${length}u; }
fn ${name}_get(index: u32) -> ${type} { return bitcast<${type}>(${PREFIX}get_word(${toRead})); }
fn ${name}_set(index: u32, value: ${type}) { ${PREFIX}set_word(${toSet}, bitcast<u32>(value)); }
fn ${name}_add(index: u32, amount: ${type}) { ${PREFIX}${add}; }`;
}

function inputAccessors({ name, type, base, length }: Region): string {
  return `
fn ${name}_length() -> u32 { return ${length}u; }
fn ${name}_get(index: u32) -> ${type} { return bitcast<${type}>(${PREFIX}input_word(${base}u, ${length}u, index)); }`;
}
