// The options and random choices that several workloads have.

import { WeftError } from '../../errors.js';
import type { Option, Settings } from '../options.js';
import type { Random } from '../random.js';
import type { Workload } from '../run/workload.js';

export function transactionsOption(small: number, paper: number = small): Option<number> {
  return { default: small, paper, max: 2 ** 20, help: 'Transactions for each thread' };
}

/** Defaults for the SIMT machine. Those of `size=paper` are the small ones with some changed. */
export function onSimt(small: Settings, paper: Settings = {}): Workload['on'] {
  return { simt: { small, paper: { ...small, ...paper } } };
}

/** Refuses options that are each in range, but do not go together. */
export function requireThat(holds: boolean, problem: string): void {
  if (!holds) throw new WeftError('BAD_ARGUMENT', problem);
}

/** Any number below `limit` but `taken`. */
export function anotherBelow(random: Random, limit: number, taken: number): number {
  return (taken + 1 + random.below(limit - 1)) % limit;
}

/** `count` different numbers below `limit`, in a random order, in time that does not depend on `limit`. */
export function distinctBelow(random: Random, count: number, limit: number): number[] {
  if (count === 0) return [];
  const first = random.below(limit);
  const chosen = new Set([first]);
  while (chosen.size < count) chosen.add(anotherBelow(random, limit, first));
  return [...chosen];
}

/** The numbers below `count`, in a random order. */
export function shuffled(random: Random, count: number): Int32Array {
  const order = new Int32Array(count);
  for (let next = 0; next < count; next++) {
    const place = random.below(next + 1);
    order[next] = order[place];
    order[place] = next;
  }
  return order;
}

/** `count` different numbers below `limit`, ascending. It takes time in proportion to `limit`. */
export function sortedSample(random: Random, count: number, limit: number): number[] {
  const sample: number[] = [];
  for (let next = 0; sample.length < count; next++) {
    if (random.below(limit - next) < count - sample.length) sample.push(next);
  }
  return sample;
}
