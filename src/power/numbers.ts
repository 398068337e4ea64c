// Numbers as spreadsheets write them. A file has one decimal mark, and its cells must show which.

import { describe } from '../errors.js';
import { type Cell, placeOf, refuseSheet } from './sheet.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;

export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** The squares of larger numbers, summed, could overflow. */
export const LARGEST = 1e100;

/** Digits may be grouped in threes, or in the Indian way, by the other mark, a space or an apostrophe. */
function patternFor(mark: string, otherMark: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}(?<gap>[${otherMark}\s'’])(?:(?:\d{3}\k<gap>)*|(?:\d{2}\k<gap>)+)\d{3}`;
  return new RegExp(
    String.raw`^(?<sign>[-+−]?)(?=[${mark}]?\d)(?<whole>\d*|${grouped})(?:[${mark}](?<fraction>\d*))?` +
      String.raw`(?:e(?<exponent>[-+]?\d+))?\s?(?<percent>%)?$`,
    'i',
  );
}

const PATTERNS = { point: patternFor('.', ','), comma: patternFor(',', '.') };

/** NaN if it is no number with that mark. */
export function numberOf(text: string, mark: DecimalMark): number {
  const parts = PATTERNS[mark].exec(text)?.groups;
  if (parts === undefined) return NaN;
  const { sign, whole, fraction = '', exponent = '0', percent } = parts;
  const size = Number(`0${whole.replace(/\D/g, '')}.${fraction}e${Number(exponent) - (percent ? 2 : 0)}`);
  return sign === '' || sign === '+' ? size : -size;
}

export function isNumber({ text }: Cell): boolean {
  return DECIMAL_MARKS.some((mark) => Math.abs(numberOf(text, mark)) <= LARGEST);
}

/** Refuses cells that are no numbers, that disagree, or that can be read in two ways. */
export function decimalMarkOf(cells: readonly Cell[], delimiter: string, given?: DecimalMark): DecimalMark {
  const bad = cells.find((cell) => !isNumber(cell));
  if (bad !== undefined) refuseSheet(`${placeOf(bad)}: ${faultOf(bad.text)}`);
  const against = (mark: DecimalMark): Cell | undefined =>
    cells.find(({ text }) => Number.isNaN(numberOf(text, mark)));
  if (given !== undefined) {
    const misfit = against(given);
    if (misfit === undefined) return given;
    refuseSheet(`${placeOf(misfit)}: ${describe(misfit.text)} is not a number with a decimal ${given}.`);
  }

  const [withComma, withPoint] = [against('point'), against('comma')];
  if (withComma !== undefined && withPoint !== undefined) {
    refuseSheet(
      `${placeOf(withComma)}: ${describe(withComma.text)} has a decimal comma, but ${describe(withPoint.text)} on ` +
        `line ${withPoint.line} has a decimal point. Use one throughout.`,
    );
  }
  if (withComma !== undefined) return 'comma';
  // Where commas part the cells and no number holds one, a point has its usual meaning.
  if (withPoint !== undefined || (delimiter === ',' && !cells.some(({ text }) => text.includes(','))))
    return 'point';
  const open = cells.find(({ text }) => numberOf(text, 'point') !== numberOf(text, 'comma'));
  if (open === undefined) return 'point';
  refuseSheet(
    `${placeOf(open)}: ${describe(open.text)} may be ${numberOf(open.text, 'point')} or ` +
      `${numberOf(open.text, 'comma')}. Give --decimal point for the first, or --decimal comma.`,
  );
}

function faultOf(text: string): string {
  if (text === '') return 'the cell is empty. Fill it in, or remove its row.';
  if (text.includes('\uFFFD'))
    return `${describe(text)} is in an encoding other than UTF-8. Save the file as UTF-8.`;
  if (numberOf(text, 'point') || numberOf(text, 'comma'))
    return `${describe(text)} is beyond the limit of ${LARGEST}.`;
  return `${describe(text)} is not a number. If the column is no counter, name it with --ignore.`;
}
