// Aligns two sequences on the GPU as dataflow (shader.ts), and checks the result against the serial answer.
import { parseArgs } from 'node:util';
import { userPath } from '../common/folder.js';
import { count } from '../common/count.js';
import { deviceOrExplain } from '../common/device.js';
import { parseWhole } from '../common/options.js';
import { readTextFile } from '../common/text-file.js';
import { InputError, quote } from '../input-error.js';
import { adapterOf, describeAdapter } from '../workloads/adapter.js';
import { Random } from '../workloads/random.js';
import { alignOnGpu, MOST_LETTERS, MOST_POINTS } from './aligner.js';
import { checkAlignment, columnsOf } from './alignment.js';
import { layOut } from './layout.js';
import { generatePair, parseSequences, type Sequence } from './sequences.js';

const DEFAULT_LENGTH = 300;
const MOST_MIB = 16;

const USAGE = `Usage: npm run example -- align [FILE [FILE]] [--match N] [--mismatch N] [--gap N] [--length N] [--seed N]

Finds the best global alignment of two sequences (Needleman-Wunsch), as dataflow on WebGPU. They come from two files or
from one, as FASTA or plain text, with up to ${count(MOST_LETTERS, 'letter')} each. With no file they are generated.

  --match N     what a pair of equal letters adds to the score (default: 1)
  --mismatch N  what a pair of different letters takes away (default: 1)
  --gap N       what a letter against a gap takes away (default: 1)
  --length N    of the generated sequences (default: ${DEFAULT_LENGTH})
  --seed N      for them (default: 1)`;

export async function main(args: string[]): Promise<void> {
  const points = { type: 'string', default: '1' } as const;
  const { values, positionals: files } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      match: points,
      mismatch: points,
      gap: points,
      length: { type: 'string' },
      seed: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return console.log(USAGE);
  const [match, mismatch, gap] = (['match', 'mismatch', 'gap'] as const).map((name) =>
    parseWhole(`--${name}`, values[name], 0, MOST_POINTS),
  );
  const scoring = { match, mismatch, gap };
  if (files.length > 0 && (values.length ?? values.seed) !== undefined)
    throw new InputError('--length and --seed are for generated sequences, so give them no file');
  const [first, second] = files.length > 0 ? readPair(files) : makePair(values.length, values.seed);

  const device = await deviceOrExplain('align cannot run here.');
  console.log(describeAdapter(adapterOf(device)));
  const { alignment, tiles, dispatches } = await alignOnGpu(device, first.letters, second.letters, scoring);
  checkAlignment(alignment, first.letters, second.letters, scoring);

  const describe = ({ name, letters }: Sequence): string => `${name} (${count(letters.length, 'letter')})`;
  const columns = columnsOf(alignment);
  const [equal, different, gaps] = ['match', 'mismatch', 'gap'].map(
    (kind) => columns.filter((column) => column === kind).length,
  );
  console.log(`${describe(first)} above ${describe(second)}\n\n${layOut(alignment)}\n`);
  console.log(
    `Score ${alignment.score}: ${count(equal, 'equal pair')}, ${count(different, 'different pair')}, ${count(gaps, 'gap')}`,
  );
  console.log(
    `${count(tiles, 'tile')} fired in ${dispatches.toLocaleString('en')} ${dispatches === 1 ? 'dispatch' : 'dispatches'}`,
  );
  console.log('The alignment has that score, and the serial algorithm finds the same.');
}

function makePair(length = String(DEFAULT_LENGTH), seed = '1'): Sequence[] {
  const random = new Random(parseWhole('--seed', seed, 0, 2 ** 32 - 1));
  return generatePair(parseWhole('--length', length, 1, MOST_LETTERS), random);
}

function readPair(files: readonly string[]): Sequence[] {
  if (files.length > 2) throw new InputError(`give one file or two, not ${files.length}`);
  const pair = files.flatMap((file) => {
    const text = readTextFile(userPath(file), MOST_MIB);
    return parseSequences(file, text, 2 / files.length);
  });
  const long = pair.find(({ letters }) => letters.length > MOST_LETTERS);
  if (long === undefined) return pair;
  throw new InputError(
    `the sequence ${quote(long.name)} has ${count(long.letters.length, 'letter')}, and the limit is ${MOST_LETTERS.toLocaleString('en')}`,
  );
}
