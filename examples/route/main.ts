import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readBoard, type Point } from './board.js';
import { generateBoard } from './generate.js';
import { prepareFolder, userPath } from '../common/folder.js';
import { count } from '../common/count.js';
import { COMMON_OPTIONS, parseWorkers, WORKERS_HELP } from '../common/options.js';
import { InputError, quote, tryFile } from '../input-error.js';
import { showProgress } from './progress.js';
import { routeBoard } from './router.js';
import { renderSvg } from './svg.js';

const DEFAULT_OUT = 'build/routed';

const USAGE = `Usage: npm run example -- route [BOARD] [--workers N] [--out DIR]

Lays the routes of a circuit board on worker threads, one transaction for each route.

  BOARD        a board in the Lee-TM format (default: a generated one)
  --workers N  ${WORKERS_HELP}
  --out DIR    the folder for board.svg and routes.json (default: ${DEFAULT_OUT})`;

export async function main(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...COMMON_OPTIONS, out: { type: 'string' } },
  });
  if (values.help) return console.log(USAGE);
  if (positionals.length > 1) {
    throw new InputError(`route takes one board, but ${quote(positionals[1])} follows the first`);
  }

  const workers = parseWorkers(values.workers);
  const board = positionals.length > 0 ? readBoard(userPath(positionals[0])) : generateBoard();
  const out = prepareFolder(values.out ?? DEFAULT_OUT);

  const contents = `${count(board.pads.length, 'pad')}, ${count(board.joins.length, 'route')}`;
  console.log(`${board.name}: ${board.width} × ${board.height}, ${contents}, on ${count(workers, 'worker')}`);
  const progress = showProgress(process.stderr);
  const routing = routeBoard(board, { workers, onProgress: progress.update });
  const { routes, cost, seconds, aborts } = await routing.finally(progress.close);

  console.log(`Valid: cost ${formatCost(cost)}, in ${seconds.toFixed(3)} s, with ${count(aborts, 'abort')}`);
  save(join(out, 'board.svg'), renderSvg(board, routes));
  save(join(out, 'routes.json'), renderJson(routes));
}

function save(path: string, text: string): void {
  tryFile(`write ${path}`, () => writeFileSync(path, text));
  console.log(`Wrote ${path}`);
}

/** One route a line, so that two solutions can be compared with diff. */
function renderJson(routes: Point[][]): string {
  return `[${routes.map((route) => `\n${JSON.stringify(route)}`).join(',')}\n]\n`;
}

// Each route on a cell doubles its cost, so some fifty routes from one pad outgrow a double's digits.
function formatCost(cost: number): string {
  if (Number.isSafeInteger(cost)) return cost.toLocaleString('en');
  return Number.isFinite(cost) ? `about ${cost.toPrecision(3)}` : 'over 1e+308';
}
