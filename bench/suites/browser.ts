import { browserCase, describeBrowser } from '../browser/case.js';
import type { Group, Suite } from '../harness/suite.js';

function againstMutex(name: string, title: string, threads: number): Group {
  return {
    name,
    title,
    hardware: () => describeBrowser().catch(() => undefined),
    cases: (['Weft', 'mutex'] as const).map((contender) =>
      browserCase(contender, 'transfers', (seconds) => [contender, threads, seconds]),
    ),
    rows: [{ title: 'Weft / mutex', figure: 'Weft', against: ['mutex'] }],
  };
}

export const browserSuite: Suite = [
  againstMutex('browser-single', 'Transfers in Chromium, 1 thread', 1),
  againstMutex('browser-shared', 'Transfers in Chromium, 2 threads, all accounts shared', 2),
  {
    name: 'browser-map',
    title: 'A map of 100,000 numbers in Chromium',
    cases: (['get', 'pair'] as const).map((workload) =>
      browserCase(workload, 'mapCalls', (seconds) => [workload, seconds]),
    ),
    rows: [],
  },
];
