import type { Options, ValuesOf } from '../../options.js';

export const CSMV_PAPER = 'Nunes, Debunking the CPU+GPU Processing with Transactional Memory, 2021';

/** What CSMV and JVSTM-GPU both have. The defaults are those of sections 5.1 and 5.3. */
export const STORE_OPTIONS = {
  boxVersions: { default: 10, min: 2, max: 1024, help: 'Versions that a box keeps, the newest included' },
  readSetRoom: { default: 1024, min: 1, max: 2 ** 16, help: "Words from one thread's read set to the next" },
  writeSetRoom: {
    default: 2,
    min: 1,
    max: 512,
    help: 'The same for write sets, and the addresses in an entry of the record',
  },
  recordEntries: { default: 0, help: "Entries in the record; 0 for the thesis's number, or as many as fit" },
} as const satisfies Options;

export const CSMV_OPTIONS = {
  ablation: {
    default: 'none',
    choices: ['none', 'noCV', 'onlyCS'],
    help: 'noCV has no collaborative validation, and onlyCS has nothing but the server',
  },
  recordPlacement: {
    default: 'sh',
    choices: ['sh', 'ts', 'gb'],
    help: "How much of the record is in the server's scratchpad: all, the timestamps, or none",
  },
  ...STORE_OPTIONS,
  workerWarps: {
    default: 31,
    min: 1,
    max: 31,
    help: "The server's warps besides the receiver, up to one for each of its lanes",
  },
  queueBatches: { default: 128, min: 1, max: 2 ** 16, help: 'Batches that the message queue holds' },
  printed: { default: false, help: 'Algorithms 1 and 2 as printed, which lose updates' },
} as const satisfies Options;

export type StoreOptions = ValuesOf<typeof STORE_OPTIONS>;
export type CsmvOptions = ValuesOf<typeof CSMV_OPTIONS>;
