// A file of accesses, one a line, as programs print them and spreadsheets save them.

import { describe, WeftError } from '../errors.js';
import type { Access } from './conflicts.js';

/** WebGPU's largest subgroup. */
export const MOST_LANES = 128;
const MOST_LINES = 1_000_000;
const MOST_LINE_CHARACTERS = 10_000;

const FIELD = /[^\s,;"'[\](){}|]+/g;
const NUMBER = /^[+-]?(?:0x[\da-f]+|\d+(?:\.\d*)?(?:e[+-]?\d+)?)$/i;
/** Most lines are like this, and leave no doubt: one kind of separator, and nothing else but digits. */
const PLAIN_LINE = /^(?:[\d \t]*|[\d,]*|[\d;]*|(?:\d+, )*\d*)$/;
/** What could be one number or two: 1.024, "1,024", 1,024 among spaces, and 1'024. */
const GROUPED_DIGITS = /\b[1-9]\d{0,2}(?:[.'’\u00a0\u202f]\d{3}|,0\d\d)(?![\de])|"[1-9]\d{0,2},\d+"/i;
/** A spreadsheet's error, such as #DIV/0! or #N/A, is not a comment. A fence of Markdown is. */
const COMMENT = /(?:#(?![\p{Lu}¡¿/0]+[!?]|N\/?[ADV]\b)|\/\/|^```).*/su;
const ZERO = '0'.charCodeAt(0);

interface Trace {
  readonly accesses: readonly Access[];
  /** The number of each one's line. */
  readonly lines: readonly number[];
  /** The lines before the first access that were taken for titles. */
  readonly headings: readonly number[];
}

/** Every address must be below `limit`, and `whyLimit` completes "is not below …". */
export function parseTrace(text: string, limit: number, whyLimit: string): Trace {
  const [accesses, lines, headings]: [Access[], number[], number[]] = [[], [], []];
  let [number, firstHeading] = [0, ''];
  for (const [, whole] of text.matchAll(/(?!$)([^\r\n]*)(?:\r?\n|\r|$)/g)) {
    if (++number > MOST_LINES) throw new WeftError('TOO_LARGE', `There are more than ${MOST_LINES} lines.`);
    if (whole.length > MOST_LINE_CHARACTERS)
      refuseLine(
        number,
        `it has more than ${MOST_LINE_CHARACTERS} characters. Put each access on a line of its own`,
      );
    const isPlain = PLAIN_LINE.test(whole);
    const line = isPlain ? whole : whole.replace(COMMENT, '');
    if (accesses.length === 0 && isHeading(line)) {
      firstHeading ||= line;
      headings.push(number);
      continue;
    }
    const access = isPlain ? plainAddresses(line) : addressesOf(line, number);
    if (access.length === 0) continue;
    if (access.length > MOST_LANES)
      refuseLine(number, `it has ${access.length} addresses, and a warp has at most ${MOST_LANES} lanes`);
    const beyond = access.find((address) => address >= limit);
    if (beyond !== undefined) refuseLine(number, `the address ${beyond} is not below ${whyLimit}`);
    accesses.push(access);
    lines.push(number);
  }
  if (accesses.length > 0) return { accesses, lines, headings };
  if (headings.length > 0)
    refuseLine(headings[0], `${describe(firstHeading)} is not a list of addresses, and none follows`);
  throw new WeftError(
    'BAD_ARGUMENT',
    'There is no access. Each line holds the word addresses of one, as in 0 32 64 96.',
  );
}

function refuseLine(number: number, cause: string): never {
  throw new WeftError('BAD_ARGUMENT', `Line ${number}: ${cause}.`);
}

/** It starts with a word, and has no number that stands alone in a cell or beside another. */
function isHeading(line: string): boolean {
  if (!/^[\s,;"']*\p{L}/u.test(line)) return false;
  return line.split(/[,;\t]/).every((cell) => {
    const areNumbers = (cell.match(FIELD) ?? []).map((field) => NUMBER.test(field));
    return !areNumbers.some((isNumber, at) => isNumber && (areNumbers.length === 1 || areNumbers[at + 1]));
  });
}

function plainAddresses(line: string): number[] {
  const addresses: number[] = [];
  let address = -1;
  for (let at = 0; at < line.length; at++) {
    const digit = line.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) address = Math.max(address, 0) * 10 + digit;
    else if (address >= 0) {
      addresses.push(address);
      address = -1;
    }
  }
  if (address >= 0) addresses.push(address);
  return addresses;
}

function addressesOf(given: string, number: number): number[] {
  const hasSemicolons = /^[^;]*;.*\d/s.test(given) && !/\d,\s/.test(given);
  const [grouped] =
    GROUPED_DIGITS.exec(given) ?? (hasSemicolons ? /\b\d{1,3}[, ]\d{3}\b/.exec(given) : null) ?? [];
  if (grouped !== undefined)
    refuseLine(
      number,
      `${describe(grouped)} can be read in two ways. Write whole numbers, with no mark for thousands`,
    );
  // Between semicolons, a comma is a decimal point.
  const line = hasSemicolons ? given.replace(/(?<=\d),(?=\d)/g, '.') : given;
  return (line.match(FIELD) ?? []).map((field) => {
    const address = NUMBER.test(field) ? Number(field) : NaN;
    if (Number.isInteger(address) && address >= 0) return Math.abs(address);
    return refuseLine(
      number,
      `${describe(field)} is not an address, which is a whole number from 0. A comment starts with #`,
    );
  });
}
