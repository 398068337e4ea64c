// Where a design with locks keeps them and its data. In the scratchpad it is a fair rival of `local-tm`.

import { WeftError } from '../../../errors.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Options } from '../../options.js';

export const PLACEMENT_OPTIONS = {
  inScratchpad: {
    default: false,
    help: 'Keeps the data and the locks in the scratchpad, so all threads must be in one block',
  },
} as const satisfies Options;

export function allocatorOf(machine: Simt, inScratchpad: boolean): Simt['allocate'] {
  if (!inScratchpad) return (name, words) => machine.allocate(name, words);
  const { threads, options } = machine;
  if (threads.length <= options.blockThreads) return (_, words) => machine.allocateScratchpad(words);
  throw new WeftError(
    'TOO_LARGE',
    `Only one block can share a scratchpad, and ${threads.length} threads do not fit in a block of ${options.blockThreads}. Lower threads or raise blockThreads.`,
  );
}
