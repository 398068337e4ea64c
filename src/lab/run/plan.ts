// What a run is made from, worked out from the user's settings. It needs no machine.

import { checkWhole } from '../../errors.js';
import type { Model } from '../history/history.js';
import { MACHINES } from '../machine/kinds.js';
import { checkKnown, type Options, resolveOptions, type Settings, type ValuesOf } from '../options.js';
import type { Design } from './design.js';
import type { Workload } from './workload.js';

export const RUN_OPTIONS = {
  threads: { default: 8, min: 1, help: 'How many threads run the workload' },
  size: { default: 'small', choices: ['small', 'paper'], help: 'paper gives the published sizes' },
  backoff: {
    default: 100,
    max: 2 ** 20,
    help: 'The longest first pause after an abort, in cycles; it then doubles',
  },
  mostAccesses: { default: 1_000_000, min: 1, help: 'An attempt that makes more is taken to be in a loop' },
} as const satisfies Options;

export interface Plan {
  readonly design: Design;
  readonly seed: number;
  /** The user's, over all the defaults. */
  readonly settings: Settings;
  readonly run: ValuesOf<typeof RUN_OPTIONS>;
  readonly designOptions: ValuesOf<Options>;
  readonly guarantee: Model | 'none';
}

/** All the options that a run of this design can be given. */
function optionsOf(design: Design, workload?: Workload): Options[] {
  return [RUN_OPTIONS, MACHINES[design.machine].options, design.options ?? {}, workload?.options ?? {}];
}

export function planRun(design: Design, workload: Workload | undefined, seed: number, given: Settings): Plan {
  checkWhole(seed, 'The seed', 0, 2 ** 32 - 1);
  checkKnown(given, optionsOf(design, workload));
  const settings = {
    ...MACHINES[design.machine].defaults,
    ...workload?.on?.[design.machine]?.[given.size === 'paper' ? 'paper' : 'small'],
    ...design.defaults,
    ...workload?.defaults,
    ...given,
  };
  const threads = { ...RUN_OPTIONS.threads, max: MACHINES[design.machine].mostThreads };
  const designOptions = resolveOptions(design.options ?? {}, settings);
  const isFlawed = design.isFlawed?.(designOptions) ?? designOptions.printed === true;
  return {
    design,
    seed,
    settings,
    run: resolveOptions({ ...RUN_OPTIONS, threads }, settings),
    designOptions,
    guarantee: isFlawed ? 'none' : design.guarantee,
  };
}

/** Gives each design the settings that it has options for. Refuses a setting that none has, or a bad value. */
export function settingsOfEach(
  designs: readonly Design[],
  workload: Workload | undefined,
  given: Settings,
): Settings[] {
  checkKnown(
    given,
    designs.flatMap((design) => optionsOf(design, workload)),
  );
  return designs.map((design) => {
    const tables = optionsOf(design, workload);
    const own = Object.entries(given).filter(([name]) =>
      tables.some((options) => Object.hasOwn(options, name)),
    );
    const settings = Object.fromEntries(own);
    for (const options of tables) resolveOptions(options, settings);
    return settings;
  });
}
