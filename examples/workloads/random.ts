// Seeded random numbers, and a hash that the host and the shaders compute alike.

import { mix, Random } from '#random';

export { mix, Random };

/** The same function as `mix`. */
export const MIX_WGSL = /* wgsl */ `
  fn mix_bits(word: u32) -> u32 {
    let once = (word ^ (word >> 16u)) * 0x85ebca6bu;
    let twice = (once ^ (once >> 13u)) * 0xc2b2ae35u;
    return twice ^ (twice >> 16u);
  }`;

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
