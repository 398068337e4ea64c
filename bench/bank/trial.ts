import { setTimeout as sleep } from 'node:timers/promises';
import { ACCOUNTS } from '../../examples/bank/ledger.js';
import type { Scoreboard } from '../../examples/bank/scoreboard.js';
import type { Case, Reading } from '../harness/suite.js';
import { WARM_UP } from '../harness/window.js';
import type { Contender } from './contender.js';
import { withCrew, type Workload } from './crew.js';

/** One checked run of a contender's module. Returns the operations a second, over all threads. */
async function runTrial(contender: URL, workload: Workload, seconds: number): Promise<number> {
  const { share } = (await import(contender.href)) as Contender;
  const sharing = share?.(workload.accounts ?? ACCOUNTS);
  try {
    return await withCrew({ contender, shared: sharing?.shared }, workload, (scoreboard) =>
      warmRate(scoreboard, seconds),
    );
  } finally {
    sharing?.close?.();
  }
}

export async function warmRate(scoreboard: Scoreboard, seconds: number): Promise<number> {
  await sleep(seconds * WARM_UP * 1000);
  return scoreboard.rateDuring(() => sleep(seconds * 1000));
}

export function trialCase(name: string, contender: URL, workload: Workload): Case {
  return { name, run: async (seconds) => [rateReading(name, await runTrial(contender, workload, seconds))] };
}

export function rateReading(name: string, perSecond: number): Reading {
  return { name, unit: 'M/s', value: perSecond / 1e6 };
}

/** The module of that name in contenders/. */
export function contenderNamed(name: string): URL {
  return new URL(`./contenders/${name}.js`, import.meta.url);
}
