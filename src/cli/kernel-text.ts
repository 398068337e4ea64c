// Kernels and the runs of their variants, for a terminal.

import type { Kernel, KernelRun } from '../lab/kernels/kernel.js';
import { formatNumber } from '../lab/report/wording.js';
import { definitions, table, wrap } from './layout.js';
import { optionsText } from './options-text.js';
import type { Terminal } from './terminal.js';

export type VariantRun = KernelRun & { readonly variant: string };

export function describeKernel(
  { id, summary, paper, variants, flawed = [], options, defaults = {} }: Kernel,
  terminal: Terminal,
): string {
  const notes = [summary, paper].map((note) => wrap(note, terminal.width, '  '));
  const rows = Object.entries(variants).map(
    ([name, what]) =>
      [`  --variant ${name}`, flawed.includes(name) ? `${what} (runs only when named)` : what] as const,
  );
  return [
    terminal.paint('bold', id),
    ...notes,
    definitions(rows, terminal.width),
    optionsText(options, defaults, terminal),
  ]
    .filter(Boolean)
    .join('\n');
}

export function compareVariants(runs: readonly VariantRun[], terminal: Terminal): string {
  const fewest = Math.min(...runs.filter(({ valid }) => valid).map(({ cycles }) => cycles));
  const counted = ['instructions', ...new Set(runs.flatMap(({ ownCounters }) => ownCounters))];
  const rows = runs.map(({ variant, valid, cycles, counters }) => [
    variant,
    valid ? 'valid' : terminal.paint('red', 'INVALID'),
    formatNumber(cycles),
    ...counted.map((name) => formatNumber(counters[name] ?? 0)),
    valid ? (fewest / cycles).toFixed(3) : '-',
  ]);
  const problems = runs.flatMap(({ variant, problems }) =>
    problems.map((problem) => wrap(problem, terminal.width, `${variant}: `)),
  );
  return [table([['variant', 'run', 'cycles', ...counted, 'speed'], ...rows], 2), ...problems].join('\n\n');
}
