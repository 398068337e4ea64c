// A chart on a page: a canvas for draw-charts.ts to fill, and the same numbers as a table.

import type { Chart } from '../experiments/experiment.js';
import { type Content, html, type Markup, table } from './html.js';
import { formatNumber } from './wording.js';

/** A chart's points as a grid. */
export interface Plot extends Omit<Chart, 'points'> {
  readonly xs: readonly (number | string)[];
  /** `ys` has an entry for each of `xs`. A series has the same colour in the lines and bars of a group. */
  readonly series: readonly {
    readonly name: string;
    readonly colour: number;
    readonly ys: (number | null)[];
  }[];
}

/** As many as draw-charts.ts has. */
const COLOURS = 14;
/** A chart with more takes the whole width of the page. */
const MOST_BARS_IN_HALF = 40;
const STACK_REM = 1.5;
/** Room for the axis and the legend. */
const STACKS_MARGIN_REM = 8;

export function figures(charts: readonly Chart[]): Markup {
  const shared = seriesOf(charts.filter(({ kind }) => kind === 'lines' || kind === 'bars'));
  // With more series than colours, it matters more that no two in one chart look alike.
  const plots = charts.map((chart) =>
    plotOf(chart, shared.length <= COLOURS && chart.kind !== 'stacks' ? shared : seriesOf([chart])),
  );
  return html`<div class="figures">
    ${plots.map((plot) => (plot.kind === 'grid' ? grid(plot) : figure(plot)))}
  </div>`;
}

function seriesOf(charts: readonly Chart[]): string[] {
  return [...new Set(charts.flatMap(({ points }) => points.map(({ series }) => series)))];
}

function plotOf({ points, ...chart }: Chart, allNames: readonly string[]): Plot {
  const xs = [...new Set(points.map(({ x }) => x))];
  if (xs.every((x) => typeof x === 'number')) xs.sort((a, b) => Number(a) - Number(b));
  const series = [...new Set(points.map((point) => point.series))].map((name) => ({
    name,
    colour: allNames.indexOf(name),
    ys: xs.map((x) => points.find((point) => point.series === name && point.x === x)?.y ?? null),
  }));
  return { ...chart, xs, series };
}

function cell(value: number | string | null): string {
  return typeof value === 'number' ? formatNumber(value) : (value ?? '');
}

function numbers({ x, xs, series }: Plot, cellsOf: (ys: (number | null)[]) => Content[]): Markup {
  const rows = xs.map((each, index) => [cell(each), ...cellsOf(series.map(({ ys }) => ys[index]))]);
  return table([x, ...series.map(({ name }) => name)], rows);
}

function figure(plot: Plot): Markup {
  const { kind, xs, series } = plot;
  const isCrowded = kind === 'bars' && xs.length * series.length > MOST_BARS_IN_HALF;
  // Stacks lie on their sides, one under another.
  const height = kind === 'stacks' && `height: ${STACKS_MARGIN_REM + xs.length * STACK_REM}rem`;
  return html`<figure class="${isCrowded && 'whole'}">
    <figcaption>${plot.title}</figcaption>
    <div class="plot" style="${height}">
      <canvas role="img" aria-label="${plot.y} by ${plot.x}" data-plot="${JSON.stringify(plot)}"></canvas>
    </div>
    <details>
      <summary>The numbers</summary>
      ${numbers(plot, (ys) => ys.map(cell))}
    </details>
  </figure>`;
}

function grid(plot: Plot): Markup {
  const shaded = (ys: (number | null)[]): Content[] => {
    const scale = (y: number | null): number => (y === null ? NaN : plot.logY ? Math.log(y) : y);
    const known = ys.map(scale).filter(Number.isFinite);
    const [low, high] = [plot.logY ? Math.min(...known) : 0, Math.max(...known)];
    const shareOf = (y: number | null): number => (scale(y) - low) / (high - low) || 0;
    return ys.map(
      (y) =>
        y !== null && html`<span class="shaded" style="--share: ${shareOf(y).toFixed(2)}">${cell(y)}</span>`,
    );
  };
  return html`<figure class="whole">
    <figcaption>${plot.title}</figcaption>
    <p class="faint">${plot.y}</p>
    ${numbers(plot, shaded)}
  </figure>`;
}
