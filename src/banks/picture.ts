// A bar for each bank, as high as the words of one access in it.

import { range } from './hash.js';

const MOST_ROWS = 8;
const TICK_BANKS = 8;
const AXIS_WIDTH = 4;

/** Lines of equal width. Charts with the same `highest` have the same scale, and no load is drawn as nothing. */
export function chartOf(title: string, loads: Int32Array, highest: number): string[] {
  const rows = Math.min(highest, MOST_ROWS);
  const bars = range(rows, 1)
    .reverse()
    .map((row) => {
      const [bottom, top] = [row - 1, row].map((edge) => Math.floor((edge * highest) / rows));
      const cells = [...loads].map((load) => (load >= top ? '█' : load > bottom ? '▄' : ' '));
      return `${String(top).padStart(AXIS_WIDTH - 1)}│${cells.join('')}`;
    });
  const ticks = range(Math.ceil(loads.length / TICK_BANKS)).map((tick) =>
    String(tick * TICK_BANKS).padEnd(TICK_BANKS),
  );
  const indent = ' '.repeat(AXIS_WIDTH);
  const lines = [
    indent + title,
    ...bars,
    `${indent.slice(1)}└${'─'.repeat(loads.length)}`,
    indent + ticks.join(''),
  ];
  const width = Math.max(...lines.map(({ length }) => length));
  return lines.map((line) => line.padEnd(width));
}

/** Side by side, if there is room. */
export function beside(left: readonly string[], right: readonly string[], width: number): string {
  const joined = left.map((line, at) => `${line}  ${right[at]}`);
  return (joined[0].length <= width ? joined : [...left, ...right]).map((line) => line.trimEnd()).join('\n');
}
