// Runs a workload on a design with real worker threads, and checks the run as `simulate` does.

import { checkOptions, checkWhole, describe, WeftError } from '../../errors.js';
import type { Stall } from '../machine/machine.js';
import type { Design } from '../run/design.js';
import { endingProblems, historyOf, historyProblems, lastVersions } from '../run/judge.js';
import { outcomesOf, type RunOptions, type Simulation } from '../run/simulate.js';
import type { Crew } from './crew.js';
import type { Report } from './messages.js';
import type { SetUp } from './set-up.js';
import { SharedLedger } from './shared-ledger.js';
import { Signals } from './signals.js';

interface ThreadOptions extends RunOptions {
  /** After so many milliseconds the run is stopped, and reported as a stall. It is 30,000 if not given. */
  readonly timeLimit?: number;
  /** The percentage of operations before which a thread sleeps, to find races on few cores. It is 0 if not given. */
  readonly naps?: number;
}

/** The seed fixes what each thread asks for, but not how the threads interleave. */
export interface ThreadRun extends Omit<Simulation, 'cycles'> {
  /** From the first thread's start to the last one's end, with the cost of recording. */
  readonly milliseconds: number;
}

const DEFAULT_TIME_LIMIT = 30_000;
const LONGEST_TIMER = 2 ** 31 - 1;

/** `design` and `workload` are each an id, or the path of a module. Needs Node. */
export async function runOnThreads(
  design: string,
  workload: string,
  options: ThreadOptions = {},
): Promise<ThreadRun> {
  checkOptions(options, 'runOnThreads', ['seed', 'settings', 'timeLimit', 'naps']);
  const { seed = 1, settings = {}, timeLimit = DEFAULT_TIME_LIMIT, naps = 0 } = options;
  checkWhole(timeLimit, 'timeLimit', 1, LONGEST_TIMER);
  checkWhole(naps, 'naps', 0, 100);
  for (const name of [design, workload]) {
    if (typeof name === 'string') continue;
    throw new WeftError(
      'BAD_ARGUMENT',
      `Each thread loads the design and the workload for itself, so give an id or a path, not ${describe(name)}.`,
    );
  }
  // These two need Node, and the rest of the lab must load without it.
  const [{ Crew }, { setUp }] = await Promise.all([import('./crew.js'), import('./set-up.js')]);
  const recipe = { design, workload, seed, settings };
  const ledger = new SharedLedger();
  const signals = new Signals();
  const run = await setUp(recipe, ledger);
  const memory = new SharedArrayBuffer(run.regions.size * BigInt64Array.BYTES_PER_ELEMENT);
  const joining = {
    kind: 'join',
    recipe,
    naps,
    memory,
    ledger: ledger.buffer,
    signals: signals.buffer,
  } as const;
  const { threads } = run.plan.run;
  const crew = new Crew(threads, signals);
  try {
    await Promise.all(
      Array.from({ length: threads }, (_, thread) => crew.ask(thread, { ...joining, thread })),
    );
    return await runAndJudge(crew, run, ledger, timeLimit);
  } finally {
    await crew.dismiss();
  }
}

async function runAndJudge(
  crew: Crew,
  run: SetUp,
  ledger: SharedLedger,
  timeLimit: number,
): Promise<ThreadRun> {
  const { plan, workload, scenario } = run;
  const answers = await crew.askWithin(timeLimit, plan.run.threads, { kind: 'run' });
  const reports = answers.filter((report) => report !== null);
  const transactions = reports.flatMap((report) => report.transactions);
  let { stall, problems } = failureOf(answers, timeLimit);
  let lastReads: Report | null = null;
  if (problems.length === 0) {
    const expected = lastVersions(transactions);
    [lastReads] = await crew.askWithin(timeLimit, 1, { kind: 'read back', items: [...expected.keys()] });
    ({ stall, problems } = failureOf([lastReads], timeLimit));
    if (problems.length === 0) {
      const summaries = reports.map(({ result }) => result);
      problems = endingProblems(scenario, ledger, {
        final: lastReads?.result as Float64Array,
        expected,
        summaries,
      });
    }
  }
  const history = historyOf(transactions.concat(lastReads?.transactions ?? []));
  // Without a silent thread's writes, the others would seem to have read from nowhere.
  if (reports.length === answers.length) problems.unshift(...historyProblems(history, plan.design.guarantee));
  return {
    design: plan.design.id,
    workload: workload.id,
    seed: plan.seed,
    guarantee: plan.guarantee,
    ...figuresOf(plan.design, reports),
    valid: problems.length === 0,
    problems,
    stall,
    history,
  };
}

function figuresOf(
  design: Design,
  reports: readonly Report[],
): Pick<ThreadRun, 'milliseconds' | 'operations' | 'counters'> & ReturnType<typeof outcomesOf> {
  const counters = new Map<string, number>();
  for (const [name, count] of reports.flatMap((report) => Object.entries(report.counters))) {
    counters.set(name, (counters.get(name) ?? 0) + count);
  }
  const outcomes = outcomesOf(reports);
  const startedAt = Math.min(...reports.map((report) => report.startedAt));
  return {
    milliseconds: Math.max(0, ...reports.map(({ endedAt }) => endedAt - startedAt)),
    operations: reports.reduce((sum, { operations }) => sum + operations, 0),
    ...outcomes,
    counters: { ...Object.fromEntries(counters), ...design.derivedCounters?.(outcomes) },
  };
}

/** Why some threads did not finish. */
function failureOf(
  answers: readonly (Report | null)[],
  timeLimit: number,
): { stall: Stall | null; problems: string[] } {
  const broken = answers.flatMap((report) => report?.broken ?? []);
  const threads = [...answers.keys()].filter((thread) => !answers[thread]?.finished);
  if (broken.length > 0 || threads.length === 0) return { stall: null, problems: broken };
  const doings = threads.map((thread) => {
    const report = answers[thread];
    if (report === null) return `thread ${thread} does not answer`;
    return report.awaited === null
      ? `thread ${thread} keeps running`
      : `thread ${thread} waits for ${report.awaited}`;
  });
  const kind = threads.every((thread) => answers[thread]?.awaited) ? 'deadlock' : 'livelock';
  const heading = kind === 'deadlock' ? 'Deadlock' : 'Livelock, or too short a time limit,';
  const message = `${heading} after ${timeLimit} ms: ${doings.join('; ')}.`;
  return { stall: { kind, threads, message }, problems: [message] };
}
