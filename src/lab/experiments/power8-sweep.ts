// What the POWER8 experiments have in common.

import type { Settings } from '../options.js';
import type { Sweep } from './sweep.js';

export const HTM = { HTM: { design: 'htm' } };
export const SI_HTM = { 'SI-HTM': { design: 'si-htm' } };
export const P8TM = { P8TM: { design: 'p8tm' } };

/** Up to 10, each has a core. */
export const THREADS = [2, 8, 32, 80];
export const TPCC_THREADS = [2, 8, 16, 32];

export const MACHINE =
  'The machine has 10 cores, each of which tracks 64 lines of 128 bytes for all its threads. Each point is one short, checked run.';

export const NO_SHARED_PIPELINE =
  "Our threads share a core's caches and tracked lines but not its pipeline, so transactions that take no capacity go on scaling to 80 threads, where the real machine stops at about 32.";

export const NO_TRACKED_READS =
  'Our rollback-only transactions track no reads, where the real ones track some and so can still overflow.';

export const CHEAP_SUSPEND =
  'Neither paper says what suspending and resuming cost. We charge a fence for each, which is probably too little.';

/** `transactions` are shared among the threads, but each has enough that the slowest does not decide the result. */
export function overThreads(
  sweep: Pick<Sweep, 'title' | 'workload' | 'series' | 'xs'>,
  transactions: { readonly total: number; readonly fewestEach: number },
  settingsAt: (threads: number) => Settings,
): Sweep {
  const each = (threads: number): number =>
    Math.max(Math.ceil(transactions.total / threads), transactions.fewestEach);
  return {
    ...sweep,
    x: 'threads',
    settingsAt: (threads) => ({ threads, transactions: each(threads), ...settingsAt(threads) }),
  };
}
