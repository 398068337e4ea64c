// Concurrency control, from Fung and others (2011): only so many warps of a core may be in transactions at once.

import type { Steps } from '../../machine/operation.js';
import type { Collective, Lane, WarpCall } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Options } from '../../options.js';

export const WARP_CAP_OPTIONS = {
  txWarps: { default: 2, help: 'The most warps of a core in transactions at once, or 0 for any number' },
} as const satisfies Options;

/** Returns what a protocol's `around` should call. A warp keeps its place until its last lane has committed. */
export function capWarps(machine: Simt, txWarps: number): <T>(lane: Lane, attempts: Steps<T>) => Steps<T> {
  if (txWarps === 0) return (_, attempts) => attempts;
  const { events } = machine;
  const cores = Array.from({ length: machine.options.cores }, () => ({
    /** How many warps are in transactions, or wait to be. */
    wanting: 0,
    waiting: [] as WarpCall[],
  }));

  const enter: Collective = (call) => {
    const core = cores[call.core];
    if (core.wanting++ < txWarps) call.finish(events.now, 'cap');
    else core.waiting.push(call);
  };
  const leave: Collective = (call) => {
    const core = cores[call.core];
    core.wanting--;
    core.waiting.shift()?.finish(events.now, 'cap');
    call.finish(events.now, 'cap');
  };

  return function* (lane, attempts) {
    yield lane.together(enter);
    const result = yield* lane.region('capped', attempts);
    yield lane.together(leave);
    return result;
  };
}
