// Whether a run was right.

import { checkHistory } from '../history/check.js';
import type { History, HistoryTransaction, Model } from '../history/history.js';
import type { Ledger } from './ledger.js';
import type { Scenario } from './workload.js';

/** In the order in which they began, and numbered from 1. */
export function historyOf(transactions: HistoryTransaction[]): History {
  const inOrder = transactions.sort((a, b) => a.start - b.start);
  return { transactions: inOrder.map((transaction, index) => ({ ...transaction, id: index + 1 })) };
}

/** For each item that any attempt wrote, the version that should be there at the end: zero if none committed. */
export function lastVersions(transactions: readonly HistoryTransaction[]): Map<number, number> {
  const versions = new Map<number, number>();
  for (const { accesses, order } of [...transactions].sort((a, b) => (a.order ?? 0) - (b.order ?? 0))) {
    for (const { kind, item, version } of accesses) {
      if (kind === 'write') versions.set(item as number, order === undefined ? 0 : version);
    }
  }
  return versions;
}

export function historyProblems(history: History, model: Model): string[] {
  const verdict = checkHistory(history, model);
  return verdict.valid ? [] : [verdict.message];
}

interface Ending {
  readonly final: Float64Array;
  readonly expected: ReadonlyMap<number, number>;
  readonly summaries: readonly unknown[];
}

export function endingProblems(
  scenario: Scenario,
  ledger: Ledger,
  { final, expected, summaries }: Ending,
): string[] {
  const problems: string[] = [];
  for (const [item, version] of expected) {
    const value = version === 0 ? scenario.initial[item] : ledger.valueOf(version);
    if (Object.is(final[item], value)) continue;
    const name = scenario.itemName?.(item) ?? `item ${item}`;
    problems.push(`At the end ${name} holds ${final[item]}, but the commits left ${value} in it.`);
    break;
  }
  const broken = scenario.check(final, summaries);
  return broken === undefined ? problems : [...problems, `The invariant is broken: ${broken}`];
}
