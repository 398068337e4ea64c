import { advise } from '../../banks/advice.js';
import { accessOf } from '../../banks/expression.js';
import { bitsOf, MOST_WORDS } from '../../banks/hash.js';
import { MOST_LANES, parseTrace } from '../../banks/trace.js';
import { describe } from '../../errors.js';
import { adviceText, type NamedAccesses } from '../banks-text.js';
import { defineCommand, refuse } from '../command.js';
import { inFile, nameOfSource, readTextFile, STANDARD_INPUT } from '../files.js';
import { parseWhole } from '../run-flags.js';
import type { Terminal } from '../terminal.js';

const MOST_MIB = 64;
const MOST_BANKS = 64;

export const banks = defineCommand({
  name: 'banks',
  summary: 'Finds bank conflicts in workgroup memory, and writes a WGSL index function that avoids them',
  usage: '[FILE|-] [--index EXPR]… [--words N] [--banks N] [--lanes N]',
  details:
    'Each line of the file, or - for standard input, is one access by a warp: word addresses, separated by spaces or ' +
    `commas. It may have ${MOST_MIB} MiB. Give every access to one array, since the function must be used in all of them.`,
  example: "--index lane --index 'lane * 32' --words 1024",
  mostOperands: 1,
  flags: {
    index: {
      value: 'EXPR',
      multiple: true,
      help: 'An access, from lane, whole numbers, ( ) and + - * / % << >> & ^ | ~. Can be repeated',
    },
    words: { value: 'N', help: "The array's length (default: just enough for the highest address)" },
    banks: { value: 'N', help: `Banks of one word each, a power of two up to ${MOST_BANKS} (default: 32)` },
    lanes: { value: 'N', help: 'The lanes that evaluate each --index (default: 32)' },
  },
  run([path], flags, terminal) {
    const bankBits = Math.log2(parseWhole(flags.banks ?? '32', '--banks', 2, MOST_BANKS));
    if (!Number.isInteger(bankBits)) refuse(`--banks must be a power of two, not ${flags.banks}.`);
    const lanes = parseWhole(flags.lanes ?? '32', '--lanes', 1, MOST_LANES);
    const length = flags.words === undefined ? undefined : parseWhole(flags.words, '--words', 1, MOST_WORDS);
    const input = readInput(path, flags.index ?? [], lanes, length, terminal);
    const words = length ?? 1 + input.accesses.reduce((highest, access) => Math.max(highest, ...access), 0);
    terminal.progress('Searching for a hash');
    const advice = advise(input.accesses, words, bankBits);
    const { family, method, index, degrees } = advice.best;
    return {
      json: {
        before: advice.none.degrees,
        after: degrees,
        hash: { family, method, bits: index.rows.map(bitsOf), words },
        wgsl: index.wgsl(),
      },
      text: () => adviceText(input, advice, length === undefined, terminal),
    };
  },
});

/** The file's accesses, and then those of the expressions. */
function readInput(
  path: string | undefined,
  expressions: readonly string[],
  lanes: number,
  length: number | undefined,
  terminal: Terminal,
): NamedAccesses {
  const limit = length ?? MOST_WORDS;
  const whyLimit = length === undefined ? `the limit of ${limit} words` : `--words ${limit}`;
  const names = expressions.map((expression) => `--index ${describe(expression)}`);
  const computed = expressions.map((expression, at) =>
    inFile(names[at], () => {
      const access = accessOf(expression, lanes);
      const lane = access.findIndex((address) => address >= limit);
      if (lane < 0) return access;
      const signed = access[lane] | 0;
      return refuse(
        `Lane ${lane} gets the address ${signed}, which is ${signed < 0 ? 'negative' : `not below ${whyLimit}`}.`,
      );
    }),
  );
  if (path === undefined) {
    if (computed.length === 0)
      refuse("Give a file of accesses, - for standard input, or an --index such as 'lane * 32'.");
    return { accesses: computed, nameOf: (access) => names[access] };
  }
  const source = path === '-' ? STANDARD_INPUT : path;
  // Another code page can only be in a title or a comment. In an address it is refused like any other letter.
  const text = readTextFile(source, MOST_MIB, { isLenient: true });
  const { accesses, lines, headings } = inFile(nameOfSource(source), () => parseTrace(text, limit, whyLimit));
  if (headings.length > 0) {
    const which =
      headings.length === 1 ? `line ${headings[0]} is` : `lines ${headings[0]} to ${headings.at(-1)} are`;
    terminal.complain(`weft banks: ${nameOfSource(source)}: ${which} taken for a heading, and left out.`);
  }
  return {
    accesses: accesses.concat(computed),
    nameOf: (access) => (access < lines.length ? `Line ${lines[access]}` : names[access - lines.length]),
  };
}
