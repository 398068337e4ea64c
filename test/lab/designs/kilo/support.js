import { defineWorkload, designNamed } from 'weft-stm/lab';
import { planRun } from '../../../../dist/lab/run/plan.js';
import { machineFor, simulateOn } from '../../../../dist/lab/run/simulate.js';

export const [kilo, warptm, earlyAbort] = ['kilo', 'warptm', 'early-abort'].map(designNamed);

/** Words of different lines, and so of different commit units. */
export const [X, Y, Z] = [0, 32, 64];

/** Each thread in a warp of its own, on a core of its own. */
export const APART = { blockThreads: 1 };

/** Runs a program for each thread. `tries` counts each thread's attempts, and `final` is the memory at the end. */
export function run(design, programs, settings = {}) {
  let final;
  const workload = defineWorkload({
    id: 'programs',
    summary: 'Fixed programs',
    create: () => ({
      initial: new Float64Array(8192),
      program: (client) => programs[client.id](client, machine),
      check: (words) => void (final = words),
    }),
  });
  const plan = planRun(design, workload, 1, { threads: programs.length, ...settings });
  const machine = machineFor(plan);
  const result = simulateOn(machine, plan, workload);
  const attempts = result.history.transactions.filter(({ label }) => label !== 'final read');
  const tries = programs.map((_, id) => attempts.filter(({ thread }) => thread === id).length);
  return { ...result, final, tries };
}

/** A program of one transaction, which starts after `delay` cycles. */
export const once = (body, delay = 0) =>
  function* (client, machine) {
    yield client.work(delay);
    return yield* client.atomic((tx) => body(tx, client, machine));
  };

export const raise = (item) =>
  function* (tx) {
    yield* tx.write(item, (yield* tx.read(item)) + 1);
  };

export const store = (value, ...items) =>
  function* (tx) {
    for (const item of items) yield* tx.write(item, value);
  };
