import type { Problem } from './problem.js';
import { TILE_HEIGHT, TILE_WIDTH } from './shader.js';

/**
 * The first pixel, as x and y, of each tile that has pasted pixels. They are in Z order: WebGPU does not say how many
 * workgroups run at once, and in this order consecutive tiles lie close together however many that is.
 */
export function tileOrigins({ unknowns }: Pick<Problem, 'unknowns'>): Int32Array<ArrayBuffer> {
  const left = unknowns.reduce((least, { x }) => Math.min(least, x), Infinity);
  const top = unknowns[0].y;
  const origins = new Map<number, number[]>();
  for (const { x, y } of unknowns) {
    const column = Math.floor((x - left) / TILE_WIDTH);
    const row = Math.floor((y - top) / TILE_HEIGHT);
    origins.set(2 * spread(column) + spread(row), [left + column * TILE_WIDTH, top + row * TILE_HEIGHT]);
  }
  return Int32Array.from([...origins].sort(([a], [b]) => a - b).flatMap(([, origin]) => origin));
}

/** Puts a zero before each bit. */
function spread(bits: number): number {
  return bits === 0 ? 0 : 4 * spread(bits >> 1) + (bits & 1);
}
