// A sweep along one axis: what to run at each position, and what came of it.

import type { Configuration, Workload } from '../../../examples/workloads/workload.js';
import { measure, type GroupResult, type Settings } from '../../harness/measure.js';
import { type Count, figureOf } from '../figures.js';
import { shared, WorkloadCase } from '../workload-case.js';
import { type Claim, judgeClaim, type JudgedClaim } from './claims.js';

export type Position = number | string;

export interface Axis<X extends Position = Position> {
  readonly name: string;
  readonly title: string;
  /** What stays fixed. */
  readonly setting: string;
  readonly label: string;
  readonly positions: readonly X[];
  /** The batch at a position, before scaling. */
  count(x: X): number;
  workload(x: X, count: number): Workload;
  /** The same names at every position. */
  series(x: X): Record<string, Contender>;
  readonly claims: readonly Claim[];
}

export interface Contender extends Configuration {
  /** In place of the axis's own. */
  readonly workload?: (count: number) => Workload;
}

export interface Point {
  /** Transactions a second: the median of the repeats, and their range. */
  readonly rate: number;
  readonly slowest: number;
  readonly fastest: number;
  /** For each commit. */
  readonly attempts: number;
  readonly rounds: number;
  readonly readbacks: number;
}

/** The engine cannot hold the workload. */
interface Gap {
  readonly cause: string;
}

export interface Curves {
  readonly positions: readonly Position[];
  /** For each series, an entry for each position. */
  readonly series: Record<string, readonly (Point | Gap)[]>;
}

export interface SweptAxis extends Curves, Pick<Axis, 'name' | 'title' | 'setting' | 'label'> {
  readonly counts: readonly number[];
  readonly claims: readonly JudgedClaim[];
}

export function isPoint(entry: Point | Gap): entry is Point {
  return 'rate' in entry;
}

/** At each position the series run in alternating repeats. `scale` multiplies every batch. */
export async function sweep(axis: Axis, scale: number, settings: Settings): Promise<SweptAxis> {
  const { name, title, setting, label, positions } = axis;
  const counts = positions.map((x) => Math.ceil(axis.count(x) * scale));
  const series: Record<string, (Point | Gap)[]> = {};
  for (const [at, x] of positions.entries()) {
    const common = shared(() => axis.workload(x, counts[at]));
    const cases = Object.entries(axis.series(x)).map(
      ([contender, { workload, ...configuration }]) =>
        new WorkloadCase(contender, workload ? () => workload(counts[at]) : common, configuration),
    );
    const result = await measure({ name: `${name} at ${x}`, title, cases, rows: [] }, settings);
    for (const each of cases) (series[each.name] ??= []).push(entryOf(result, each.name));
  }
  const claims = axis.claims.map((claim) => judgeClaim(claim, { positions, series }));
  return { name, title, setting, label, positions, counts, series, claims };
}

function entryOf(result: GroupResult, name: string): Point | Gap {
  const rate = figureOf(result, name);
  if (!rate) return { cause: result.skipped.find((each) => each.name === name)?.cause ?? 'not measured' };
  const counted = (count: Count): number => figureOf(result, name, count)?.median ?? NaN;
  return {
    rate: rate.median,
    slowest: rate.min,
    fastest: rate.max,
    attempts: counted('attempts'),
    rounds: counted('rounds'),
    readbacks: counted('read-backs'),
  };
}
