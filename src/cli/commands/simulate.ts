import { formatHistory } from '../../lab/history/format.js';
import { loadWorkload } from '../../lab/load.js';
import type { Settings } from '../../lab/options.js';
import { type Costs, parseCosts, unusedCosts, withEnergy } from '../../lab/report/energy.js';
import { flatRecordOf, type RunSummary } from '../../lab/report/run-summary.js';
import { simulateWithTrace } from '../../lab/report/trace.js';
import { formatNumber, shellWord } from '../../lab/report/wording.js';
import type { Design } from '../../lab/run/design.js';
import { planRun, settingsOfEach } from '../../lab/run/plan.js';
import { simulate as simulateOne, type RunOptions, type Simulation } from '../../lab/run/simulate.js';
import type { Workload } from '../../lab/run/workload.js';
import { runOnThreads } from '../../lab/threads/run-on-threads.js';
import { needsSimulation } from '../../lab/threads/set-up.js';
import { WORKLOADS } from '../../lab/workloads/index.js';
import { type Choice, chooseDesigns, noteLeftOut, withEach } from '../chosen-designs.js';
import { defineCommand, refuse } from '../command.js';
import { drawComparison } from '../comparison.js';
import { CounterFile, COUNTERS_FLAG } from '../counter-file.js';
import { checkWritable, inFile, readTextFile, writeTextFile } from '../files.js';
import { ReportFolder } from '../report-folder.js';
import { parseSeed, parseSettings, RUN_FLAGS } from '../run-flags.js';
import type { Terminal } from '../terminal.js';

const WORKLOAD_IDS = WORKLOADS.map(({ id }) => id).join(', ');
const MOST_COSTS_MIB = 1;

export const simulate = defineCommand({
  name: 'simulate',
  summary: 'Runs a workload on designs, checks each run, and compares them',
  usage: '--design ID[,ID…]|all --workload ID [--seed N] [--set KEY=VALUE]',
  details:
    "A run is valid if it ends, keeps the workload's invariant, and has a history that the design's guarantee " +
    'allows. Exits with 1 if any run is not. weft designs lists the options.',
  example: '--design iwir,sstm,si-tm --workload list --set threads=16',
  mostOperands: 0,
  flags: {
    ...RUN_FLAGS,
    workload: { value: 'ID', help: `One of ${WORKLOAD_IDS}, or the path of your own module` },
    out: { value: 'DIR', help: 'Writes a page with charts, index.html, and results.json' },
    history: { value: 'FILE', help: "Saves one design's history, for weft check" },
    trace: { value: 'FILE', help: "Saves a timeline of one design's warps, for Perfetto" },
    costs: {
      value: 'FILE',
      help: 'Adds up energy from your cost for each counter, as in { "dramLines": 2000 }',
    },
    counters: COUNTERS_FLAG,
    'real-threads': {
      help: 'Runs on worker threads. With all, it leaves out the designs that need simulated hardware',
    },
  },
  async run(_, flags, terminal) {
    const lists = flags.design ?? refuse('Give --design an id from weft designs, a path, or all.');
    const named = await chooseDesigns(lists);
    const workloadName = flags.workload ?? refuse(`Give --workload a path, or one of ${WORKLOAD_IDS}.`);
    const workload = await loadWorkload(workloadName);
    const seed = parseSeed(flags.seed);
    const given = parseSettings(flags.set);
    const isReal = flags['real-threads'] === true;
    if (isReal && flags.trace !== undefined)
      refuse('--trace shows simulated warps, and cannot go with --real-threads.');
    const choices = isReal ? forRealThreads(named, workload, given, terminal) : named;
    const settings = settingsOfEach(
      choices.map(({ design }) => design),
      workload,
      given,
    );
    for (const flag of ['history', 'trace'] as const) {
      const path = flags[flag];
      if (path === undefined) continue;
      if (choices.length > 1)
        refuse(`--${flag} saves the run of one design, and there are ${choices.length}.`);
      checkWritable(path);
    }
    const costs = flags.costs === undefined ? undefined : readCosts(flags.costs);
    if (flags.counters !== undefined && (isReal || choices.some(({ design }) => design.machine !== 'simt')))
      refuse('--counters is for simulated runs on the SIMT machine. --design simt names all its designs.');
    const counterFile = flags.counters === undefined ? undefined : new CounterFile(flags.counters);
    const folder = flags.out === undefined ? undefined : new ReportFolder(flags.out);

    const runs = await withEach(choices, terminal, async ({ name, design }, index) => {
      terminal.progress(`Running ${design.id} (${index + 1} of ${choices.length})`);
      const options = { seed, settings: settings[index] };
      const { threads } = planRun(design, workload, seed, options.settings).run;
      const { history, ...figures } = isReal
        ? await runOnThreads(name, workloadName, options)
        : simulateAndTrace(design, workload, options, flags.trace, terminal);
      if (flags.history !== undefined) writeTextFile(flags.history, formatHistory(history));
      const run: RunSummary = { ...figures, threads, machine: isReal ? 'real threads' : design.machine };
      return costs === undefined ? run : withEnergy(run, costs);
    });
    const unused = costs === undefined ? [] : unusedCosts(runs, costs);
    if (unused.length > 0)
      terminal.complain(`${flags.costs}: no run counted ${unused.join(', ')}, so that adds no energy.`);

    counterFile?.append(
      runs.map((run) => ({ ...run, name: [run.workload, run.design, ...(flags.set ?? [])].join(' ') })),
      terminal,
    );
    const json = runs.map(flatRecordOf);
    const written = folder?.write(await pageOf(runs, flags), json);
    return {
      json,
      text: () => [drawComparison(runs, terminal), written].filter(Boolean).join('\n\n'),
      isViolation: runs.some(({ valid }) => !valid),
    };
  },
});

