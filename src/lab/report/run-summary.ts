// A run without its history, as reports use it.

import type { MachineId } from '../machine/machine.js';
import type { Simulation } from '../run/simulate.js';
import { sum } from '../statistics.js';

export type Counts = Readonly<Record<string, number>>;

/** Time is in cycles on a simulated machine, and in milliseconds on real threads. */
export interface RunSummary extends Omit<Simulation, 'history' | 'cycles'> {
  readonly machine: MachineId | 'real threads';
  readonly threads: number;
  readonly cycles?: number;
  readonly milliseconds?: number;
  /** What each count adds to it, if the user has given costs. */
  readonly energy?: Counts;
}

export function totalOf(counts: Counts): number {
  return sum(Object.values(counts));
}

function prefixed(prefix: string, counts: Counts): Counts {
  return Object.fromEntries(Object.entries(counts).map(([name, count]) => [`${prefix}.${name}`, count]));
}

/** All that the run counted, by the names that its JSON has. */
export function countsOf({
  counters,
  abortsByCause,
  cycles,
  commits,
  aborts,
  operations,
}: RunSummary): Counts {
  return {
    ...prefixed('aborts', abortsByCause),
    ...counters,
    ...(cycles !== undefined && { cycles }),
    commits,
    aborts,
    operations,
  };
}

/** What `weft simulate --json` prints for a run. No counter can take the place of one of the fixed fields. */
export function flatRecordOf(run: RunSummary): Record<string, unknown> {
  const {
    design,
    workload,
    seed,
    cycles = null,
    milliseconds,
    commits,
    aborts,
    valid,
    operations,
    energy,
  } = run;
  const problems = valid ? undefined : run.problems;
  const fixed = {
    design,
    workload,
    seed,
    cycles,
    milliseconds,
    commits,
    aborts,
    valid,
    problems,
    operations,
  };
  const counters = Object.entries(countsOf(run)).filter(([name]) => !Object.hasOwn(fixed, name));
  return {
    ...fixed,
    ...Object.fromEntries(counters),
    ...(energy && { energy: totalOf(energy), ...prefixed('energy', energy) }),
  };
}
