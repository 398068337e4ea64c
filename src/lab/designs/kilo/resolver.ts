// Runs a resolution on a core, whose scratchpad has tables for a few warps at once.

import type { Simt } from '../../machine/simt/simt.js';
import { Abort, type DesignContext } from '../../run/design.js';
import type { Screen } from './protocol.js';
import type { Resolve, Step } from './resolution.js';

const TABLES_PER_CORE = 3;

export function resolver(
  { machine, itemName }: DesignContext<unknown, Simt>,
  resolve: Resolve,
  isFree: boolean,
): Screen {
  const { events, memorySystem } = machine;
  const cores = Array.from({ length: machine.options.cores }, () => ({
    wanting: 0,
    waiting: [] as (() => void)[],
  }));

  function runSteps(core: number, steps: readonly Step[], next: number, ended: () => void): void {
    if (next === steps.length) return ended();
    const { words, accesses } = steps[next];
    const once = memorySystem.accessScratchpad(core, words, false, events.now) - events.now;
    events.at(events.now + accesses * once, () => runSteps(core, steps, next + 1, ended));
  }

  return (transactions, logs, ended) => {
    const { losers, steps } = resolve(transactions, logs);
    for (const [transaction, { item }] of losers)
      transaction.failure = new Abort('intra-warp', `a lower lane of its warp may write ${itemName(item)}`);
    if (isFree) return ended();
    const { core } = transactions[0].lane;
    const tables = cores[core];
    const start = (): void =>
      runSteps(core, steps, 0, () => {
        tables.wanting--;
        tables.waiting.shift()?.();
        ended();
      });
    if (tables.wanting++ < TABLES_PER_CORE) start();
    else tables.waiting.push(start);
  };
}
