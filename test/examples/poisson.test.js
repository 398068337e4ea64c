import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { inflateSync } from 'node:zlib';
import { requestDevice } from 'weft-stm/gpu';
import { encodePng } from '../../build/examples/poisson/png.js';
import { Problem } from '../../build/examples/poisson/problem.js';
import { TILE_HEIGHT, TILE_WIDTH } from '../../build/examples/poisson/shader.js';
import { solve } from '../../build/examples/poisson/solver.js';
import { tileOrigins } from '../../build/examples/poisson/tiles.js';
import { napWhileCompiling } from '../support/polling.js';
import { assertRefused, example, outputOf } from './command.js';

const device = napWhileCompiling(await requestDevice());
const folder = mkdtempSync(join(tmpdir(), 'weft-poisson-'));
after(() => rmSync(folder, { recursive: true }));

const pixelsOf = (width, height) =>
  Array.from({ length: width * height }, (_, at) => ({ x: at % width, y: Math.floor(at / width) }));
const texture = (x, y) => [(7 * x * y) % 50, (x * x) % 31, (x + 3 * y) % 17];

test('a source that differs from the background by a constant vanishes, across the corners of four tiles', async () => {
  const scene = {
    background: { width: 40, height: 24, paint: texture },
    source: (x, y) => texture(x, y).map((level) => level + 100),
    isPasted: (x, y) => x > 0 && x < 36 && y > 0 && y < 22 && (x < 4 || y < 4 || (x > 25 && y > 13)),
  };
  const problem = new Problem(scene);
  const background = new Problem({ ...scene, source: texture }).pasted;
  assert.equal(tileOrigins(problem).length, 2 * 4);
  assert.equal(problem.distance(problem.pasted, background), 100);
  assert.ok(problem.distance(problem.solveSerially(), background) < 1e-6);
  const { values, iterations, dispatches } = await solve(
    device,
    problem,
    { steps: 8, exchangeSteps: 3 },
    problem.residualFor(0.5),
  );
  assert.ok(problem.distance(values, background) <= 0.5);
  assert.equal(iterations, 8 * dispatches);
});

// Past the picture's border a halo reads the border itself, so a tile that fills the picture is its own neighbour.
test('within one dispatch, every edge is published and every halo is fetched', async () => {
  const [steps, exchangeSteps] = [7, 2];
  const unknowns = pixelsOf(TILE_WIDTH, TILE_HEIGHT);
  const pasted = Float32Array.from(unknowns.flatMap(({ x, y }) => [...texture(x, y), 0]));
  const guidance = Float32Array.from(unknowns.flatMap(() => [0, 0, 0, 1]));
  const problem = { width: TILE_WIDTH, height: TILE_HEIGHT, unknowns, pasted, guidance, residual: () => 0 };
  const { values } = await solve(device, problem, { steps, exchangeSteps }, 0);

  const red = unknowns.map(({ x, y }) => texture(x, y)[0]);
  const halo = [...red];
  for (let step = 1; step <= steps; step++) {
    for (const colour of [0, 1]) {
      unknowns.forEach(({ x, y }, at) => {
        if ((x + y) % 2 !== colour) return void (step % exchangeSteps === 0 && (halo[at] = red[at]));
        const near = (isInside, offset) => (isInside ? red[at + offset] : halo[at]);
        const across = near(x > 0, -1) + near(x < TILE_WIDTH - 1, 1);
        red[at] = (across + near(y > 0, -TILE_WIDTH) + near(y < TILE_HEIGHT - 1, TILE_WIDTH)) / 4;
      });
    }
  }
  red.forEach((level, at) => assert.ok(Math.abs(values[4 * at] - level) < 1e-3, `pixel ${at}`));
});

test('tiles are numbered in Z order', () => {
  const origins = tileOrigins({ unknowns: pixelsOf(3 * TILE_WIDTH, 2 * TILE_HEIGHT) });
  const tiles = Array.from(origins, (pixels, at) => pixels / (at % 2 ? TILE_HEIGHT : TILE_WIDTH));
  assert.deepEqual(tiles, [0, 0, 0, 1, 1, 0, 1, 1, 2, 0, 2, 1]);
});

test('a PNG has its pixels, rounded and clamped, and ends with the standard checksum', () => {
  const png = encodePng({ width: 2, height: 1, paint: (x) => (x === 0 ? [-5, 1.6, 300] : [4, 5, 6]) });
  assert.deepEqual([...inflateSync(png.subarray(png.indexOf('IDAT') + 4, -16))], [0, 0, 2, 255, 4, 5, 6]);
  assert.equal(png.subarray(-12).toString('hex'), '0000000049454e44ae426082');
});

test('poisson compares the solvers, and writes the two pictures side by side', async () => {
  const stdout = await outputOf(
    example(['poisson', '--width', '48', '--steps', '10', '--out', 'here'], folder),
  );
  const counts = (name) => new RegExp(`^${name} +(\\d+) +(\\d+)`, 'm').exec(stdout).slice(1).map(Number);
  const [dispatches, iterations] = counts('synchronous');
  assert.equal(dispatches, 2 * iterations);
  // There is one tile, so all three do the same arithmetic.
  for (const name of ['no exchange', 'asynchronous'])
    assert.deepEqual(counts(name), [iterations / 10, iterations]);
  const png = readFileSync(join(folder, 'here/poisson.png'));
  assert.deepEqual([png.readUInt32BE(16), png.readUInt32BE(20)], [2 * 48 + 4, 30]);
});

test('poisson refuses a bad width, and a folder that is a file', async () => {
  writeFileSync(join(folder, 'file'), '');
  await assertRefused(example(['poisson', '--width', '9999']), /--width must be a whole number/);
  await assertRefused(example(['poisson', '--out', 'file'], folder), /cannot write to the folder/);
});
