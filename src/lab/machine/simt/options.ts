import { type Options, resolveOptions, type Settings, type ValuesOf } from '../../options.js';
import { WARP_POLICIES } from './warp-policies.js';

/** What the Teslas of Warp-Consolidation's Table 2 have in common. It gives only their limits, and no times. */
const TESLA: Settings = { coreThreads: 2048, coreBlocks: 32, coreRegisters: 65536, scratchpadKiB: 96 };

/** The papers' machines, as they differ from the GTX 480. Times are in cycles of the cores. */
const PRESETS: Readonly<Record<string, Settings>> = {
  gtx480: {},
  /** Kilo TM's: a Quadro FX 5800, with caches added. */
  fx5800: {
    cores: 30,
    coreThreads: 1024,
    coreRegisters: 16384,
    registers: 16,
    warpSchedulers: 1,
    warpPolicy: 'round-robin',
    issueCycles: 4,
    partitions: 8,
    l2KiB: 64,
    l2Cycles: 460,
    flitCycles: 2,
    dramLineCycles: 13,
  },
  /** GPU-STM's. */
  c2070: { cores: 14, scratchpadKiB: 48, l1KiB: 16, dramLineCycles: 6 },
  /** CSMV's. Its latencies are left as the GTX 480's, since the thesis gives none. */
  gtx1080ti: {
    cores: 28,
    coreThreads: 2048,
    coreBlocks: 32,
    coreRegisters: 65536,
    warpSchedulers: 4,
    issueCycles: 1,
    scratchpadKiB: 96,
    partitions: 11,
    l2KiB: 256,
    dramLineCycles: 5,
  },
  /** Jianmin Chen's, Table 4-2. Its latencies add: 30 in L1, 100 in L2 and 600 in DRAM. */
  gtx580: {
    cores: 16,
    warpPolicy: 'round-robin',
    scratchpadKiB: 48,
    l1KiB: 16,
    partitions: 8,
    l2KiB: 96,
    l2Cycles: 130,
    l2BankCycles: 1,
    dramCycles: 600,
    dramLineCycles: 1,
  },
  k80: { ...TESLA, cores: 15, coreBlocks: 16, coreRegisters: 131072, scratchpadKiB: 112 },
  m40: { ...TESLA, cores: 24 },
  p100: { ...TESLA, cores: 56, scratchpadKiB: 64 },
  v100: { ...TESLA, cores: 80 },
  /** GPU-LocalTM's. */
  'southern-islands': {
    cores: 32,
    coreThreads: 2560,
    coreRegisters: 65536,
    warpSize: 64,
    warpSchedulers: 4,
    issueCycles: 4,
    scratchpadKiB: 64,
    l1KiB: 16,
  },
};

/** The defaults are the GTX 480 of Fung and Aamodt, with a core's latencies from Jianmin Chen's dissertation. */
export const SIMT_OPTIONS = {
  gpu: {
    default: 'gtx480',
    choices: Object.keys(PRESETS),
    help: 'The machine whose parameters are the defaults',
  },
  cores: { default: 15, min: 1, max: 256, help: 'Streaming multiprocessors' },
  warpSize: { default: 32, choices: [1, 2, 4, 8, 16, 32, 64], help: 'Lanes that run in lockstep' },
  blockThreads: { default: 64, min: 1, max: 2048, help: 'Threads in a block, which share a scratchpad' },
  coreThreads: { default: 1536, min: 1, help: 'The most threads on a core at once' },
  coreBlocks: { default: 8, min: 1, help: 'The most blocks on a core at once' },
  coreRegisters: { default: 32768, min: 1, help: "A core's registers" },
  registers: { default: 20, min: 1, help: 'Registers that each thread takes' },
  warpSchedulers: { default: 2, min: 1, max: 16, help: 'Schedulers in a core' },
  warpPolicy: {
    default: 'greedy-oldest',
    choices: Object.keys(WARP_POLICIES),
    help: 'Which ready warp a scheduler issues',
  },
  schedulerCycles: { default: 1, min: 1, max: 1000, help: 'How long its search for a ready warp takes' },
  jitter: { default: 0, help: 'Delays instructions by up to so many cycles at random, to find races' },
  issueCycles: { default: 2, min: 1, help: 'How long an instruction occupies its scheduler' },
  aluCycles: { default: 24, min: 1, help: 'The latency of arithmetic, a branch or a vote' },
  scratchpadKiB: { default: 16, help: "A core's scratchpad" },
  scratchpadCycles: { default: 30, min: 1, help: 'Its latency, with no bank conflict' },
  banks: { default: 32, min: 1, max: 1024, help: 'Its banks, each one word wide' },
  bankHash: {
    default: 'none',
    help: "Picks a word's bank: none, fixed, or address bits such as '0^5 1^6 2 3 4'",
  },
  l1KiB: { default: 48, min: 1, max: 1024, help: "A core's cache, which is not coherent" },
  l1Cycles: { default: 30, min: 1, help: 'A hit in it' },
  partitions: {
    default: 6,
    min: 1,
    max: 64,
    help: 'Memory partitions, each with a slice of L2 and a DRAM channel',
  },
  l2KiB: { default: 128, min: 1, max: 16384, help: 'Each slice' },
  l2Cycles: { default: 330, min: 1, help: 'A hit in it, from the core and back, on an idle machine' },
  l2BankCycles: {
    default: 2,
    min: 1,
    help: 'How long an access, or each lane of an atomic, occupies a slice',
  },
  dramCycles: { default: 200, min: 1, help: 'What a miss adds' },
  dramLineCycles: { default: 6, min: 1, help: 'How long a line occupies a channel' },
  networkCycles: { default: 5, min: 1, help: 'The latency of the crossbar, each way' },
  flitCycles: { default: 1, min: 1, help: 'How long 32 bytes occupy one of its ports' },
  patience: {
    default: 50_000_000,
    min: 1,
    help: 'So many operations with no commit are deadlock or livelock',
  },
} as const satisfies Options;

export type SimtOptions = ValuesOf<typeof SIMT_OPTIONS>;

export function resolveSimtOptions(settings: Settings): SimtOptions {
  const { gpu } = resolveOptions(SIMT_OPTIONS, settings);
  return resolveOptions(SIMT_OPTIONS, { ...PRESETS[gpu], ...settings });
}

export const WORD_BYTES = 4;
export const LINE_BYTES = 128;
export const LINE_WORDS = LINE_BYTES / WORD_BYTES;
export const KIB = 1024;
