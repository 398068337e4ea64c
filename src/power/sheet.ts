// From a CSV, as any spreadsheet saves it, to named columns of text.

import Papa from 'papaparse';
import { describe, WeftError } from '../errors.js';

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_LISTED = 30;
// Far beyond any sheet that the model takes. They bound the work that comes before it can say so.
const MOST_FILLED_LINES = 10_000;
const MOST_CELLS = 1_000_000;
const LONGEST_LINE = 2 ** 18;
const FILLING = /[^\s,;|]/;
/** Excel's way to name the delimiter. */
const DECLARATION = /^"?sep=(.)"?[,;\t ]*$/im;

export interface Cell {
  readonly text: string;
  readonly line: number;
  readonly heading: string;
}

export interface Column {
  readonly heading: string;
  /** One for each row below the header that is neither empty nor a comment. */
  readonly cells: readonly Cell[];
}

interface Sheet {
  readonly delimiter: string;
  readonly columns: readonly Column[];
}

interface Row {
  readonly texts: readonly string[];
  readonly line: number;
  readonly delimiter: string;
  readonly hasBadQuote: boolean;
}

export function refuseSheet(message: string): never {
  throw new WeftError('BAD_ARGUMENT', message);
}

export function placeOf({ line, heading }: Cell): string {
  return `Line ${line}, column ${describe(heading)}`;
}

/**
 * The header is the fullest row, under any delimiter, that `isHeader` accepts. What stands above it is a title. If there
 * is none, the message begins with `lack`.
 */
export function readSheet(
  text: string,
  isHeader: (texts: readonly string[]) => boolean,
  lack: string,
): Sheet {
  if (text.startsWith('PK\x03\x04') || text.includes('\0'))
    refuseSheet('This is not text. If it is a workbook, save its sheet as CSV.');
  const unified = text.replace(/\r\n?/g, '\n');
  checkLines(unified);
  const declared = DECLARATION.exec(unified.split('\n', 1)[0])?.[1];
  const rows = (declared === undefined ? DELIMITERS : [declared]).flatMap((each) => rowsOf(unified, each));
  if (rows.length === 0) refuseSheet('It is empty.');
  const header = fullest(rows.filter(({ texts }) => isHeader(texts)));
  if (header === undefined) {
    const { line, texts } = fullest(rows) as Row;
    refuseSheet(
      `${lack} Line ${line} has ${texts.slice(0, MOST_LISTED).map(describe).join(', ')}${texts.length > MOST_LISTED ? ', …' : '.'}`,
    );
  }

  const { delimiter, texts: headings } = header;
  const body = rows.filter((row) => row.delimiter === delimiter && row.line > header.line && !isComment(row));
  for (const { texts, line, hasBadQuote } of [header, ...body]) {
    if (hasBadQuote) refuseSheet(`Line ${line}: a quotation mark is not closed at the end of its cell.`);
    if (texts.length === 1 && headings.length > 1)
      refuseSheet(
        `Line ${line} has only ${describe(texts[0])}. If that is a note, remove it or put # before it.`,
      );
    if (texts.length > headings.length) {
      refuseSheet(
        `Line ${line} has ${texts.length} cells, and the header on line ${header.line} has ${headings.length}. ` +
          `Name every column, and put quotes around a cell that holds ${describe(delimiter)}.`,
      );
    }
  }
  if (body.length * headings.length > MOST_CELLS)
    refuseSize(`${body.length} rows by ${headings.length} columns is past the limit of ${MOST_CELLS} cells.`);
  const seen = new Set<string>();
  const repeated = headings.find((heading) => heading !== '' && seen.size === seen.add(heading).size);
  if (repeated !== undefined)
    refuseSheet(`Line ${header.line}: two columns are called ${describe(repeated)}.`);
  return {
    delimiter,
    columns: headings.map((heading, index) => ({
      heading,
      cells: body.map(({ texts, line }) => ({ text: texts[index] ?? '', line, heading })),
    })),
  };
}

function refuseSize(message: string): never {
  throw new WeftError('TOO_LARGE', message);
}

function checkLines(text: string): void {
  const lines = text.split('\n');
  const long = lines.findIndex(({ length }) => length > LONGEST_LINE);
  if (long >= 0) refuseSize(`Line ${long + 1} is past the limit of ${LONGEST_LINE} characters.`);
  const filled = lines.filter((line) => FILLING.test(line)).length;
  if (filled > MOST_FILLED_LINES)
    refuseSize(`It has ${filled} lines that are not empty, which is past the limit of ${MOST_FILLED_LINES}.`);
}

/** Without empty rows, or the empty cells at the end of a row. */
function rowsOf(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  let [line, start] = [1, 0];
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    step({ data, errors, meta }) {
      const texts = data.map((cell) => cell.trim());
      while (texts.at(-1) === '') texts.pop();
      if (texts.length > 0) rows.push({ texts, line, delimiter, hasBadQuote: errors.length > 0 });
      line += text.slice(start, meta.cursor).split('\n').length - 1;
      start = meta.cursor;
    },
  });
  return rows;
}

/** The first, of equals. */
function fullest(rows: readonly Row[]): Row | undefined {
  return rows.reduce<Row | undefined>(
    (best, row) => (row.texts.length > (best?.texts.length ?? 0) ? row : best),
    undefined,
  );
}

/** A kernel may be called #1, so only a cell that stands alone is one. */
function isComment({ texts }: Row): boolean {
  return texts.length === 1 && texts[0].startsWith('#');
}
