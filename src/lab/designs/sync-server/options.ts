import type { Options, ValuesOf } from '../../options.js';

const FORMS = ['optimized', 'basic'];

export const SYNC_SERVER_OPTIONS = {
  serverBlocks: {
    default: 0,
    max: 255,
    help: 'Servers, each with a core; 0 for the largest prime up to half the cores',
  },
  serverLocks: {
    default: 4096,
    min: 1,
    max: 2 ** 16,
    help: "Locks in a server's scratchpad, or as many as fit",
  },
  followerWarps: {
    default: 16,
    min: 1,
    max: 32,
    help: "A server's warps that run sections, up to one for each lane of their leader; half as many lend locks",
  },
  ringEntries: { default: 4096, min: 4, max: 2 ** 16, help: 'Messages that a ring in global memory holds' },
  stagingEntries: { default: 64, min: 1, max: 1024, help: 'Messages that a block stages for each server' },
  ringSender: {
    default: 'optimized',
    choices: FORMS,
    help: 'basic has no staging and no cached consumption counter',
  },
  ringReceiver: { default: 'optimized', choices: FORMS, help: 'basic has no leader warp' },
} as const satisfies Options;

export type SyncServerOptions = ValuesOf<typeof SYNC_SERVER_OPTIONS>;

/** A prime, so that the locks of a table's rows reach every server whatever the width of a row. */
export function serversFor(cores: number): number {
  for (let servers = Math.floor(cores / 2); servers > 1; servers--) {
    let divisor = 2;
    while (servers % divisor !== 0) divisor++;
    if (divisor === servers) return servers;
  }
  return 1;
}
