import { type Alignment, columnsOf, GAP } from './alignment.js';

const COLUMNS_A_LINE = 60;
const MARKS = { match: '|', mismatch: '.', gap: ' ' };

/** The two sequences one above the other, in blocks. Each line ends with the count of its sequence's letters so far. */
export function layOut(alignment: Alignment): string {
  const marks = columnsOf(alignment).map((column) => MARKS[column]);
  const blocks: string[] = [];
  for (let start = 0; start < marks.length; start += COLUMNS_A_LINE) {
    const end = start + COLUMNS_A_LINE;
    const [first, second] = [alignment.first, alignment.second].map(
      (row) => `${row.slice(start, end)}  ${row.slice(0, end).replaceAll(GAP, '').length}`,
    );
    blocks.push([first, marks.slice(start, end).join('').trimEnd(), second].join('\n'));
  }
  return blocks.join('\n\n');
}
