import { nap } from '../nap.js';

export const BALLAST = Array.from({ length: 24 }, (_, index) => `ballast ${index}`);
const LONGEST_NAP = 30;

/** Takes all the room that arrays can, which includes the heap's reserve, and soon gives some or all of it back. */
export function squeezer(heap, shift, { mostCells, random }) {
  shift.repeat(() => {
    const kept = random.below(BALLAST.length);
    for (const name of BALLAST.slice(random.chance(0.3) ? 0 : kept)) shift.tries(() => heap.drop(name));
    nap(random.below(LONGEST_NAP));
    let cells = mostCells;
    for (const name of BALLAST.slice(kept)) {
      const place = () => heap.atomic(() => (heap.drop(name), heap.array(name, 'f64', cells)));
      while (cells > 0 && !shift.tries(place)) cells >>= 1;
    }
    nap(random.below(LONGEST_NAP));
  });
}
