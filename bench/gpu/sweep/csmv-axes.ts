// The axes of Nunes, "Debunking the CPU+GPU Processing with Transactional Memory" (2021), chapter 5.

import type { GpuHeapOptions } from 'weft-stm/gpu';
import { bank } from '../../../examples/workloads/bank.js';
import { memcached } from '../../../examples/workloads/memcached/index.js';
import { wideBank } from '../../../examples/workloads/wide-bank.js';
import { CACHE_ITEMS, LARGE_BANK, SMALL_BANK } from '../sizes.js';
import type { Axis, Contender } from './axis.js';
import { exceeds, leads } from './claims.js';

/** The thesis's 28 blocks of 64 threads. */
const window = 1792;
type CsmvOptions = GpuHeapOptions<never, 'csmv'>['engineOptions'];

const csmv = (options: CsmvOptions = {}): Contender => ({
  engine: 'csmv',
  engineOptions: { window, ...options },
});

const ENGINES: Record<string, Contender> = {
  auto: {},
  csmv: csmv(),
  'jvstm-gpu': csmv({ variant: 'jvstm-gpu' }),
  'pr-stm': { engine: 'pr-stm', engineOptions: { window } },
  'gpu-stm': { engine: 'gpu-stm', engineOptions: { window } },
};

const AUDIT_PERCENTS = [1, 10, 50, 99];
const audits: Axis<number> = {
  name: 'audits',
  title: 'Bank: the share of audits',
  setting: "6,000 accounts. The papers' engines have a window of 1,792.",
  label: 'audits, %',
  positions: AUDIT_PERCENTS,
  count: () => 2048,
  workload: (auditPercent, count) => bank({ accounts: SMALL_BANK, count, auditPercent }),
  series: () => ENGINES,
  claims: [
    {
      source: 'Nunes, 5.4',
      statement: 'CSMV is the fastest at every share of audits',
      ...leads('csmv', ['jvstm-gpu', 'pr-stm'], AUDIT_PERCENTS),
    },
    {
      source: 'Nunes, 5.4',
      statement: 'CSMV beats JVSTM-GPU at 1% audits, about 20×',
      ...leads('csmv', ['jvstm-gpu'], [1]),
    },
    {
      source: 'Nunes, 5.4',
      statement: 'CSMV beats PR-STM at 99% audits, about 1,000×',
      ...leads('csmv', ['pr-stm'], [99]),
    },
  ],
};

const WAYS = [4, 32, 256];
const ways: Axis<number> = {
  name: 'ways',
  title: 'MemcachedGPU: the ways of a set',
  setting: "1M items, 99.8% read-only GETs. The papers' engines have a window of 1,792.",
  label: 'ways',
  positions: WAYS,
  count: () => 32_768,
  workload: (x, count) => memcached({ items: CACHE_ITEMS, ways: x, count }),
  series: () => ENGINES,
  claims: [
    {
      source: 'Nunes, 5.4',
      statement: 'PR-STM beats CSMV at 4 ways, 1.6×',
      ...leads('pr-stm', ['csmv'], [4]),
    },
    {
      source: 'Nunes, 5.4',
      statement: 'CSMV beats PR-STM at 256 ways, about 15×',
      ...leads('csmv', ['pr-stm'], [256]),
    },
    {
      source: 'Nunes, 5.4',
      statement: 'CSMV beats JVSTM-GPU throughout, from 50× at 4 ways to 2× at 256',
      ...leads('csmv', ['jvstm-gpu'], WAYS),
    },
  ],
};

/** Validation grows with the squares of the window and of the size, which at 1,792 is too much for a CPU. */
const SMALL_WINDOW = 128;
const narrow = (options: CsmvOptions = {}): Contender => csmv({ ...options, window: SMALL_WINDOW });

/** Runs of neighbours in a large bank seldom meet, which stands in for the thesis's sharded accounts. */
const seldomConflicting = {
  setting: '2.5M accounts, updates of neighbouring accounts that seldom conflict, a window of 128.',
  label: 'accounts a transaction',
  count: (size: number) => Math.max(8192 / size, SMALL_WINDOW),
  workload: (size: number, count: number) => wideBank({ accounts: LARGE_BANK, count, size, adjacent: true }),
};

const SIZES = [2, 8, 32];
const ablations: Axis<number> = {
  ...seldomConflicting,
  name: 'ablations',
  title: "CSMV's ablations",
  positions: SIZES,
  // All with barriers, since the ablations cannot use subgroups as fully as CSMV does.
  series: () => ({
    csmv: narrow({ subgroups: false }),
    noCV: narrow({ variant: 'noCV', subgroups: false }),
    onlyCS: narrow({ variant: 'onlyCS', subgroups: false }),
    'jvstm-gpu': narrow({ variant: 'jvstm-gpu', subgroups: false }),
  }),
  claims: [
    {
      source: 'Nunes, 5.3.1',
      statement: 'With room for only a few reads, noCV beats CSMV, up to 2×',
      ...leads('noCV', ['csmv'], [2]),
    },
    {
      source: 'Nunes, 5.3.2',
      statement: 'CSMV beats JVSTM-GPU, 10× to 24× with room for 1,024 reads',
      ...leads('csmv', ['jvstm-gpu'], SIZES),
    },
    {
      source: 'Nunes, 5.3.2',
      statement: 'A server alone is slower than no server',
      ...leads('jvstm-gpu', ['onlyCS'], SIZES),
    },
  ],
};

const placements: Axis<number> = {
  ...seldomConflicting,
  name: 'placements',
  title: "Where CSMV's server keeps its record",
  positions: [2, 16, 128],
  series: () => ({
    sh: narrow({ placement: 'sh' }),
    ts: narrow({ placement: 'ts' }),
    gb: narrow({ placement: 'gb' }),
    'jvstm-gpu': narrow({ variant: 'jvstm-gpu' }),
  }),
  claims: [
    {
      source: 'Nunes, 5.3.2',
      statement: 'Workgroup memory is the best place below 128 accesses',
      ...leads('sh', ['ts', 'gb'], [2, 16]),
    },
    {
      source: 'Nunes, 5.3.2',
      statement: 'Above 64 accesses JVSTM-GPU beats ts by 1.7× and gb by 2.1×',
      ...leads('jvstm-gpu', ['ts', 'gb'], [128]),
    },
  ],
};

const record: Axis<number> = {
  name: 'record',
  title: "CSMV's window against the size of its record",
  setting: '2.5M accounts, transfers that seldom conflict.',
  label: 'window',
  positions: [256, 1024, 4096],
  count: () => 4096,
  workload: (_, count) => bank({ accounts: LARGE_BANK, count }),
  series: (x) => ({ sh: csmv({ window: x }), gb: csmv({ window: x, placement: 'gb' }) }),
  claims: [
    {
      source: 'Nunes, 5.2',
      statement: 'With more threads than its record has entries, sh aborts where nothing conflicts',
      measure: 'attempts, sh / gb, at 4096',
      ratio: ({ attempts }) => attempts('sh', 4096) / attempts('gb', 4096),
    },
    {
      source: 'Nunes, 5.2',
      statement: 'With few read-only transactions, fewer threads are faster',
      ...exceeds('sh', 'rate', 1024, 4096),
    },
  ],
};

export const CSMV_AXES: readonly Axis[] = [audits, ways, ablations, placements, record];
