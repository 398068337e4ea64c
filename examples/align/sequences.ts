// Reads sequences from FASTA or plain text, and makes up related ones.
import { InputError, quote } from '../input-error.js';
import type { Random } from '../workloads/random.js';

export interface Sequence {
  readonly name: string;
  /** Capital letters. */
  readonly letters: string;
}

interface Line {
  readonly number: number;
  readonly text: string;
}

const BASES = 'ACGT';
/** The chance, at each letter, of each of a substitution, an insertion and a deletion. */
const MUTATION = 0.05;

/** Bounded, since a match of millions of characters would overflow the stack. */
const NAME = /[^\s\p{C}>]{1,1000}/u;

const isHeader = ({ text }: Line): boolean => text.startsWith('>');

/** Some DNA, and a mutated copy. */
export function generatePair(length: number, random: Random): Sequence[] {
  const draw = (): string => BASES[random.below(BASES.length)];
  const original = Array.from({ length }, draw);
  const mutated = original.map(
    (base) => [draw(), base + draw(), ''][Math.floor(random.fraction() / MUTATION)] ?? base,
  );
  return [
    { name: 'original', letters: original.join('') },
    { name: 'mutated', letters: mutated.join('').slice(0, length) || draw() },
  ];
}

/** The `expected` sequences of a file, which is one or two. */
export function parseSequences(file: string, text: string, expected: number): Sequence[] {
  const lines = text
    .split(/\r\n|[\n\r\u0085\u2028\u2029]/)
    // Zero-width characters come with pasted text, and Ctrl-Z ends a DOS file.
    .map((line, index) => ({
      number: index + 1,
      text: line
        .replace(/\p{Cf}/gu, '')
        .replace('\x1a', '')
        .trim(),
    }))
    .filter((line) => !/^[;#]/.test(line.text));
  const sequences = lines.some(isHeader) ? fromFasta(file, lines) : fromPlainText(file, lines, expected);
  const empty = sequences.find(({ letters }) => letters === '');
  if (empty !== undefined) throw new InputError(`${file}: the sequence ${quote(empty.name)} has no letters`);
  if (sequences.length === expected) return sequences;
  const found = `${sequences.length} sequence${sequences.length === 1 ? '' : 's'}`;
  throw new InputError(
    `${file} has ${found}. Give two files with one each, or one with two: FASTA records, lines or paragraphs`,
  );
}

function fromFasta(file: string, lines: readonly Line[]): Sequence[] {
  const records: { name: string; letters: string }[] = [];
  for (const line of lines.filter(({ text }) => text !== '')) {
    const record = records.at(-1);
    if (isHeader(line))
      records.push({ name: NAME.exec(line.text)?.[0] ?? `line ${line.number}`, letters: '' });
    else if (record !== undefined) record.letters += lettersOf(file, line);
    else
      throw new InputError(
        `${file}, line ${line.number}: text before the first ">". Start it with ";" if it is a comment`,
      );
  }
  return records;
}

/** A file of one sequence is all that one. Two are two paragraphs, or else two lines. */
function fromPlainText(file: string, lines: readonly Line[], expected: number): Sequence[] {
  const paragraphs: Line[][] = [[]];
  for (const line of lines) {
    if (line.text === '') paragraphs.push([]);
    else paragraphs[paragraphs.length - 1].push(line);
  }
  let groups = paragraphs.filter(({ length }) => length > 0);
  if (expected === 1 && groups.length > 1) groups = [groups.flat()];
  if (expected > 1 && groups.length === 1) groups = groups[0].map((line) => [line]);
  return groups.map((group) => ({
    name: expected === 1 ? file : `line ${group[0].number}`,
    letters: group.map((line) => lettersOf(file, line)).join(''),
  }));
}

/** Leaves out positions at either end of the line, an earlier alignment's gaps, and a protein's final stop. */
function lettersOf(file: string, { number, text }: Line): string {
  const body = text.replace(/^\d+\s+|\s\d+$|\*$/g, '').trim();
  const stray = /[^A-Za-z\s-]/u.exec(body);
  if (stray !== null)
    throw new InputError(`${file}, line ${number}: ${quote(stray[0])} is not a letter of a sequence`);
  // Any word is a protein too, so only its spacing tells a title from a sequence in blocks.
  const blocks = body.split(/\s+/);
  const isEven = blocks.every(({ length }, at) =>
    at === blocks.length - 1 ? length <= blocks[0].length : length === blocks[0].length,
  );
  if (!isEven || /^[A-Z][a-z]+\s+[A-Za-z]/.test(body)) {
    throw new InputError(
      `${file}, line ${number}: ${quote(text)} looks like words. Start it with ">" if it is a name, or take out its spaces`,
    );
  }
  return blocks.join('').replaceAll('-', '').toUpperCase();
}
