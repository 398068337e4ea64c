// Seeded random numbers, the same on every engine.

const GOLDEN_RATIO = 0x9e3779b9;

/** A one-to-one scrambling of 32 bits. Only 0 gives 0. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

export class Random {
  #state: number;

  /** Different `streams` of one seed are unrelated. */
  constructor(seed: number, ...streams: number[]) {
    this.#state = streams.reduce((state, stream) => mix(state + mix(stream + GOLDEN_RATIO)), mix(seed));
  }

  word(): number {
    this.#state = (this.#state + GOLDEN_RATIO) | 0;
    return mix(this.#state);
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return this.word() / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}

/** What each user of a run's seed draws from. A workload so makes the same choices on every design. */
export const enum Stream {
  SetUp,
  Program,
  Thread,
  Scheduler,
}
