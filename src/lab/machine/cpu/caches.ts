// What an access costs. Each core has two direct-mapped caches, kept coherent by invalidation, in front of a shared
// one that holds every line once it has been used. Cores take a line from each other one at a time.

import type { CpuOptions } from './options.js';

const KIB = 1024;
const NOBODY = -1;

/** The state of a line. A copy is valid if it has the line's generation, so one step invalidates them all. */
const enum Line {
  /** Zero until the line is first used. */
  Generation,
  /** The core that has the only copy, if one does. */
  Owner,
  /** When the last transfer between cores ends. */
  FreeAt,
  Fields,
}

class Level {
  /** For each core and set: the line, and its generation. Made on first use. */
  readonly #tags: (Int32Array | undefined)[] = [];
  /** If so a mask finds the set, and saves a division on every access. */
  readonly #isPowerOfTwo: boolean;

  constructor(private readonly sets: number) {
    this.#isPowerOfTwo = (sets & (sets - 1)) === 0;
  }

  /** Whether the core had a valid copy. Afterwards it has one of generation `next`. */
  replace(core: number, line: number, generation: number, next: number): boolean {
    const tags = (this.#tags[core] ??= new Int32Array(2 * this.sets));
    const at = 2 * (this.#isPowerOfTwo ? line & (this.sets - 1) : line % this.sets);
    const hit = tags[at] === line && tags[at + 1] === generation;
    tags[at] = line;
    tags[at + 1] = next;
    return hit;
  }
}

export class Caches {
  misses = 0;
  /** Accesses that took a line, or the right to write it, from other cores. */
  transfers = 0;
  #lines = new Float64Array(0);
  readonly #first: Level;
  readonly #second: Level;

  constructor(private readonly options: CpuOptions) {
    this.#first = new Level((options.l1KiB * KIB) / options.lineBytes);
    this.#second = new Level((options.l2KiB * KIB) / options.lineBytes);
  }

  /** Returns when an access that starts at `now` is complete. */
  access(core: number, line: number, writes: boolean, now: number): number {
    const at = line * Line.Fields;
    if (at >= this.#lines.length) this.#grow(at);
    const { options } = this;
    const lines = this.#lines;
    const generation = lines[at + Line.Generation];
    const owner = generation === 0 ? core : lines[at + Line.Owner];
    const invalidates = writes && owner !== core;
    const next = invalidates || generation === 0 ? generation + 1 : generation;
    const inFirst = this.#first.replace(core, line, generation, next);
    const inSecond = this.#second.replace(core, line, generation, next);
    if (!invalidates && (inFirst || inSecond)) return now + (inFirst ? options.l1Cycles : options.l2Cycles);

    this.misses++;
    lines[at + Line.Generation] = next;
    lines[at + Line.Owner] = writes || owner === core ? core : NOBODY;
    if (generation === 0) return now + options.memoryCycles;
    const start = Math.max(now, lines[at + Line.FreeAt]);
    if (owner === core || (owner === NOBODY && !writes)) return start + options.l3Cycles;
    this.transfers++;
    return (lines[at + Line.FreeAt] = start + 2 * options.l3Cycles);
  }

  #grow(at: number): void {
    const larger = new Float64Array(2 * (at + Line.Fields));
    larger.set(this.#lines);
    this.#lines = larger;
  }
}
