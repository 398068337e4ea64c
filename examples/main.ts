import { InputError, quote } from './input-error.js';

const USAGE = `Usage: npm run example -- EXAMPLE [options]

  align     two sequences are aligned on the GPU, as dataflow
  bank      workers transfer money while audits sum every account, and one worker is killed
  demo      serves a page on which agents move and trade in GPU transactions
  memoize   a piscina pool shares a cache of results, while tasks are cancelled
  pipeline  stages on worker threads, with back-pressure over bounded queues
  poisson   the GPU pastes one picture into another without a seam, by asynchronous relaxation
  route     workers lay the routes of a circuit board
  vacation  workers book cars, flights and rooms in sorted maps
  words     workers index the words in a folder of text files

For an example's options: npm run example -- EXAMPLE --help`;

const EXAMPLES = new Map<string, () => Promise<{ main(args: string[]): Promise<void> }>>([
  ['align', () => import('./align/main.js')],
  ['bank', () => import('./bank/main.js')],
  ['demo', () => import('./demo/main.js')],
  ['memoize', () => import('./memoize/main.js')],
  ['pipeline', () => import('./pipeline/main.js')],
  ['poisson', () => import('./poisson/main.js')],
  ['route', () => import('./route/main.js')],
  ['vacation', () => import('./vacation/main.js')],
  ['words', () => import('./words/main.js')],
]);

async function main([name = '--help', ...args]: string[]): Promise<void> {
  if (['--help', '-h', 'help'].includes(name)) return console.log(USAGE);
  const load = EXAMPLES.get(name);
  if (load === undefined) throw new InputError(`there is no example ${quote(name)}\n\n${USAGE}`);
  await (await load()).main(args);
}

/** What to tell the user if the error is their mistake. A fault of ours gives null, and keeps its stack. */
function explain(error: unknown): string | null {
  if (error instanceof InputError) return error.message;
  if (error instanceof Error && 'code' in error && String(error.code).startsWith('ERR_PARSE_ARGS_')) {
    return `${error.message.split(/\.\s/, 1)[0]}; --help lists the options`;
  }
  return null;
}

// A reader that has seen enough, such as `head`, should not stop an example before it writes its files.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  const explanation = explain(error);
  if (explanation === null) throw error;
  console.error(`error: ${explanation}`);
  process.exitCode = 2;
}
