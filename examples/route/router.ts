import { Worker } from 'node:worker_threads';
import { Heap } from 'weft-stm';
import { MAX_WORKERS } from '../common/options.js';
import { lineError, type Board, type Point } from './board.js';
import { Dispatch } from './dispatch.js';
import { costOf, verify } from './verify.js';
import type { Order, Report, WorkerData } from './worker.js';

interface RouteOptions {
  workers: number;
  /** Lays the board once beforehand and clears it, so that the workers' code is compiled when the clock starts. */
  warmUp?: boolean;
  onProgress?: (laid: number, total: number) => void;
}

interface Solution {
  /** For each join, in the board's order, the cells from its first end to its second. */
  routes: Point[][];
  cost: number;
  /** From the moment that all workers are ready until the last route is in. */
  seconds: number;
  /** How often a route's transaction lost a conflict and searched again. */
  aborts: number;
}

interface Run {
  paths: Int32Array[];
  seconds: number;
  aborts: number;
}

/** Lays every route of a board on worker threads. Throws if one cannot be laid, or the result is invalid. */
export async function routeBoard(
  board: Board,
  { workers, warmUp, onProgress }: RouteOptions,
): Promise<Solution> {
  if (!Number.isInteger(workers) || workers < 1 || workers > MAX_WORKERS) {
    throw new RangeError(`workers must be a whole number from 1 to ${MAX_WORKERS}, not ${workers}`);
  }
  if (board.joins.length === 0) return { routes: [], cost: 0, seconds: 0, aborts: 0 };

  const { width, height } = board;
  const heap = Heap.create();
  const threads: Worker[] = [];
  try {
    const depth = heap.array('depth', 'i32', width * height);
    const dispatch = new Dispatch(heap, board.joins, workers);
    dispatch.fill();
    for (let worker = 0; worker < workers; worker++) {
      const workerData: WorkerData = { handle: heap.handle, board, worker, workers };
      threads.push(new Worker(new URL('./worker.js', import.meta.url), { workerData }));
    }
    if (warmUp) {
      await run(board, threads, undefined);
      depth.fill(0);
      dispatch.fill();
    }
    const { paths, seconds, aborts } = await run(board, threads, onProgress);

    const routes = paths.map((path) =>
      Array.from(path, (cell): Point => [cell % width, Math.floor(cell / width)]),
    );
    const depths = depth.slice();
    verify(board, routes, depths);
    return { routes, cost: costOf(depths), seconds, aborts };
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
    heap.close();
  }
}

/** Starts the workers together once all are ready, and gathers their paths. */
function run(board: Board, threads: Worker[], onProgress: RouteOptions['onProgress']): Promise<Run> {
  const paths = new Array<Int32Array>(board.joins.length);
  let starting = threads.length;
  let working = threads.length;
  let startedAt = 0;
  let laid = 0;
  let aborts = 0;

  return new Promise((resolve, reject) => {
    function receive(report: Report): void {
      if (report.kind === 'unroutable') {
        const { from, to, line } = board.joins[report.join];
        const cause = `pads block every path from (${from.join(', ')}) to (${to.join(', ')})`;
        reject(lineError(board.name, line, cause));
      } else if (report.kind === 'laid') {
        for (const [join, cells] of report.paths) paths[join] = cells;
        laid += report.paths.length;
        aborts += report.aborts;
        if (report.last && --working === 0) {
          resolve({ paths, seconds: (performance.now() - startedAt) / 1000, aborts });
        }
        if (report.paths.length > 0) onProgress?.(laid, paths.length);
      } else if (--starting === 0) {
        onProgress?.(0, paths.length);
        startedAt = performance.now();
        for (const thread of threads) thread.postMessage('start' satisfies Order);
      }
    }

    for (const thread of threads) {
      thread.removeAllListeners('message').on('message', receive);
      thread.postMessage('get ready' satisfies Order);
      thread.on('error', reject);
      thread.on('exit', (code) => {
        if (code !== 0) reject(new Error(`a routing worker stopped with exit code ${code}`));
      });
    }
  });
}
