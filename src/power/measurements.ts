// What each column of the user's sheet is: names, measured power, a counter, or nothing of use.

import { describe, WeftError } from '../errors.js';
import { type DecimalMark, decimalMarkOf, isNumber, LARGEST, numberOf } from './numbers.js';
import { type Column, placeOf, readSheet, refuseSheet } from './sheet.js';
import { varies } from './statistics.js';
import type { Sample } from './tree.js';

/** With fewer, one left out leaves too few to split. */
const LEAST_KERNELS = 7;
/** The time to find a split grows with the square of the kernels. */
const MOST_KERNELS = 500;
const MOST_COUNTERS = 200;

// Of headings, as `plain` gives them. None admits another unit, such as mW.
const WATTS = /^(measured |gpu )?(watts?|power( draw)?)( w| watts)?$/;
const JOULES = /^(joules|energy (j|joules))$/;
const SECONDS = /^(seconds|time (s|seconds))$/;
const NAMES = /^(|id|no|nr|index|run|name|label|(kernel|benchmark|workload)( name| id)?)$/;

const SUMMARY = /^(grand total|total|totals|subtotal|average|mean)$/;

interface Reading {
  /** The heading of the measured power. */
  readonly watts?: string;
  /** What the rest of the machine draws. */
  readonly idleWatts?: number;
  readonly ignored?: readonly string[];
  readonly decimalMark?: DecimalMark;
}

export interface Measurements {
  /** Each varies among the kernels. */
  readonly counters: readonly string[];
  readonly kernels: readonly (Sample & { readonly name: string })[];
  readonly unused: readonly {
    readonly name: string;
    readonly reason: 'empty' | 'constant' | 'text' | 'measurement';
  }[];
}

export function readMeasurements(text: string, reading: Reading = {}): Measurements {
  const { watts: heading, idleWatts = 0, ignored = [], decimalMark } = reading;
  const { delimiter, columns: all } = readSheet(
    text,
    (headings) => targetsAmong(headings, heading).length > 0,
    heading === undefined
      ? 'No column is called watts, and no two are joules and seconds. Name the measured power with --watts.'
      : `No column is called ${describe(heading)}.`,
  );
  const columns = without(all, ignored);
  const targets = targetsAmong(
    columns.map((column) => column.heading),
    heading,
  ).map((index) => columns[index]);
  if (targets.length === 0) refuseSheet('--ignore leaves no measured power.');
  const rival = columns.find((column) => column !== targets[0] && WATTS.test(plain(column.heading)));
  if (heading === undefined && rival !== undefined)
    refuseSheet(
      `Both ${describe(targets[0].heading)} and ${describe(rival.heading)} may be the measured power. Name one with --watts.`,
    );
  const others = columns.filter((column) => !targets.includes(column));
  const roles = others.map(roleOf);
  const [names, candidates] = ['name', 'counter'].map((role) =>
    others.filter((_, index) => roles[index] === role),
  );

  const mark = decimalMarkOf(
    [...targets, ...candidates].flatMap(({ cells }) => cells),
    delimiter,
    decimalMark,
  );
  const valuesOf = ({ cells }: Column): number[] => cells.map((cell) => numberOf(cell.text, mark));
  // Sorted, so that the forest's draws do not depend on the order of the columns.
  const counters = candidates
    .filter((column) => varies(valuesOf(column)))
    .sort((a, b) => (a.heading < b.heading ? -1 : 1));
  const watts = wattsOf(targets, targets.map(valuesOf), idleWatts);
  checkSize(watts, counters.length);
  const values = counters.map(valuesOf);
  return {
    counters: counters.map((column) => column.heading),
    kernels: watts.map((each, row) => ({
      name: nameOf(names, row),
      counters: values.map((column) => column[row]),
      watts: each,
    })),
    unused: others.flatMap((column, index) => {
      const role = roles[index];
      if (role === 'name' || column.heading === '' || counters.includes(column)) return [];
      return [{ name: column.heading, reason: role === 'counter' ? 'constant' : role }];
    }),
  };
}

