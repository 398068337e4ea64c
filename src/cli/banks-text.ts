// The advice on bank conflicts, for a terminal.

import type { Advice, Trial } from '../banks/advice.js';
import { type Access, loadBanks } from '../banks/conflicts.js';
import { formatHash } from '../banks/hash.js';
import { beside, chartOf } from '../banks/picture.js';
import { table, wrap } from './layout.js';
import type { Terminal } from './terminal.js';

const MOST_PICTURES = 3;

export interface NamedAccesses {
  readonly accesses: readonly Access[];
  nameOf(access: number): string;
}

export function adviceText(
  input: NamedAccesses,
  advice: Advice,
  isLengthAssumed: boolean,
  terminal: Terminal,
): string {
  return [
    ...picturesOf(input, advice, terminal),
    tableOf(advice),
    wrap(conclusionOf(advice, isLengthAssumed), terminal.width),
    advice.best.index.wgsl(),
  ].join('\n\n');
}

/** Of the accesses that are the worst, before or after. */
function picturesOf(
  { accesses, nameOf }: NamedAccesses,
  { none, best }: Advice,
  terminal: Terminal,
): string[] {
  const highestOf = (at: number): number => Math.max(none.degrees[at], best.degrees[at]);
  const shown = [...accesses.keys()].sort((a, b) => highestOf(b) - highestOf(a)).slice(0, MOST_PICTURES);
  const pictures = shown
    .sort((a, b) => a - b)
    .map((at) => {
      const chart = (title: string, { index }: Trial): string[] => {
        const loads = new Int32Array(2 ** index.rows.length);
        const degree = loadBanks(
          [...new Set(accesses[at])],
          (word) => index.places[word] % loads.length,
          loads,
        );
        return chartOf(`${title}: degree ${degree}`, loads, highestOf(at));
      };
      const heading = terminal.paint('bold', `${nameOf(at)}: words in each bank`);
      return `${heading}\n${beside(chart('before', none), chart('after', best), terminal.width)}`;
    });
  if (shown.length === accesses.length) return pictures;
  return [
    ...pictures,
    `These are the worst ${shown.length} of ${accesses.length} accesses. --json has the degree of each.`,
  ];
}

function tableOf({ none, trials, best }: Advice): string {
  const rows = [none, ...trials].map((trial) => [
    trial === best ? '*' : '',
    trial.family,
    trial === none ? '' : trial.method,
    formatHash(trial.hash),
    String(trial.conflicts),
    String(trial.degrees.reduce((worst, degree) => Math.max(worst, degree))),
    String(trial.index.operations),
  ]);
  return table(
    [['', 'family', 'method', "the bank's bits", 'conflicts', 'worst degree', 'operations'], ...rows],
    4,
  );
}

function conclusionOf({ none, best }: Advice, isLengthAssumed: boolean): string {
  if (none.conflicts === 0) return 'There is no conflict, so leave the indices as they are.';
  if (best === none) return 'No hash that was found has fewer conflicts, so leave the indices as they are.';
  return (
    `Conflicts fall from ${none.conflicts} to ${best.conflicts}. Write a[bank_index(i)] for every a[i].` +
    (isLengthAssumed
      ? ` The array is taken to have ${best.index.words} words: if it has more, give --words.`
      : '')
  );
}
