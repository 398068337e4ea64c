// Seamless pasting as equations: each pasted pixel keeps the Laplacian that it has in the source, and the pixels around
// keep the background's colours.

import { CHANNELS, type Picture } from './picture.js';
import type { Scene } from './scene.js';

/** A pixel has its channels and one word more, as a `vec4f` does. */
export const PIXEL_WORDS = 4;

type Values = Float32Array | Float64Array;

const SERIAL_RESIDUAL = 1e-9;

export class Problem {
  readonly width: number;
  readonly height: number;
  /** The plain paste, from which every solver starts. */
  readonly pasted: Float32Array<ArrayBuffer>;
  /** The Laplacian that each pasted pixel should have, and then 1. All 0 for the others. */
  readonly guidance: Float32Array<ArrayBuffer>;
  /** The pasted pixels, row by row. */
  readonly unknowns: { readonly x: number; readonly y: number }[] = [];

  constructor({ background, source, isPasted }: Scene) {
    const { width, height } = background;
    this.width = width;
    this.height = height;
    this.pasted = new Float32Array(PIXEL_WORDS * width * height);
    this.guidance = new Float32Array(this.pasted.length);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const colour = (isPasted(x, y) ? source : background.paint)(x, y);
        this.pasted.set(colour, this.#wordOf(x, y));
        if (!isPasted(x, y)) continue;
        const around = [source(x - 1, y), source(x + 1, y), source(x, y - 1), source(x, y + 1)];
        const laplacian = colour.map((level, channel) =>
          around.reduce((sum, other) => sum + other[channel] - level, 0),
        );
        this.guidance.set([...laplacian, 1], this.#wordOf(x, y));
        this.unknowns.push({ x, y });
      }
    }
  }

  /**
   * The residual at which no channel of any pixel can be more than `error` from the answer. By the maximum principle
   * the error lies under a parabola across the pasted rows, whose height is the residual times span² / 8.
   */
  residualFor(error: number): number {
    return (8 * error) / this.#span ** 2;
  }

  /** By how much the worst equation fails. */
  residual(values: Values): number {
    return this.#largest((word) => this.#residualAt(values, word));
  }

  /** The greatest difference in any word, pasted or not. */
  distance(a: Values, b: Values): number {
    let most = 0;
    for (let word = 0; word < a.length; word++) most = Math.max(most, Math.abs(a[word] - b[word]));
    return most;
  }

  /** By successive over-relaxation, in double precision. */
  solveSerially(): Float64Array {
    const values = Float64Array.from(this.pasted);
    const factor = 2 / (1 + Math.sin(Math.PI / this.#span));
    const relax = (word: number): number => {
      const residual = this.#residualAt(values, word);
      values[word] += (factor * residual) / 4;
      return residual;
    };
    while (this.#largest(relax) > SERIAL_RESIDUAL);
    return values;
  }

  pictureOf(values: Values): Picture {
    const { width, height } = this;
    return {
      width,
      height,
      paint: (x, y) => [...values.subarray(this.#wordOf(x, y), this.#wordOf(x, y) + CHANNELS)],
    };
  }

  /** From the row above the pasted pixels to the row below. */
  get #span(): number {
    return this.unknowns[this.unknowns.length - 1].y - this.unknowns[0].y + 2;
  }

  #largest(figureAt: (word: number) => number): number {
    let most = 0;
    for (const { x, y } of this.unknowns)
      for (let channel = 0; channel < CHANNELS; channel++)
        most = Math.max(most, Math.abs(figureAt(this.#wordOf(x, y) + channel)));
    return most;
  }

  #residualAt(values: Values, word: number): number {
    const row = PIXEL_WORDS * this.width;
    const around =
      values[word - PIXEL_WORDS] + values[word + PIXEL_WORDS] + values[word - row] + values[word + row];
    return around - 4 * values[word] - this.guidance[word];
  }

  #wordOf(x: number, y: number): number {
    return PIXEL_WORDS * (y * this.width + x);
  }
}
