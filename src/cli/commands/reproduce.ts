import { checkOneOf } from '../../errors.js';
import { EXPERIMENTS } from '../../lab/experiments/index.js';
import { type ExperimentResult, runExperiments } from '../../lab/experiments/runner.js';
import { tallyOf, type Verdict } from '../../lab/experiments/verdict.js';
import { commandOf, sidesOf } from '../../lab/report/wording.js';
import { defineCommand } from '../command.js';
import { definitions, wrap } from '../layout.js';
import { GROUPS, namesIn, withoutGroups } from '../name-lists.js';
import { ReportFolder } from '../report-folder.js';
import { parseWhole } from '../run-flags.js';
import type { Style, Terminal } from '../terminal.js';

const IDS = EXPERIMENTS.map(({ id }) => id);
const FILLED_GROUPS = GROUPS.filter((group) => withoutGroups([group], EXPERIMENTS).length > 0);
const DEFAULT_FOLDER = 'weft-report';
const MOST_WORKERS = 256;
const STYLES: Record<Verdict, Style> = {
  reproduced: 'green',
  'same direction': 'yellow',
  'not reproduced': 'red',
};

export const reproduce = defineCommand({
  name: 'reproduce',
  summary: "Runs the papers' experiments, and writes a report with a verdict on each claim",
  usage: '[EXPERIMENT…|cpu|simt] --out DIR',
  details:
    'It writes index.html, which needs nothing else to be read, and results.json. Exits with 1 if any run is ' +
    `invalid. All the experiments run unless some are named, or a machine is: ${IDS.join(', ')}.`,
  example: 'cpu --out report',
  mostOperands: Infinity,
  flags: {
    out: { value: 'DIR', help: `The folder for the report (default: ${DEFAULT_FOLDER})` },
    workers: {
      value: 'N',
      help: 'How many runs are made at once, which changes no result (default: one for each core)',
    },
  },
  async run(names, { out = DEFAULT_FOLDER, ...flags }, terminal) {
    const asked = names.length === 0 ? ['all'] : namesIn(names);
    for (const name of asked) checkOneOf(name, 'The experiment', [...IDS, ...FILLED_GROUPS]);
    const ids = withoutGroups(asked, EXPERIMENTS);
    const experiments = EXPERIMENTS.filter(({ id }) => ids.includes(id));
    const workers =
      flags.workers === undefined ? undefined : parseWhole(flags.workers, '--workers', 1, MOST_WORKERS);
    const folder = new ReportFolder(out);

    terminal.progress('Starting');
    const onProgress = (done: number, known: number): void =>
      terminal.progress(`Made ${done} of ${known} runs`);
    const results = await runExperiments(experiments, { workers, onProgress });
    // Only now, because a page brings the chart library with it.
    const { reproductionPage } = await import('../../lab/report/reproduction.js');
    const written = folder.write(reproductionPage(results), results);
    const tally = tallyOf(results.flatMap(({ findings }) => findings)).map(
      ([verdict, count]) => `${count} ${verdict}`,
    );
    return {
      json: results,
      text: () =>
        [
          ...results.map((result) => summary(result, terminal)),
          `Claims: ${tally.join(', ')}.\n${written}`,
        ].join('\n\n'),
      isViolation: results.some(({ invalid }) => invalid.length > 0),
    };
  },
});

function summary({ id, title, findings, invalid }: ExperimentResult, terminal: Terminal): string {
  const rows = findings.map(({ verdict, claim, expectation }) => {
    const sides = sidesOf(expectation).map(([heading, text]) => `${heading}: ${text}.`);
    return [terminal.paint(STYLES[verdict], verdict), `${claim}\n${sides.join(' ')}`] as const;
  });
  const alarms = invalid.map((run) =>
    wrap(
      [commandOf(run), ...run.problems].join('\n'),
      terminal.width,
      terminal.paint('red', '  INVALID RUN  '),
    ),
  );
  const claims =
    rows.length > 0
      ? definitions(rows, terminal.width)
      : '  It tests no claim. Its tables are in the report.';
  return [`${terminal.paint('bold', id)}: ${title}`, ...alarms, claims].join('\n');
}
