import { InputError, quote } from '../input-error.js';
import { readTextFile } from '../common/text-file.js';

export type Point = [x: number, y: number];

/** Two cells that a route must connect: one `J` record. */
export interface Join {
  from: Point;
  to: Point;
  /** Where the record stands in the board's text, for messages. */
  line: number;
}

export interface Board {
  /** What messages call the board: its path, if it came from a file. */
  name: string;
  width: number;
  height: number;
  /** Each pad once, however often the text lists it. */
  pads: Point[];
  joins: Join[];
}

const LIMITS = { fileMiB: 16, side: 2048, joins: 100_000, totalSpan: 4_000_000 } as const;

const FIELDS = new Map([
  ['B', ['width', 'height']],
  ['P', ['x', 'y']],
  ['J', ['x1', 'y1', 'x2', 'y2']],
  ['E', []],
]);

/** Reads a board in the Lee-TM format. Throws an `InputError` with the line and the cause if it is broken. */
export function readBoard(path: string): Board {
  return parseBoard(readTextFile(path, LIMITS.fileMiB), path);
}

export function parseBoard(text: string, name: string): Board {
  const board: Board = { name, width: 0, height: 0, pads: [], joins: [] };
  const padCells = new Set<number>();
  let totalSpan = 0;
  let ended = false;
  let line = 0;

  function fail(cause: string): never {
    throw lineError(name, line, cause);
  }

  function point(x: number, y: number): Point {
    const { width, height } = board;
    if (x < 0 || y < 0 || x >= width || y >= height) {
      fail(`(${x}, ${y}) is off the board, which runs from (0, 0) to (${width - 1}, ${height - 1})`);
    }
    return [x, y];
  }

  function setSize([width, height]: number[]): void {
    if (board.width > 0) fail('a second B record; a file holds one board');
    if (Math.min(width, height) < 1 || Math.max(width, height) > LIMITS.side) {
      fail(`the board is ${width} × ${height}, but each side must be from 1 to ${LIMITS.side}`);
    }
    board.width = width;
    board.height = height;
  }

  function addPad([x, y]: number[]): void {
    const pad = point(x, y);
    const cell = y * board.width + x;
    if (!padCells.has(cell)) board.pads.push(pad);
    padCells.add(cell);
  }

  function addJoin([x1, y1, x2, y2]: number[]): void {
    const join = { from: point(x1, y1), to: point(x2, y2), line };
    totalSpan += span(join);
    if (board.joins.push(join) > LIMITS.joins) fail(`more than the limit of ${LIMITS.joins} routes`);
    if (totalSpan > LIMITS.totalSpan) {
      fail(`the routes together span more than the limit of ${LIMITS.totalSpan} cells`);
    }
  }

  for (const [index, content] of text.split(/\r\n|\r|\n/).entries()) {
    const record = content.split('#', 1)[0].trim();
    if (record === '') continue;
    line = index + 1;
    if (ended) fail(`${quote(record)} comes after the E that ends the board`);

    const { kind, values } = parseRecord(record, fail);
    if (kind === 'B') setSize(values);
    else if (board.width === 0) fail(`${kind} comes before the size; start with "B width height"`);
    else if (kind === 'P') addPad(values);
    else if (kind === 'J') addJoin(values);
    else ended = true;
  }

  if (line === 0) throw new InputError(`${name} is empty; a board starts with "B width height"`);
  if (!ended) fail('the file ends here with no E; add that line if the board is complete');
  return board;
}

function parseRecord(record: string, fail: (cause: string) => never): { kind: string; values: number[] } {
  const [letter, ...words] = record.split(/\s+/);
  const kind = letter.toUpperCase();
  const fields = FIELDS.get(kind) ?? fail(`unknown record ${quote(letter)}; expected B, P, J or E`);
  if (words.length !== fields.length) {
    fail(`expected "${[kind, ...fields].join(' ')}", found ${quote(record)}`);
  }
  const values = words.map((word, i) =>
    /^[+-]?\d+$/.test(word)
      ? Number(word)
      : fail(`${fields[i]} must be a whole number, found ${quote(word)}`),
  );
  return { kind, values };
}

export function lineError(boardName: string, line: number, cause: string): InputError {
  return new InputError(`${boardName}, line ${line}: ${cause}`);
}

/** The steps between a join's ends, were nothing in the way. */
export function span({ from, to }: Join): number {
  return Math.abs(from[0] - to[0]) + Math.abs(from[1] - to[1]);
}
