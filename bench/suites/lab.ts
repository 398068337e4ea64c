import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { designs, simulate, workloadNamed } from 'weft-stm/lab';
import { run } from '../harness/command.js';
import { inCheckout } from '../harness/paths.js';
import { scriptCase } from '../harness/script.js';
import type { Case, Suite } from '../harness/suite.js';

const WORKLOADS = ['bank', 'rbtree', 'hashmap'];
const CPU_DESIGNS = designs.filter(({ machine }) => machine === 'cpu');

/** Runs every design once, and returns the count of operations. Set-up, recording and checking are all included. */
function runAllDesigns(workload: string, seed: number): number {
  return CPU_DESIGNS.reduce((sum, design) => {
    const { operations, problems } = simulate(design, workloadNamed(workload), { seed });
    if (problems.length > 0) throw new Error(`${design.id} on ${workload}, seed ${seed}: ${problems[0]}`);
    return sum + operations;
  }, 0);
}

function speedCase(workload: string): Case {
  return {
    name: workload,
    prepare: async () => void runAllDesigns(workload, 0),
    async run(seconds) {
      const start = performance.now();
      const elapsed = (): number => (performance.now() - start) / 1000;
      let operations = 0;
      for (let seed = 1; seed === 1 || elapsed() < seconds; seed++)
        operations += runAllDesigns(workload, seed);
      return [{ name: workload, unit: 'M/s', value: operations / elapsed() / 1e6 }];
    },
  };
}

function reproduceCase(...experiments: string[]): Case {
  const name = ['weft reproduce', ...experiments].join(' ');
  return {
    name,
    async run() {
      const folder = mkdtempSync(join(tmpdir(), 'weft-report-'));
      try {
        const start = performance.now();
        // It fails if any run is invalid.
        await run(process.execPath, [
          inCheckout('dist', 'cli', 'weft.js'),
          'reproduce',
          ...experiments,
          '--out',
          folder,
        ]);
        return [{ name, unit: 's', value: (performance.now() - start) / 1000 }];
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  };
}

export const labSuite: Suite = [
  {
    name: 'lab',
    title: 'Simulated operations, over all the CPU designs with 8 threads',
    repeats: 3,
    cases: WORKLOADS.map(speedCase),
    rows: WORKLOADS.map((workload) => ({
      title: `millions a second, on ${workload}`,
      figure: workload,
      target: { atLeast: 2 },
    })),
  },
  {
    name: 'simt',
    title: "Kilo TM on ATM at the paper's size: 23,040 threads and 122,880 commits",
    repeats: 3,
    cases: [
      scriptCase('simt', ['paper']),
      scriptCase('simt', ['half', `transactions=${122_880 / 23_040 / 2}`]),
      // The watchdog keeps to its share of the latency.
      scriptCase('simt', ['slow memory', 'l2Cycles=33000', 'watchdogCycles=10000000']),
    ],
    rows: [
      { title: 'seconds', figure: 'paper, time', target: { atMost: 20 } },
      { title: 'peak MB', figure: 'paper, peak memory', target: { atMost: 1000 } },
      {
        title: 'time a commit, against half the work',
        figure: 'paper, time a commit',
        against: ['half, time a commit'],
        target: { atMost: 1.2 },
      },
      {
        title: 'cycles with memory 100 times as slow',
        figure: 'slow memory, cycles',
        against: ['paper, cycles'],
      },
      {
        title: 'time with it',
        figure: 'slow memory, time',
        against: ['paper, time'],
        target: { atMost: 1.2 },
      },
    ],
  },
  {
    name: 'reproduce',
    title: "The papers' experiments, on every core",
    repeats: 1,
    cases: [reproduceCase('cpu'), reproduceCase()],
    rows: [
      { title: "seconds for the CPU's", figure: 'weft reproduce cpu', target: { atMost: 180 } },
      { title: 'seconds for the whole report', figure: 'weft reproduce', target: { atMost: 600 } },
    ],
  },
];
