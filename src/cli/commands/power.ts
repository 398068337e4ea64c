import { checkOneOf, describe } from '../../errors.js';
import { defineCommand, refuse } from '../command.js';
import { inFile, nameOfSource, readTextFile, STANDARD_INPUT } from '../files.js';
import { powerText } from '../power-text.js';
import { parseSeed, RUN_FLAGS } from '../run-flags.js';
import type { Terminal } from '../terminal.js';

const MOST_MIB = 4;

export const power = defineCommand({
  name: 'power',
  summary: 'Fits a random forest to your counters and measured watts, and shows which counters matter',
  usage: 'FILE [--watts COLUMN] [--idle WATTS] [--ignore COLUMN]',
  details:
    'FILE is a CSV, or - for standard input, with a row for each kernel and a column for each counter. The power is ' +
    'in a column called watts, or in two called joules and seconds. --counters of weft simulate and weft kernel ' +
    'writes such rows.',
  example: 'measured.csv',
  mostOperands: 1,
  flags: {
    watts: { value: 'COLUMN', help: 'The heading of the measured power, if it is not watts' },
    idle: { value: 'WATTS', help: 'What the rest of the machine draws, to subtract (default: 0)' },
    ignore: { value: 'COLUMN', multiple: true, help: 'Leaves out a column. Can be repeated' },
    decimal: { value: 'point|comma', help: 'The decimal mark, for a file whose numbers do not show it' },
    seed: RUN_FLAGS.seed,
  },
  async run([path], flags, terminal) {
    if (path === undefined) refuse('Give a CSV of counters and measured watts, or - for standard input.');
    // Only now, so that no other command loads their libraries.
    const [{ readMeasurements }, { DECIMAL_MARKS }, { modelPower }] = await Promise.all([
      import('../../power/measurements.js'),
      import('../../power/numbers.js'),
      import('../../power/model.js'),
    ]);
    const seed = parseSeed(flags.seed);
    const reading = {
      watts: flags.watts,
      idleWatts: parseIdle(flags.idle),
      ignored: flags.ignore,
      decimalMark:
        flags.decimal === undefined ? undefined : checkOneOf(flags.decimal, '--decimal', DECIMAL_MARKS),
    };
    const source = path === '-' ? STANDARD_INPUT : path;
    const name = nameOfSource(source);
    // Another code page can spoil only names. In a number it is refused.
    const text = readTextFile(source, MOST_MIB, { isLenient: true });
    const measurements = inFile(name, () => readMeasurements(text, reading));
    if (JSON.stringify(measurements).includes('\uFFFD'))
      terminal.complain(
        `${name}: some names are not UTF-8, and show \uFFFD. To see them, save the file as UTF-8.`,
      );
    const report = modelPower(measurements, seed, (stage) => progressOf(stage, terminal));
    return { json: report, text: () => powerText(report, terminal) };
  },
});

function parseIdle(text: string = '0'): number {
  if (!/^\d+(\.\d+)?$/.test(text)) refuse(`--idle takes watts, as in 40 or 40.5, not ${describe(text)}.`);
  return Number(text);
}

function progressOf(stage: string, terminal: Terminal): (share: number) => void {
  let shown = -1;
  return (share) => {
    const percent = Math.floor(100 * share);
    if (percent > shown) terminal.progress(`${stage}: ${(shown = percent)}%`);
  };
}
