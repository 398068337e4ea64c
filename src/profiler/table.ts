// Text for a terminal, for the profiles of threads and of GPU batches.

const GAP = '  ';
/** What JSON leaves as it is, and a terminal or an editor may act on. */
const UNPRINTABLE = /[\u007f-\u009f\u2028\u2029\p{Bidi_Control}]/gu;

export function quoted(text: string): string {
  return JSON.stringify(text).replace(
    UNPRINTABLE,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function grouped(count: number): string {
  return count.toLocaleString('en-US');
}

/** Each row has two cells of text, then numbers, and last a remedy. */
export function remedyTable(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const aligned = (cell: string, column: number): string =>
    column < 2 || column === widths.length - 1 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(aligned).join(GAP).trimEnd()).join('\n');
}

/** Has `console.log` and `String` show the text. The methods are not enumerable, so the figures can be cloned. */
export function printable<Figures extends object, Methods extends object>(
  figures: Figures,
  text: () => string,
  methods?: Methods,
): Figures & Methods {
  const hidden: Record<PropertyKey, unknown> = {
    ...methods,
    toString: text,
    [Symbol.for('nodejs.util.inspect.custom')]: text,
  };
  for (const key of Reflect.ownKeys(hidden)) Object.defineProperty(figures, key, { value: hidden[key] });
  return figures as Figures & Methods;
}
