// Seeded random numbers, and a hash that the host and the shaders compute alike. The examples have a
// generator of their own, so that they can be copied out of the checkout.

/** A one-to-one scrambling of 32 bits. Only 0 gives 0. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

export const MIX_WGSL = /* wgsl */ `
  fn mix_bits(word: u32) -> u32 {
    let once = (word ^ (word >> 16u)) * 0x85ebca6bu;
    let twice = (once ^ (once >> 13u)) * 0xc2b2ae35u;
    return twice ^ (twice >> 16u);
  }`;

export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = mix(seed);
  }

  word(): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return mix(this.#state);
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return this.word() / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }
}

/** Draws ranks below `size`, where the chance of rank r is proportional to 1 / (r + 1) ** skew. */
export function zipf(random: Random, size: number, skew: number): () => number {
  const cumulative = new Float64Array(size);
  let total = 0;
  for (let rank = 0; rank < size; rank++) cumulative[rank] = total += (rank + 1) ** -skew;
  return () => {
    const drawn = random.fraction() * total;
    let low = 0;
    let high = size - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (cumulative[middle] > drawn) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
