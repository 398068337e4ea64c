import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { count } from '../common/count.js';
import { deviceOrExplain } from '../common/device.js';
import { prepareFolder } from '../common/folder.js';
import { COMMON_OPTIONS, parseWhole } from '../common/options.js';
import { tryFile } from '../input-error.js';
import { adapterOf, describeAdapter } from '../workloads/adapter.js';
import { sideBySide } from './picture.js';
import { encodePng } from './png.js';
import { Problem } from './problem.js';
import { drawScene } from './scene.js';
import { type Method, solve } from './solver.js';

const DEFAULT_OUT = 'build/poisson';
/** The residual that proves the error small falls with the square of the width, and must stay above the rounding of an f32. */
const WIDTH = { least: 32, usual: 256, most: 640 };
const STEPS = { usual: 16, most: 1000 };
const EXCHANGE_STEPS = 4;
/** In levels of 255. */
const MOST_ERROR = 0.5;
const COLUMN = 12;

const USAGE = `Usage: npm run example -- poisson [--width N] [--steps N] [--out DIR]

Pastes one picture into another without a seam, on the GPU, by synchronous and by asynchronous relaxation.

  --width N  of the picture, from ${WIDTH.least} to ${WIDTH.most} pixels (default: ${WIDTH.usual})
  --steps N  iterations between the host's checks, from 1 to ${STEPS.most} (default: ${STEPS.usual})
  --out DIR  the folder for poisson.png (default: ${DEFAULT_OUT})`;

export async function main(args: string[]): Promise<void> {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({
    args,
    options: { help: COMMON_OPTIONS.help, width: text, steps: text, out: text },
  });
  if (values.help) return console.log(USAGE);
  const width = parseWhole('--width', values.width ?? `${WIDTH.usual}`, WIDTH.least, WIDTH.most);
  const steps = parseWhole('--steps', values.steps ?? `${STEPS.usual}`, 1, STEPS.most);
  const path = join(prepareFolder(values.out ?? DEFAULT_OUT), 'poisson.png');

  const device = await deviceOrExplain('The solver runs on a GPU.');
  console.log(describeAdapter(adapterOf(device)));
  const problem = new Problem(drawScene(width));
  const seamless = await compareSolvers(device, problem, steps).finally(() => device.destroy());

  const png = encodePng(sideBySide(problem.pictureOf(problem.pasted), problem.pictureOf(seamless)));
  tryFile(`write ${path}`, () => writeFileSync(path, png));
  console.log(`Wrote ${path}: the plain paste, and the asynchronous solver's beside it`);
}

/** Gives the last solver's answer. Throws if any is wrong. */
async function compareSolvers(device: GPUDevice, problem: Problem, steps: number): Promise<Float32Array> {
  const methods: Record<string, Method> = {
    synchronous: { steps },
    'no exchange': { steps, exchangeSteps: 0 },
    asynchronous: { steps, exchangeSteps: EXCHANGE_STEPS },
  };
  const target = problem.residualFor(MOST_ERROR);
  const serial = problem.solveSerially();
  console.log(
    `Solving for ${count(problem.unknowns.length, 'pixel')}, to a residual of ${target.toExponential(2)}\n`,
  );
  printRow('solver', ['dispatches', 'iterations', 'residual', 'error', 'seconds']);
  let answer: Float32Array = problem.pasted;
  for (const [name, method] of Object.entries(methods)) {
    const { values, dispatches, iterations, residual, seconds } = await solve(
      device,
      problem,
      method,
      target,
    );
    const error = problem.distance(values, serial);
    const counts = [dispatches, iterations].map((number) => number.toLocaleString('en'));
    printRow(name, [...counts, residual.toExponential(2), error.toFixed(3), seconds.toFixed(2)]);
    if (!(error <= MOST_ERROR)) throw new Error(`The solver "${name}" is ${error} from the serial answer`);
    answer = values;
  }
  console.log(`\nEvery pixel is within ${MOST_ERROR} of 255 levels of the serial answer.`);
  return answer;
}

function printRow(name: string, cells: string[]): void {
  console.log(name.padEnd(COLUMN) + cells.map((cell) => cell.padStart(COLUMN)).join(''));
}
