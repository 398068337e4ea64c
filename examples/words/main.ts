// Workers take files from a shared queue and build one index of their words (word-index.ts), which the main thread reads.
import { basename, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { Heap, type HeapHandle } from 'weft-stm';
import { userPath } from '../common/folder.js';
import { count } from '../common/count.js';
import { COMMON_OPTIONS, parseWorkers, WORKERS_HELP } from '../common/options.js';
import { runWorkers } from '../common/workers.js';
import { InputError, quote } from '../input-error.js';
import { MAX_FILE_MIB, wordsIn } from './text.js';
import { filesUnder } from './walk.js';
import { WordIndex } from './word-index.js';
import type { Job, Report } from './worker.js';

const COMMONEST = 10;

const USAGE = `Usage: npm run example -- words FOLDER [WORD...] [--workers N]

Indexes the words of the text files under a folder, on worker threads, and looks some up.

  FOLDER       or one file. UTF-8 or UTF-16, up to ${MAX_FILE_MIB} MiB each; names that start with a dot are left out
  WORD         in any case; 'thr*' finds every word that starts so (default: list the ${COMMONEST} commonest words)
  --workers N  ${WORKERS_HELP}`;

export async function main(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: COMMON_OPTIONS });
  if (values.help) return console.log(USAGE);
  const [folder, ...asked] = positionals;
  if (!folder) throw new InputError('words needs a folder, as in: npm run example -- words docs snapshot');
  const queries = asked.map(parseQuery);
  const workers = parseWorkers(values.workers);
  const root = userPath(folder);

  const paths = filesUnder(root, (cause) => console.error(`skipped: ${printable(cause)}`));
  const heap = Heap.create();
  const indexed = await indexFiles(heap, paths, workers);
  if (indexed === 0) throw new InputError(`found no text to index in ${printable(root)}`);

  const index = new WordIndex(heap);
  const totals = index.totals();
  console.log(
    `${count(indexed, 'file')}, ${count(sum(totals), 'word')}, ${totals.length.toLocaleString('en')} different.`,
  );
  if (queries.length === 0) printRanking('The commonest', totals, COMMONEST);
  for (const { word, isPrefix } of queries) {
    const found = [...index.find(word, isPrefix)].map(([file, times]): [string, number] => [
      relative(root, paths[file]) || basename(root),
      times,
    ]);
    printRanking(
      `${word}${isPrefix ? '*' : ''}: ${count(sum(found), 'time')} in ${count(found.length, 'file')}`,
      found,
    );
  }
  heap.close();
}

/** Returns how many of them were text. */
async function indexFiles(heap: Heap, paths: string[], workers: number): Promise<number> {
  const jobs = heap.queue<Job>('jobs');
  paths.forEach((path, file) => jobs.push({ file, path }));
  const handles = new Array<HeapHandle>(Math.min(workers, paths.length)).fill(heap.handle);
  const reports = await runWorkers<HeapHandle, Report>(
    new URL('./worker.js', import.meta.url),
    handles,
  ).catch((error) => {
    if (error?.code === 'HEAP_FULL')
      throw new InputError('the index is too large for a heap; choose a smaller folder');
    throw error;
  });
  const skipped = reports.flatMap((report) => report.skipped).sort();
  for (const cause of skipped) console.error(`skipped: ${printable(cause)}`);
  for (const warning of reports.flatMap((report) => report.warnings).sort())
    console.error(`warning: ${printable(warning)}`);
  return paths.length - skipped.length;
}

function parseQuery(text: string): { word: string; isPrefix: boolean } {
  const words = [...wordsIn(text)];
  if (words.length === 1 && !text.slice(0, -1).includes('*'))
    return { word: words[0], isPrefix: text.endsWith('*') };
  throw new InputError(`${quote(text)} is not one word: give letters and digits, with * only at the end`);
}

function printRanking(title: string, counts: [string, number][], most: number = Infinity): void {
  console.log(`\n${title}`);
  counts.sort(([a, timesA], [b, timesB]) => timesB - timesA || (a < b ? -1 : 1));
  for (const [name, times] of counts.slice(0, most))
    console.log(`${times.toLocaleString('en').padStart(9)}  ${printable(name)}`);
}

function sum(counts: [string, number][]): number {
  return counts.reduce((total, [, times]) => total + times, 0);
}

/** A file's name may hold line breaks, or a terminal's escape codes. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\uFFFD');
}
