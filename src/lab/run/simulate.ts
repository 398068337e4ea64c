// Runs a workload on a design, and checks the run.

import type { History, HistoryTransaction, Model } from '../history/history.js';
import { MACHINES } from '../machine/kinds.js';
import type { Machine, Stall } from '../machine/machine.js';
import type { Steps } from '../machine/operation.js';
import type { Settings } from '../options.js';
import { sum } from '../statistics.js';
import { Cast, createScenario, readBack } from './cast.js';
import { BrokenBody, type RetryingClient } from './client.js';
import type { Design } from './design.js';
import { endingProblems, historyOf, historyProblems, lastVersions } from './judge.js';
import { LocalLedger } from './ledger.js';
import { type Plan, planRun } from './plan.js';
import type { Workload } from './workload.js';

export interface RunOptions {
  /** The same seed gives the same run. It is 1 if not given. */
  readonly seed?: number;
  readonly settings?: Settings;
}

export interface Simulation {
  readonly design: string;
  readonly workload: string;
  readonly seed: number;
  readonly guarantee: Model | 'none';
  readonly cycles: number;
  readonly operations: number;
  readonly commits: number;
  readonly aborts: number;
  readonly abortsByCause: Readonly<Record<string, number>>;
  /** The design's and the machine's. */
  readonly counters: Readonly<Record<string, number>>;
  /** Whether it finished, kept the invariant, and has a history that the design's model allows. */
  readonly valid: boolean;
  readonly problems: readonly string[];
  readonly stall: Stall | null;
  readonly history: History;
}

export function simulate(
  design: Design,
  workload: Workload,
  { seed = 1, settings = {} }: RunOptions = {},
): Simulation {
  const plan = planRun(design, workload, seed, settings);
  return simulateOn(machineFor(plan), plan, workload);
}

export function machineFor({ design, run, seed, settings }: Plan): Machine {
  return MACHINES[design.machine].create(run.threads, seed, settings);
}

export function simulateOn(machine: Machine, plan: Plan, workload: Workload): Simulation {
  const ledger = new LocalLedger();
  const scenario = createScenario(plan, workload, machine.lineWords);
  const cast = new Cast(plan, machine, ledger, scenario);
  const clients = machine.threads.map((thread) => cast.clientOf(thread));
  const records = (): HistoryTransaction[] =>
    clients.flatMap(({ attempts }) => attempts.map((each) => each.record()));
  const problems: string[] = [];
  let stall: Stall | null = null;
  const finishes = (programs: Steps<unknown>[]): boolean => {
    try {
      stall = machine.run(programs);
      if (stall !== null) problems.push(stall.message);
    } catch (error) {
      if (!(error instanceof BrokenBody)) throw error;
      problems.push(error.message);
    }
    return problems.length === 0;
  };

  const summaries: unknown[] = [];
  function* programOf(client: RetryingClient): Steps {
    summaries[client.id] = yield* scenario.program(client);
    yield* client.finish();
  }
  const finished = finishes(clients.map(programOf));
  // Taken now, because reading the final state is no part of the workload.
  const outcomes = outcomesOf(clients);
  const figures = {
    cycles: machine.cycles,
    operations: machine.operations,
    ...outcomes,
    counters: { ...cast.counters, ...plan.design.derivedCounters?.(outcomes), ...machine.counters() },
  };
  if (finished) {
    const expected = lastVersions(records());
    const final = Float64Array.from(scenario.initial);
    const items = [...expected.keys()];
    const share = Math.ceil(items.length / machine.finalReaders);
    const readers = clients.slice(0, machine.finalReaders);
    if (
      finishes(
        readers.map((client) =>
          readBack(client, items.slice(client.id * share, (client.id + 1) * share), final),
        ),
      )
    ) {
      problems.push(...endingProblems(scenario, ledger, { final, expected, summaries }));
    }
  }
  const history = historyOf(records());
  problems.unshift(...historyProblems(history, plan.design.guarantee));
  const { design, seed, guarantee } = plan;
  const valid = problems.length === 0;
  return {
    design: design.id,
    workload: workload.id,
    seed,
    guarantee,
    ...figures,
    valid,
    problems,
    stall,
    history,
  };
}

export function outcomesOf(
  clients: readonly Pick<RetryingClient, 'commits' | 'abortsByCause'>[],
): Pick<Simulation, 'commits' | 'aborts' | 'abortsByCause'> {
  const causes = new Map<string, number>();
  for (const [cause, count] of clients.flatMap(({ abortsByCause }) => [...abortsByCause])) {
    causes.set(cause, (causes.get(cause) ?? 0) + count);
  }
  return {
    commits: sum(clients.map(({ commits }) => commits)),
    aborts: sum([...causes.values()]),
    abortsByCause: Object.fromEntries(causes),
  };
}
