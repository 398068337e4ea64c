import { LMDB, rivalNamed, withPackages } from '../harness/packages.js';
import { scriptCase } from '../harness/script.js';
import type { Case, Group, Reading, Suite } from '../harness/suite.js';
import { Thread, withThreads } from '../harness/thread.js';
import type { open as openScale, Setting } from '../maps/scale.js';
import { KEYS } from '../maps/tour.js';
import { mapCase, type Trial } from '../maps/trial.js';
import { VALUE_KINDS } from '../maps/values.js';
import { FLAT_MEMORY, SAME_MEMORY } from '../memory/flat.js';

const WEFT = new URL('../maps/weft.js', import.meta.url);
const SCALE = new URL('../maps/scale.js', import.meta.url);
const STORES = ['Weft', 'Map'] as const;
const SIZES = { '100,000': KEYS, '1M': 10 * KEYS };
const WORKER_COUNTS = ['1', '8'];
/** Left alone, the engine enlarges it in steps for the first seconds of any program that makes garbage. */
const FIXED_YOUNG_GENERATION = '--max-semi-space-size=1';

function againstLmdb(name: string, title: string, trial: Trial, targets: number[]): Group {
  return {
    name,
    title,
    cases: [mapCase('Weft', WEFT, trial), withPackages(mapCase('lmdb', rivalNamed('lmdb-map'), trial), LMDB)],
    rows: targets.map((atLeast, index) => ({
      title: index === 0 ? 'Weft / lmdb' : 'The same, further aim',
      figure: 'Weft',
      against: ['lmdb'],
      target: { atLeast },
    })),
  };
}

function scaleCase(
  name: string,
  setting: Setting,
  read: (thread: Thread<typeof openScale>, seconds: number) => Promise<Reading[]>,
): Case {
  return {
    name,
    run(seconds) {
      const thread = new Thread<typeof openScale>(SCALE, setting);
      return withThreads([thread], () => read(thread, seconds));
    },
  };
}

function costsCase(name: string, setting: Setting): Case {
  return scaleCase(name, setting, async (thread, seconds) => {
    const costs = Object.entries(await thread.call('costs', seconds / 2));
    return costs.map(([operation, value]) => ({ name: `${operation}, ${name}`, unit: 'ns', value }));
  });
}

function slowestInsertCase(store: Setting['store']): Case {
  return scaleCase(store, { store, size: SIZES['1M'] }, async (thread) => [
    { name: store, unit: 'ms', value: await thread.call('slowestInsert') },
  ]);
}

function churnGroup(name: string, title: string, run: string): Group {
  return {
    name,
    title,
    repeats: 1,
    cases: [scriptCase('churn', [run], [FIXED_YOUNG_GENERATION, '--expose-gc'])],
    rows: FLAT_MEMORY,
  };
}

export const mapSuite: Suite = [
  ...VALUE_KINDS.map((kind) =>
    againstLmdb(`map-get-${kind}`, `get among 100,000 keys, ${kind}`, { workload: 'get', kind }, [2, 4]),
  ),
  againstLmdb('map-pair', 'Read and write two keys in one transaction', { workload: 'pair' }, [8]),
  {
    name: 'map-reads',
    title: '90% reads of a map',
    cases: [
      mapCase('2 threads', WEFT, { workload: 'mostlyReads', threads: 2 }),
      mapCase('1 thread', WEFT, { workload: 'mostlyReads' }),
    ],
    rows: [{ title: '2 threads / 1', figure: '2 threads', against: ['1 thread'], target: { atLeast: 1.6 } }],
  },
  {
    name: 'map-scale',
    title: 'Time for an operation with 1M keys and with 100,000',
    repeats: 3,
    cases: STORES.flatMap((store) =>
      Object.entries(SIZES).map(([label, size]) => costsCase(`${store}, ${label}`, { store, size })),
    ),
    rows: ['get', 'update', 'insert'].flatMap((operation) =>
      STORES.map((store) => ({
        title: `${operation}, 1M / 100,000, ${store}`,
        figure: `${operation}, ${store}, 1M`,
        against: [`${operation}, ${store}, 100,000`],
        target: store === 'Weft' ? { atMost: 2 } : undefined,
      })),
    ),
  },
  {
    name: 'map-pause',
    title: 'The slowest of 1M inserts',
    repeats: 3,
    cases: STORES.map(slowestInsertCase),
    rows: [{ title: 'milliseconds', figure: 'Weft', target: { atMost: 50 } }],
  },
  {
    name: 'map-sharing',
    title: 'Growth of the process when workers start beside a 200 MB map',
    repeats: 3,
    cases: WORKER_COUNTS.flatMap((count) =>
      ['reading', 'busy', 'idle'].map((role) => scriptCase('sharing', [role, count])),
    ),
    rows: WORKER_COUNTS.flatMap((count) => [
      {
        title: `${count} reading it / ${count} as busy with no heap`,
        figure: `${count} reading`,
        against: [`${count} busy`],
        target: SAME_MEMORY,
      },
      {
        title: `${count} reading it / ${count} idle`,
        figure: `${count} reading`,
        against: [`${count} idle`],
      },
    ]),
  },
  churnGroup('churn-map', 'Peak memory over 1M inserts and deletes, 20 keys live', 'map'),
  churnGroup('churn-sorted', 'The same on a sorted map', 'sortedMap'),
  churnGroup('churn-containers', 'Peak memory over 100,000 containers made and dropped', 'containers'),
];
