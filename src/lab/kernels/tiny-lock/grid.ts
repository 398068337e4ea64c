// The Needleman-Wunsch grid of two random sequences, in global memory, and its tiles.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Random } from '../../random.js';

const LETTERS = 4;
const MATCH = 2;
const MISMATCH = -1;
const GAP = 2;

/** Listing 15's instructions for `bestScore`. */
export const SCORING = 6;

export function bestScore(north: number, west: number, northWest: number, isMatch: boolean): number {
  return Math.max(north - GAP, west - GAP, northWest + (isMatch ? MATCH : MISMATCH));
}

/** Its row 0 and column 0 are its halo: the grid's border, or cells of the tiles before it. */
interface Tile {
  /** How many rows and columns it computes. */
  readonly height: number;
  readonly width: number;
  /** Addresses in global memory. */
  scoreAt(row: number, column: number): number;
  rowLetterAt(row: number): number;
  columnLetterAt(column: number): number;
}

export class Grid {
  readonly #scores: number;
  /** Both count from 1, as the cells do. */
  readonly #rowLetters: number;
  readonly #columnLetters: number;

  constructor(
    private readonly machine: Simt,
    private readonly side: number,
    random: Random,
  ) {
    this.#scores = machine.allocate('scores', (side + 1) ** 2);
    this.#rowLetters = machine.allocate('row letters', side + 1);
    this.#columnLetters = machine.allocate('column letters', side + 1);
    for (let at = 1; at <= side; at++) {
      machine.words.poke(this.#scoreAt(at, 0), -GAP * at);
      machine.words.poke(this.#scoreAt(0, at), -GAP * at);
      machine.words.poke(this.#rowLetters + at, random.below(LETTERS));
      machine.words.poke(this.#columnLetters + at, random.below(LETTERS));
    }
  }

  /** The tiles of each anti-diagonal, which depend only on those before. */
  diagonals(tileSide: number): Tile[][] {
    const diagonals: Tile[][] = [];
    for (let top = 0; top < this.side; top += tileSide) {
      for (let left = 0; left < this.side; left += tileSide) {
        (diagonals[(top + left) / tileSide] ??= []).push({
          height: Math.min(tileSide, this.side - top),
          width: Math.min(tileSide, this.side - left),
          scoreAt: (row, column) => this.#scoreAt(top + row, left + column),
          rowLetterAt: (row) => this.#rowLetters + top + row,
          columnLetterAt: (column) => this.#columnLetters + left + column,
        });
      }
    }
    return diagonals;
  }

  /** Names the first cell that differs from a serial computation's. */
  findMistake(): string | undefined {
    const { words } = this.machine;
    let above = Array.from({ length: this.side + 1 }, (_, column) => -GAP * column);
    for (let row = 1; row <= this.side; row++) {
      const scores = [-GAP * row];
      for (let column = 1; column <= this.side; column++) {
        const isMatch = words.peek(this.#rowLetters + row) === words.peek(this.#columnLetters + column);
        scores.push(bestScore(above[column], scores[column - 1], above[column - 1], isMatch));
        const found = words.peek(this.#scoreAt(row, column));
        if (found !== scores[column])
          return `Cell (${row}, ${column}) is ${found}, and should be ${scores[column]}.`;
      }
      above = scores;
    }
    return undefined;
  }

  #scoreAt(row: number, column: number): number {
    return this.#scores + row * (this.side + 1) + column;
  }
}

/** What a block does to compute a tile. */
export type TileProgram = (lane: Lane, tile: Tile) => Steps;
