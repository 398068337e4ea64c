// WGSL has no way to ask for a loop to be unrolled. An array that is indexed only by constants stays in registers,
// and a short loop costs more in its tests than in its turns.

/** Logs of up to so many entries are kept in registers. */
export const MOST_UNROLLED = 4;

/** It ends at the brace that is indented as it is. Its body may not `break` or `continue`. */
const MARKED_LOOP = /^( *)for \(var (\w+) = 0u; (.+); \2\+\+\) \{ \/\/ unroll (\w+)$([^]*?)^\1\}/gm;

/** Writes out each loop marked `// unroll BOUND`, if that constant, which its turns never exceed, is small. */
export function unrollLoops(source: string, constants: Readonly<Record<string, unknown>>): string {
  return source.replace(
    MARKED_LOOP,
    (loop, _indent, counter: string, condition: string, bound: string, body: string) => {
      const turns = Number(constants[bound]);
      if (!(turns <= MOST_UNROLLED)) return loop;
      const turn = (value: number): string => `{ const ${counter} = ${value}u; if (${condition}) {${body}} }`;
      return Array.from({ length: turns }, (_, value) => turn(value)).join('\n');
    },
  );
}
