// The engines for hot spots, on the hash table and the bank at the sizes of Wang, Fussell and Lin.

import { bank } from '../../examples/workloads/bank.js';
import { keyPool } from '../../examples/workloads/key-pool.js';
import type { Workload } from '../../examples/workloads/workload.js';
import type { Group, Row } from '../harness/suite.js';
import { hardware } from './device.js';
import { countName } from './figures.js';
import { shared, WorkloadCase } from './workload-case.js';

export const HOT_KEY_ENGINES = ['auto', 'local', 'delegate', 'serial'] as const;
export const HOT_KEY_GROUP = 'gpu-keys';

const KEYS = [256, 1024, 32_768, 131_072];
const MOST_HOT_KEYS = 1024;
const COUNT = 65_536;
/** The table's nodes take a word each, and only so many fit in workgroup memory beside the heads. */
const SMALL_COUNT = 2048;

const HOT_TARGETS: readonly Row[] = [
  { title: '% committed in parallel', figure: countName('auto', 'in parallel'), target: { atLeast: 90 } },
  { title: 'attempts a commit', figure: countName('auto', 'attempts'), target: { atMost: 2 } },
];

function group(name: string, title: string, keys: number, count: number, workload: () => Workload): Group {
  const make = shared(workload);
  return {
    name: `${HOT_KEY_GROUP}-${name}-${keys}`,
    title: `${title}, ${keys.toLocaleString('en-US')} keys; batch of ${count.toLocaleString('en-US')}`,
    repeats: 3,
    hardware,
    cases: HOT_KEY_ENGINES.map((engine) => new WorkloadCase(engine, make, { engine })),
    rows: [
      { title: 'auto / the best of local and delegate', figure: 'auto', against: ['local', 'delegate'] },
      ...(keys <= MOST_HOT_KEYS ? HOT_TARGETS : []),
    ],
  };
}

/** `scale` multiplies the batches, but for those that must fit in workgroup memory. */
export function hotKeyGroups(scale: number): Group[] {
  const count = Math.ceil(COUNT * scale);
  const table = (name: string, keys: number, size: number): Group =>
    group(name, 'Hash table', keys, size, () => keyPool({ keys, count: size }));
  return [
    ...KEYS.map((keys) => group('bank', 'Bank', keys, count, () => bank({ accounts: keys, count }))),
    ...KEYS.map((keys) => table('table', keys, count)),
    ...KEYS.filter((keys) => keys <= MOST_HOT_KEYS).map((keys) => table('small-table', keys, SMALL_COUNT)),
  ];
}
