// Energy, from the user's own cost for each kind of event. The lab counts events, and has no costs of its own.

import { describe } from '../../errors.js';
import { refuseLine } from '../history/bad-history.js';
import { DataReader, Fields } from '../history/data-reader.js';
import { countsOf, type RunSummary } from './run-summary.js';

/** By the name of a count. The unit is the user's. */
export type Costs = ReadonlyMap<string, number>;

const EXAMPLE = '{ "instructions": 20, "dramLines": 2000 }';

/** Reads a JSON object, which may have comments. */
export function parseCosts(text: string): Costs {
  const reader = new DataReader(text.replace(/\r\n?/g, '\n'));
  const fields = reader.peek() === '{' ? reader.value() : undefined;
  if (!(fields instanceof Fields) || fields.entries.length === 0)
    refuseLine(reader.line, `costs are a JSON object that gives counters a number each, as in ${EXAMPLE}`);
  if (reader.hasValue()) refuseLine(reader.line, 'there is more after the end of the costs');
  const costs = new Map<string, number>();
  for (let at = 0; at < fields.entries.length; at += 2) {
    const [name, cost] = fields.entries.slice(at, at + 2);
    if (typeof name !== 'string')
      refuseLine(
        fields.line,
        `in the object that starts here, ${describe(name)} is not the name of a counter`,
      );
    const subject = `in the object that starts here, ${describe(name)}`;
    if (costs.has(name)) refuseLine(fields.line, `${subject} is given twice`);
    if (typeof cost !== 'number' || !Number.isFinite(cost) || cost < 0)
      refuseLine(fields.line, `${subject} must be a number, 0 or more, not ${describe(cost)}`);
    costs.set(name, cost);
  }
  return costs;
}

export function withEnergy(run: RunSummary, costs: Costs): RunSummary {
  const parts = Object.entries(countsOf(run)).flatMap(([name, count]) => {
    const cost = costs.get(name);
    return cost === undefined ? [] : [[name, count * cost] as const];
  });
  return { ...run, energy: Object.fromEntries(parts) };
}

/** These may be misspelt, or be events that did not happen. */
export function unusedCosts(runs: readonly RunSummary[], costs: Costs): string[] {
  const counted = new Set(runs.flatMap((run) => Object.keys(countsOf(run))));
  return [...costs.keys()].filter((name) => !counted.has(name));
}
