// Runs a small workload under every schedule with at most so many preemptions.

import { checkWhole, WeftError } from '../../errors.js';
import { Cpu } from '../machine/cpu/cpu.js';
import { everySchedule } from '../machine/cpu/exhaustive.js';
import { CPU_OPTIONS } from '../machine/cpu/options.js';
import { resolveOptions } from '../options.js';
import type { Design } from './design.js';
import { planRun } from './plan.js';
import { type RunOptions, simulateOn, type Simulation } from './simulate.js';
import type { Workload } from './workload.js';

interface ExploreOptions extends RunOptions {
  /** 2 if not given. */
  readonly preemptions?: number;
  /** 100,000 if not given. */
  readonly mostSchedules?: number;
}

export interface Exploration {
  readonly schedules: number;
  /** Whether those were all that there are. */
  readonly complete: boolean;
  /** The first run that was not valid, which ends the search. */
  readonly failure: Simulation | null;
}

/** Time means nothing here, and large caches would take longer to make than a run. */
const SMALL_MACHINE = { l1KiB: 1, l2KiB: 1, patience: 20_000 };

export function explore(design: Design, workload: Workload, options: ExploreOptions = {}): Exploration {
  const { seed = 1, settings = {}, preemptions = 2, mostSchedules = 100_000 } = options;
  checkWhole(preemptions, 'preemptions', 0, 100);
  checkWhole(mostSchedules, 'mostSchedules', 1, Number.MAX_SAFE_INTEGER);
  if (design.machine !== 'cpu') {
    throw new WeftError(
      'BAD_ARGUMENT',
      `Only the CPU machine is searched exhaustively. For ${design.id}, vary the seed with jitter set.`,
    );
  }
  const plan = planRun(design, workload, seed, settings);
  const machineOptions = resolveOptions(CPU_OPTIONS, { ...SMALL_MACHINE, ...plan.settings });
  const schedulers = everySchedule(preemptions);
  let next = schedulers.next();
  for (let schedules = 1; ; schedules++) {
    const machine = new Cpu(plan.run.threads, seed, machineOptions);
    if (!next.done) machine.scheduler = next.value;
    const last = simulateOn(machine, plan, workload);
    next = schedulers.next();
    const complete = next.done === true;
    if (complete || !last.valid || schedules === mostSchedules) {
      return { schedules, complete, failure: last.valid ? null : last };
    }
  }
}
