// Where the problem lies in global memory.

import { LINE_WORDS } from '../../machine/simt/options.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Picture, Problem } from './problem.js';
import { pointsOf, type Tiling } from './tiling.js';

function wholeLines(words: number): number {
  return Math.ceil(words / LINE_WORDS) * LINE_WORDS;
}

export class Grid {
  /** What the host reads between launches. */
  readonly picture: Picture;
  /** Each row starts a line. The frame's two columns lie in the padding between rows. */
  readonly #pitch: number;
  readonly #values: number;
  readonly #guidance: number;
  readonly #packed: number;

  constructor(
    machine: Simt,
    problem: Problem,
    private readonly tiling: Tiling,
  ) {
    const { width, height } = problem;
    const { words } = machine;
    this.#pitch = wholeLines(width + 2);
    this.#values =
      machine.allocate('values', LINE_WORDS + (height + 2) * this.#pitch) + LINE_WORDS + this.#pitch;
    this.#guidance = machine.allocate('guidance', height * this.#pitch);
    this.#packed = machine.allocate('edges', tiling.tilesAcross * tiling.tilesDown * this.#packedWords);
    this.picture = (x, y) => words.peek(this.value(x, y));

    for (const { x, y } of pointsOf(width + 2, height + 2))
      words.poke(this.value(x - 1, y - 1), problem.pasted(x - 1, y - 1));
    for (const { x, y } of problem.cells) {
      words.poke(this.guidance(x, y), problem.guidance(x, y));
      if ((x + 1) % tiling.tileWidth <= 1) words.poke(this.packed(x, y), problem.pasted(x, y));
    }
  }

  value(x: number, y: number): number {
    return this.#values + y * this.#pitch + x;
  }

  guidance(x: number, y: number): number {
    return this.#guidance + y * this.#pitch + x;
  }

  /** The copy of a cell of a tile's left or right edge. Each edge is consecutive words. */
  packed(x: number, y: number): number {
    const { tileWidth, tileHeight, tilesAcross } = this.tiling;
    const tile = Math.floor(y / tileHeight) * tilesAcross + Math.floor(x / tileWidth);
    return (
      this.#packed + tile * this.#packedWords + (x % tileWidth === 0 ? 0 : tileHeight) + (y % tileHeight)
    );
  }

  get #packedWords(): number {
    return wholeLines(2 * this.tiling.tileHeight);
  }
}
