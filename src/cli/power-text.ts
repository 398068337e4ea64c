// The power model's report, for a terminal.

import { counted, formatNumber } from '../lab/report/wording.js';
import type { CounterReport, KernelReport, Method, PowerReport } from '../power/model.js';
import { table, wrap } from './layout.js';
import type { Terminal } from './terminal.js';

const METHODS: Record<Method, string> = {
  forest: 'random forest',
  tree: 'single tree',
  linear: 'linear regression',
};
const LEVELS = '▁▂▃▄▅▆▇█';
const MAP = { columns: 56, rows: 14 };
const LISTED = 5;
const MARKS = 'abcdefghij';

export function powerText(report: PowerReport, terminal: Terminal): string {
  const { kernels, counters, errors, unused, trees, seed } = report;
  const section = (title: string, body: string): string =>
    `${terminal.paint('bold', wrap(title, terminal.width))}\n${body}`;
  const errorRows = Object.entries(errors).map(([method, { meanPercentError, meanSquaredError }]) => [
    METHODS[method as Method],
    `${meanPercentError.toFixed(2)}%`,
    formatNumber(meanSquaredError),
  ]);
  const summary =
    `${counted(kernels.length, 'kernel')}, ${counted(counters.length, 'counter')}, ${trees} trees, seed ${seed}.` +
    (unused.length === 0
      ? ''
      : `\nNot used: ${unused.map(({ name, reason }) => `${name} (${reason})`).join(', ')}.`);
  return [
    wrap(summary, terminal.width),
    section(
      'Error on a kernel that was left out',
      table([['model', 'mean', 'mean square'], ...errorRows], 1),
    ),
    section("Importance, and watts from each counter's least value to its greatest", counterTable(counters)),
    section("The forest's worst predictions", missTable(kernels)),
    section('Kernels that the forest finds alike', likeness(kernels)),
  ].join('\n\n');
}

/** All the curves have one scale, so that a counter that does not matter looks flat. */
function counterTable(counters: readonly CounterReport[]): string {
  const levelOf = scale(
    counters.flatMap(({ dependence }) => dependence.map(({ watts }) => watts)),
    LEVELS.length,
  );
  const rows = counters.map(({ name, importance, dependence }) => {
    const curve = dependence.map(({ watts }) => watts);
    return [
      name,
      importance.toFixed(1),
      formatNumber(curve[0]),
      curve.map((watts) => LEVELS[levelOf(watts)]).join(''),
      formatNumber(curve[curve.length - 1]),
    ];
  });
  return table([['counter', 'importance', 'from', 'by decile', 'to'], ...rows], 1);
}

function missTable(kernels: readonly KernelReport[]): string {
  const missOf = ({ watts, predicted }: KernelReport): number => (100 * (predicted.forest - watts)) / watts;
  const rows = [...kernels]
    .sort((a, b) => Math.abs(missOf(b)) - Math.abs(missOf(a)))
    .slice(0, LISTED)
    .map((each) => [
      each.name,
      formatNumber(each.watts),
      formatNumber(each.predicted.forest),
      `${missOf(each).toFixed(1)}%`,
    ]);
  return table([['kernel', 'watts', 'predicted', 'error'], ...rows], 1);
}

/** The nearest pairs, and a map of all the kernels on which those are marked. */
function likeness(kernels: readonly KernelReport[]): string {
  const pairs = kernels
    .flatMap((one, index) =>
      kernels.slice(0, index).map((other, at) => ({ pair: [other, one], share: one.proximity[at] })),
    )
    .sort((a, b) => b.share - a.share)
    .slice(0, LISTED);
  const marked = [...new Set(pairs.flatMap(({ pair }) => pair))];
  const rows = pairs.map(({ pair, share }) => [
    ...pair.map((kernel) => `${MARKS[marked.indexOf(kernel)]}: ${kernel.name}`),
    share.toFixed(2),
  ]);
  return `${table([['kernel', 'and', 'proximity'], ...rows], 2)}\n${drawMap(kernels, marked)}`;
}

function drawMap(kernels: readonly KernelReport[], marked: readonly KernelReport[]): string {
  const columnOf = scale(
    kernels.map(({ position: [x] }) => x),
    MAP.columns,
  );
  const rowOf = scale(
    kernels.map(({ position: [, y] }) => -y),
    MAP.rows,
  );
  const grid = Array.from({ length: MAP.rows }, () => new Array<string>(MAP.columns).fill(' '));
  const put = ({ position: [x, y] }: KernelReport, mark: string): void => {
    const row = grid[rowOf(-y)];
    row[columnOf(x)] = ' ·'.includes(row[columnOf(x)]) ? mark : '*';
  };
  for (const kernel of kernels) put(kernel, '·');
  marked.forEach((kernel, index) => put(kernel, MARKS[index]));
  const edge = '─'.repeat(MAP.columns);
  return [
    `┌${edge}┐`,
    ...grid.map((row) => `│${row.join('')}│`),
    `└${edge}┘`,
    '· is any other kernel, and * two letters or more.',
  ].join('\n');
}

/** Maps the range of the values to whole numbers below `steps`. */
function scale(values: readonly number[], steps: number): (value: number) => number {
  const least = Math.min(...values);
  const range = Math.max(...values) - least;
  return (value) => (range === 0 ? 0 : Math.round(((value - least) / range) * (steps - 1)));
}
