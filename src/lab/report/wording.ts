// Figures and runs in words, for the terminal and for pages alike.

import type { Expectation, Run } from '../experiments/experiment.js';

import { NOISE } from '../experiments/verdict.js';

const WHOLE = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const SMALL = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

/** Where a run can be made. */
export const PLACES = {
  cpu: 'the CPU machine',
  simt: 'the SIMT machine',
  'real threads': 'real threads',
} as const;

export function formatNumber(value: number): string {
  if (Number.isNaN(Number(value))) return 'no figure';
  return (Math.abs(value) >= 100 ? WHOLE : SMALL).format(value);
}

export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** The two sides of a claim, each under its heading. */
export function sidesOf(expectation: Expectation): [heading: string, text: string][] {
  const isOurs = expectation.kind === 'range' && expectation.isOurReading === true;
  const [expected, measured] = figuresOf(expectation);
  return [
    isOurs ? ['Our reading', `${expected} (the bounds are ours)`] : ['Paper', expected],
    ['Measured', measured],
  ];
}

function figuresOf({ kind, published, measured }: Expectation): [string, string] {
  switch (kind) {
    case 'ratio':
      return [published === null ? `above ${times(NOISE)}` : times(published), times(measured)];
    case 'range':
      return [[...new Set(published)].map(formatNumber).join(' to '), formatNumber(measured)];
    case 'ranking':
      return [published.join(' > '), rankingOf(published, measured)];
  }
}

function times(ratio: number): string {
  return `${formatNumber(ratio)}${Number.isFinite(ratio) ? '×' : ''}`;
}

function rankingOf(names: readonly string[], figures: Readonly<Record<string, number>>): string {
  const ranked = [...names].sort((a, b) => figures[b] - figures[a]);
  const signBefore = (index: number): string =>
    figures[ranked[index - 1]] === figures[ranked[index]] ? ' = ' : ' > ';
  return ranked
    .map((name, index) => `${index === 0 ? '' : signBefore(index)}${name} (${formatNumber(figures[name])})`)
    .join('');
}

/** The command that makes this run again. */
export function commandOf({ design, workload, isKernel, seed = 1, settings = {} }: Run): string {
  const sets = Object.entries(settings).map(([name, value]) => ` --set ${shellWord(`${name}=${value}`)}`);
  const what = isKernel
    ? `kernel ${workload} --variant ${design}`
    : `simulate --design ${design} --workload ${workload}`;
  return `weft ${what} --seed ${seed}${sets.join('')}`;
}

/** Quotes a word if a shell would split it or act on it. */
export function shellWord(word: string): string {
  return /^[\w=,./:+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
