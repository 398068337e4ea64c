import { pathToFileURL } from 'node:url';
import { inCheckout } from '../harness/paths.js';
import type { Group, Reading, Suite } from '../harness/suite.js';
import { Thread, withThreads } from '../harness/thread.js';
import type { open, Profiler, Work } from '../profiler/job.js';
import { buildWithoutHooks, DIST_WITHOUT_HOOKS } from '../profiler/without-hooks.js';

const JOB = new URL('../profiler/job.js', import.meta.url);
const NO_HOOKS = 'no hooks';
const PROFILERS = ['off', 'stopped', 'on'] as const;
const TURNS = 20;

/** The builds take short turns, because the machine drifts by more than the difference between them. */
function compare(work: Work, seconds: number): Promise<Reading[]> {
  const start = (folder: string, profiler: Profiler): Thread<typeof open> =>
    new Thread(JOB, { dist: pathToFileURL(folder).href, profiler, work });
  const threads = [
    start(DIST_WITHOUT_HOOKS, 'off'),
    ...PROFILERS.map((each) => start(inCheckout('dist'), each)),
  ];
  return withThreads(threads, async () => {
    const fastest = threads.map(() => Infinity);
    for (let turn = 0; turn < TURNS; turn++) {
      for (const [at, thread] of threads.entries()) {
        fastest[at] = Math.min(fastest[at], await thread.call('time', seconds / TURNS));
      }
    }
    return [NO_HOOKS, ...PROFILERS].map((name, at) => ({ name, unit: 'ns', value: fastest[at] }));
  });
}

function groupFor(name: string, work: Work): Group {
  return {
    name,
    title: `What the profiler adds to ${work} in blocks without conflicts, on 1 thread`,
    cases: [
      { name: work, prepare: async () => buildWithoutHooks(), run: (seconds) => compare(work, seconds) },
    ],
    rows: PROFILERS.map((figure) => ({
      title: `time, ${figure} / ${NO_HOOKS}`,
      figure,
      against: [NO_HOOKS],
      target: figure === 'on' ? undefined : { atMost: 1.02 },
    })),
  };
}

export const profilerSuite: Suite = [
  groupFor('profiler-bank', 'transfers'),
  groupFor('profiler-map', 'map.get'),
];
