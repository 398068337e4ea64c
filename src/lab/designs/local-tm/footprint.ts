// What a run needs of the hardware, against what one work-group can have.

import { WeftError } from '../../../errors.js';
import { KIB, WORD_BYTES } from '../../machine/simt/options.js';
import type { Simt } from '../../machine/simt/simt.js';

/** As many as a byte can name. */
export const MOST_WORK_ITEMS = 256;
const REGISTER_BITS = 32;
/** Each register, and the shadow that holds its checkpoint. */
const REGISTER_COPIES = 2;

interface Demand {
  /** Counts what is needed beyond the limit. */
  readonly counter: string;
  readonly needed: number;
  readonly limit: number;
  readonly what: string;
  readonly remedy: string;
}

/** The directory's `stateBits` are kept in vector registers. */
export function demandsOf({ threads, options }: Simt, scratchpadWords: number, stateBits: number): Demand[] {
  const workItems = Math.min(threads.length, options.blockThreads);
  return [
    {
      counter: 'stretchedThreads',
      needed: threads.length,
      limit: Math.min(options.blockThreads, MOST_WORK_ITEMS),
      what: 'threads',
      remedy: options.blockThreads < MOST_WORK_ITEMS ? 'Lower threads, raise blockThreads' : 'Lower threads',
    },
    {
      counter: 'stretchedBytes',
      needed: scratchpadWords * WORD_BYTES,
      limit: options.scratchpadKiB * KIB,
      what: 'bytes of scratchpad for the data and its shadow area',
      remedy: 'Use a smaller workload, raise scratchpadKiB',
    },
    {
      counter: 'stretchedRegisters',
      needed: REGISTER_COPIES * workItems * options.registers + Math.ceil(stateBits / REGISTER_BITS),
      limit: options.coreRegisters,
      what: 'registers, with checkpoints and state bits',
      remedy: 'Lower threads or registers, raise coreRegisters',
    },
  ];
}

export function refuseExcess(demands: readonly Demand[]): void {
  const unmet = demands.find(({ needed, limit }) => needed > limit);
  if (unmet === undefined) return;
  const { needed, what, limit, remedy } = unmet;
  throw new WeftError(
    'TOO_LARGE',
    `local-tm works within one work-group. This run needs ${needed} ${what}, and a work-group has ${limit}. ${remedy}, or set stretchWorkGroup=true.`,
  );
}
