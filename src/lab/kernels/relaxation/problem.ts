// Poisson image editing in one channel: the pasted rectangle keeps the gradients of its source, and meets the
// background at the frame of cells around it.

import type { Random } from '../../random.js';
import { type Point, pointsOf } from './tiling.js';

const SOURCE_GREY = 160;
const BACKGROUND_GREY = 96;
const WAVE_GREY = 24;
const LONGEST_WAVE = 64;
/** How far from the answer the serial solver may stop, in grey levels. */
export const SERIAL_ERROR = 1e-6;

/** Gives the grey level of any cell, the frame's included. */
export type Picture = (x: number, y: number) => number;

function drawWaves(grey: number, random: Random): Picture {
  const [across, down] = [0, 1].map(() => (2 * Math.PI * (1 + 3 * random.fraction())) / LONGEST_WAVE);
  const phase = 2 * Math.PI * random.fraction();
  return (x, y) => grey + WAVE_GREY * Math.sin(across * x + phase) * Math.cos(down * y);
}

function laplacian(picture: Picture, x: number, y: number): number {
  return picture(x - 1, y) + picture(x + 1, y) + picture(x, y - 1) + picture(x, y + 1) - 4 * picture(x, y);
}

export class Problem {
  /** The unknowns. */
  readonly cells: readonly Point[];
  /** The plain paste, from which every solver starts. */
  readonly pasted: Picture;
  readonly #guidance: Float64Array;

  constructor(
    readonly width: number,
    readonly height: number,
    random: Random,
  ) {
    const source = drawWaves(SOURCE_GREY, random);
    const background = drawWaves(BACKGROUND_GREY, random);
    this.cells = pointsOf(width, height);
    this.pasted = (x, y) => (this.contains(x, y) ? source : background)(x, y);
    this.#guidance = Float64Array.from(this.cells, ({ x, y }) => laplacian(source, x, y));
  }

  contains(x: number, y: number): boolean {
    return x >= 0 && x < this.width && y >= 0 && y < this.height;
  }

  /** The Laplacian that the answer has at a cell. */
  guidance(x: number, y: number): number {
    return this.#guidance[y * this.width + x];
  }

  /** The most that `distance` from the answer can be: the residual over the Laplacian's least eigenvalue. */
  errorBound(picture: Picture): number {
    const eigenvalue = 4 * (1 - this.#jacobiRadius());
    return this.distance((x, y) => laplacian(picture, x, y), this.guidance.bind(this)) / eigenvalue;
  }

  /** The root mean square of the differences. */
  distance(a: Picture, b: Picture): number {
    const squares = this.cells.reduce((sum, { x, y }) => sum + (a(x, y) - b(x, y)) ** 2, 0);
    return Math.sqrt(squares / this.cells.length);
  }

  /** By successive over-relaxation, with the best factor for a rectangle. */
  solveSerially(): Picture {
    const pitch = this.width + 2;
    const values = Float64Array.from(pointsOf(pitch, this.height + 2), ({ x, y }) =>
      this.pasted(x - 1, y - 1),
    );
    const picture: Picture = (x, y) => values[(y + 1) * pitch + x + 1];
    const factor = 2 / (1 + Math.sqrt(1 - this.#jacobiRadius() ** 2));
    while (this.errorBound(picture) > SERIAL_ERROR) {
      for (const { x, y } of this.cells)
        values[(y + 1) * pitch + x + 1] += (factor * (laplacian(picture, x, y) - this.guidance(x, y))) / 4;
    }
    return picture;
  }

  #jacobiRadius(): number {
    return (Math.cos(Math.PI / (this.width + 1)) + Math.cos(Math.PI / (this.height + 1))) / 2;
  }
}