function readCosts(path: string): Costs {
  const text = readTextFile(path, MOST_COSTS_MIB);
  return inFile(path, () => parseCosts(text));
}

/** A design that was asked for by name stays, so that it is refused. So does a group of which nothing would be left. */
function forRealThreads(
  choices: readonly Choice[],
  workload: Workload,
  given: Settings,
  terminal: Terminal,
): readonly Choice[] {
  const settings = settingsOfEach(
    choices.map(({ design }) => design),
    workload,
    given,
  );
  const unfit = choices.filter(
    ({ design, isOptional }, index) =>
      isOptional && needsSimulation(planRun(design, workload, 1, settings[index])),
  );
  if (unfit.length === choices.length) return choices;
  noteLeftOut(
    unfit.map(({ name }) => name),
    'Real threads have no simulated hardware.',
    terminal,
  );
  return choices.filter((choice) => !unfit.includes(choice));
}

function simulateAndTrace(
  design: Design,
  workload: Workload,
  options: RunOptions,
  path: string | undefined,
  terminal: Terminal,
): Simulation {
  if (path === undefined) return simulateOne(design, workload, options);
  const { trace, ...simulation } = simulateWithTrace(design, workload, options);
  writeTextFile(path, trace.json);
  if (trace.cycles < simulation.cycles) {
    const [shown, all] = [trace.cycles, simulation.cycles].map(formatNumber);
    terminal.complain(
      `${path} is full after ${shown} of the ${all} cycles. To see a whole run, set fewer threads.`,
    );
  }
  return simulation;
}

async function pageOf(
  runs: readonly RunSummary[],
  flags: Readonly<Record<string, unknown>>,
): Promise<string> {
  // Only now, because a page brings the chart library with it.
  const { simulationPage } = await import('../../lab/report/simulation.js');
  const words = ['design', 'workload', 'seed', 'set', 'costs'].flatMap((flag) =>
    [flags[flag] ?? []].flat().map((value) => `--${flag} ${shellWord(String(value))}`),
  );
  return simulationPage(
    runs,
    ['weft simulate', ...words, ...(flags['real-threads'] ? ['--real-threads'] : [])].join(' '),
  );
}
