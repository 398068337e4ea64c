// What lanes work out together from ballots and shuffles.

import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';

/** A ballot has a bit for each lane. */
export const MOST_LANES = 32;

/** The lanes whose bits are set, from the lowest. */
export function lanesOf(ballot: number): number[] {
  const lanes = [];
  for (let rest = ballot | 0; rest !== 0; rest &= rest - 1) lanes.push(31 - Math.clz32(rest & -rest));
  return lanes;
}

export function includesLane(ballot: number, index: number): boolean {
  return ((ballot >>> index) & 1) === 1;
}

/** No lane goes on until the others of its region have caught up. */
export function converge(lane: Lane): Operation {
  return lane.ballot(true);
}

/** The sum of `amount` over the lanes below this one, and over all. It takes a ballot for each unit of the largest. */
export function* prefixSum(lane: Lane, amount: number): Steps<{ below: number; total: number }> {
  const sums = { below: 0, total: 0 };
  for (let unit = 0; ; unit++) {
    const lanes = lanesOf(yield lane.ballot(amount > unit));
    if (lanes.length === 0) return sums;
    sums.below += lanes.filter((index) => index < lane.index).length;
    sums.total += lanes.length;
  }
}
