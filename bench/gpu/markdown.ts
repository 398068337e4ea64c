// The results as the tables of docs/gpu-benchmarks.md.

import type { GroupResult } from '../harness/measure.js';
import { digits, rowCells } from '../harness/report.js';
import { type Count, figureOf } from './figures.js';
import { HOT_KEY_ENGINES, HOT_KEY_GROUP } from './hot-key-groups.js';
import { ENGINES } from './rival-groups.js';
import type { SweptAxis } from './sweep/axis.js';

export const PLOT_FOLDER = 'gpu-plots';

export function speedMarkdown(all: readonly GroupResult[]): string {
  const hotKeys = all.filter(({ name }) => name.startsWith(HOT_KEY_GROUP));
  const groups = all.filter((group) => !hotKeys.includes(group));
  const isContest = ({ rows }: GroupResult): boolean => rows[0].figure === 'auto';
  const transfers = groups.filter((group) => !isContest(group));
  const contests = groups.filter(isContest);
  const targets = transfers.flatMap(({ rows }) => rows.map((row) => [row.title, ...rowCells(row)]));
  return [
    table(['target', 'measured', 'must reach', 'verdict'], targets),
    ...transfers.map(transferTable),
    hotKeyTable(hotKeys),
    ...(contests.length > 0 ? contestTables(contests) : []),
    groups
      .flatMap(({ title, skipped }) => skipped.map(({ name, cause }) => `- ${title}: no ${name}. ${cause}`))
      .join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function sweepMarkdown(axes: readonly SweptAxis[]): string {
  const claims = axes.flatMap((axis) => axis.claims);
  const appearing = claims.filter(({ verdict }) => verdict === 'appears').length;
  const sections = axes.flatMap(({ name, title, claims: own }) => [
    `#### ${title}`,
    `![${title}](${PLOT_FOLDER}/${name}.svg)`,
    table(
      ['claim', 'ratio', 'measured', 'verdict'],
      own.map(({ source, statement, measure, ratio, verdict }) => [
        `${statement} (${source})`,
        measure,
        ratio === null ? '' : `${digits(ratio)}×`,
        verdict,
      ]),
    ),
  ]);
  return [`Of ${claims.length} claims, ${appearing} appear.`, ...sections].join('\n\n');
}

/** Puts `content` between the page's two comments that name `part`. */
export function withSection(page: string, part: string, content: string): string {
  const [opening, closing] = [`<!-- ${part}: generated -->`, `<!-- ${part}: end -->`];
  const [start, end] = [page.indexOf(opening), page.indexOf(closing)];
  if (start < 0 || end < start) throw new Error(`The page needs the line ${opening}, and then ${closing}`);
  return `${page.slice(0, start)}${opening}\n\n${content}\n\n${page.slice(end)}`;
}

function transferTable(group: GroupResult): string {
  const cases = group.figures.filter(({ unit }) => unit === 'tx/s');
  const counts: Count[] = ['attempts', 'rounds', 'in parallel', 'read-backs'];
  return table(
    [group.title, 'a second', 'spread', 'attempts a commit', 'rounds', '% in parallel', 'read-backs'],
    cases.map(({ name, median, spread, samples }) => [
      name,
      rate(median),
      samples.length > 1 ? `${Math.round(100 * spread)}%` : '',
      ...counts.map((count) => countCell(group, name, count)),
    ]),
  );
}

function hotKeyTable(groups: readonly GroupResult[]): string {
  const cell = (group: GroupResult, engine: string): string => {
    const figure = figureOf(group, engine);
    if (figure === undefined) return '-';
    return `${rate(figure.median)}; ${countCell(group, engine, 'attempts')}; ${countCell(group, engine, 'in parallel')}`;
  };
  const verdicts = ({ rows }: GroupResult): string[] =>
    rows.filter(({ target }) => target).map((row) => rowCells(row)[2]);
  return table(
    [
      'a second; attempts a commit; % in parallel',
      ...HOT_KEY_ENGINES,
      'auto: 90% in parallel, and 2 attempts',
    ],
    groups.map((group) => [
      group.title,
      ...HOT_KEY_ENGINES.map((engine) => cell(group, engine)),
      verdicts(group).join(', '),
    ]),
  );
}

function contestTables(contests: readonly GroupResult[]): string[] {
  const rates = contests.map((group) => {
    const [ratio, , verdict] = rowCells(group.rows[0]);
    return [group.title, ...ENGINES.map((engine) => rate(figureOf(group, engine)?.median)), ratio, verdict];
  });
  const counts = contests.map((group) => [
    group.title.split(';')[0],
    ...ENGINES.map((engine) =>
      figureOf(group, engine)
        ? `${countCell(group, engine, 'attempts')}; ${countCell(group, engine, 'rounds')}`
        : '',
    ),
    countCell(group, 'auto', 'in parallel'),
    countCell(group, 'auto', 'read-backs'),
  ]);
  return [
    table(['transactions a second', ...ENGINES, 'auto / the best', 'at least 0.9×'], rates),
    table(['attempts a commit; rounds', ...ENGINES, "auto's % in parallel", "auto's read-backs"], counts),
  ];
}

function countCell(group: GroupResult, name: string, count: Count): string {
  const decimals = { attempts: 2, 'in parallel': 1, rounds: 0, 'read-backs': 0 }[count];
  const format = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return figureOf(group, name, count)?.median.toLocaleString('en-US', format) ?? '';
}

function rate(value: number | undefined): string {
  return value?.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 }) ?? '';
}

function table(heading: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return '';
  return [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