function plain(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\uFFFD]+/gu, ' ')
    .trim();
}

/** Where the watts are, or else the joules and the seconds. */
function targetsAmong(headings: readonly string[], given: string | undefined): number[] {
  if (given !== undefined) return headings.includes(given) ? [headings.indexOf(given)] : [];
  const [watts, joules, seconds] = [WATTS, JOULES, SECONDS].map((pattern) =>
    headings.findIndex((heading) => pattern.test(plain(heading))),
  );
  if (watts >= 0) return [watts];
  return joules >= 0 && seconds >= 0 ? [joules, seconds] : [];
}

function without(columns: readonly Column[], ignored: readonly string[]): Column[] {
  const unknown = ignored.find((name) => !columns.some(({ heading }) => heading === name));
  if (unknown !== undefined) refuseSheet(`No column is called ${describe(unknown)}, which --ignore names.`);
  return columns.filter(({ heading }) => !ignored.includes(heading));
}

function roleOf(
  { heading, cells }: Column,
  index: number,
): 'name' | 'counter' | 'empty' | 'text' | 'measurement' {
  if (cells.every(({ text }) => text === '')) return 'empty';
  const hasNumbers = cells.some(isNumber);
  if (heading === '' && index > 0 && hasNumbers)
    refuseSheet(`Line ${cells.find(isNumber)?.line}: a column of numbers has no heading.`);
  if (NAMES.test(plain(heading))) return 'name';
  // As a counter, a second measure of power or energy would give the answer away.
  if ([WATTS, JOULES].some((pattern) => pattern.test(plain(heading)))) return 'measurement';
  // Cells such as "1.2 GB" were meant as a counter, and are refused as one.
  if (hasNumbers || cells.every(({ text }) => /^[^\p{L}\d]*\d[^\p{L}]*\p{L}{0,3}$/u.test(text)))
    return 'counter';
  return index === 0 ? 'name' : 'text';
}

function wattsOf(targets: readonly Column[], values: readonly number[][], idleWatts: number): number[] {
  return targets[0].cells.map((cell, row) => {
    const [amount, seconds = 1] = values.map((column) => column[row]);
    if (seconds <= 0) refuseSheet(`${placeOf(targets[1].cells[row])}: a time must be above 0.`);
    const measured = amount / seconds;
    if (measured > LARGEST)
      refuseSheet(`${placeOf(cell)}: ${amount} J in ${seconds} s is beyond the limit of ${LARGEST} W.`);
    if (measured > idleWatts) return measured - idleWatts;
    refuseSheet(
      `${placeOf(cell)}: ${measured} W is not above ${idleWatts === 0 ? '0' : `the ${idleWatts} W of --idle`}.`,
    );
  });
}

function nameOf(names: readonly Column[], row: number): string {
  const cells = names.map((column) => column.cells[row]);
  const summary = cells.find(({ text }) => SUMMARY.test(plain(text)));
  if (summary !== undefined)
    refuseSheet(
      `Line ${summary.line}: ${describe(summary.text)} seems to sum up other rows. Remove it, or rename it.`,
    );
  return (
    cells
      .map(({ text }) => text)
      .join(' ')
      .replace(/\s+/g, ' ')
      .trim() || `row ${row + 1}`
  );
}

function checkSize(watts: readonly number[], counters: number): void {
  if (watts.length < LEAST_KERNELS)
    refuseSheet(
      `The model needs at least ${LEAST_KERNELS} rows of measurements, and there are ${watts.length}.`,
    );
  if (watts.length > MOST_KERNELS || counters > MOST_COUNTERS) {
    throw new WeftError(
      'TOO_LARGE',
      `${watts.length} rows by ${counters} counters is past the limit of ${MOST_KERNELS} by ${MOST_COUNTERS}.`,
    );
  }
  if (counters === 0) refuseSheet('No column of counters varies from row to row.');
  if (!varies(watts)) refuseSheet('Every row has the same power, so there is nothing to explain.');
}
