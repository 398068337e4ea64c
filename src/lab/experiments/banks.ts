// Bank hashes in the scratchpad: the conflicts that each removes, and the time that it saves.

import { BANK_HASH_PAPER } from '../kernels/banks/tiled.js';
import { geometricMean } from '../statistics.js';
import { type Experiment, type Finding, ofKernels } from './experiment.js';
import { type Cases, type Curves, measureSweeps, overWorkloads, seriesOf } from './sweep.js';

const CONFLICTING: Cases = {
  transpose: { workload: 'bank-transpose' },
  convolution: { workload: 'bank-convolution' },
  reduction: { workload: 'bank-reduction' },
  scan: { workload: 'bank-scan' },
  Walsh: { workload: 'bank-walsh' },
  hist64: { workload: 'bank-histogram', settings: { histogramBins: 64, tiles: 15 } },
  hist256: { workload: 'bank-histogram', settings: { histogramBins: 256, tiles: 10 } },
};

/** A third of the GTX 480, with as many blocks as its cores hold. */
const COMMON = { cores: 5, partitions: 2, tiles: 30 };

/** Table 6 and Figures 9 to 11. */
const PUBLISHED = {
  fixed: { name: 'The fixed XOR hash', removed: 0.86, speedUp: 1.21 },
  'xor-window': { name: 'The configured XOR of two windows', removed: 0.96, speedUp: 1.24 },
  'bits-givargis': { name: "A choice of bits by Givargis's heuristic", removed: 0.49, speedUp: 1.14 },
  'bits-imbalance': { name: 'A choice of bits by minimum imbalance', removed: 0.47, speedUp: 1.1 },
  'pairs-givargis': { name: "A choice of XORed pairs by Givargis's heuristic", removed: 0.88, speedUp: 1.18 },
  'pairs-imbalance': { name: 'A choice of XORed pairs by minimum imbalance', removed: 0.97, speedUp: 1.24 },
  software: { name: 'The XOR of two windows in software, on Fermi,', removed: 0.96, speedUp: 1.23 },
};

/** How near a share of conflicts must be to the paper's. */
const MARGIN = 0.05;

const OTHER_KERNELS =
  'We have 7 kernels of our own for its 22, so its means weigh other accesses: histograms are two of ours, on synthetic pixels.';
const OTHER_TIMING =
  'Our kernels are small, start with cold caches, and do little but access memory. A conflict costs 2 cycles of the scratchpad here, and the instruction is not issued again.';
const DEAR_SOFTWARE =
  'We charge the whole index function before every access, as a chain of dependent instructions, where a compiler would overlap and hoist them. Other address arithmetic is free.';

function speedUp(curves: Curves<string>, variant: string, kernel: string): number {
  return curves.at('none', kernel).cycles / curves.at(variant, kernel).cycles;
}

function shareLeft(curves: Curves<string>, variant: string, kernel: string): number {
  return curves.at(variant, kernel).counters.bankConflicts / curves.at('none', kernel).counters.bankConflicts;
}

function meanRemoved(curves: Curves<string>, variant: string): number {
  const { xs } = curves.sweep;
  return 1 - xs.reduce((sum, kernel) => sum + shareLeft(curves, variant, kernel), 0) / xs.length;
}

function findingsOf(curves: Curves<string>): Finding[] {
  return Object.entries(PUBLISHED).flatMap(([variant, { name, removed, speedUp: published }]): Finding[] => {
    const isSoftware = variant === 'software';
    return [
      {
        claim: `${name} removes ${Math.round(100 * removed)}% of bank conflicts (${isSoftware ? 'Figure 10' : 'Table 6'}).`,
        measure: `The share that "${variant}" removes, as a mean over the kernels, to within ${100 * MARGIN} points`,
        expectation: {
          kind: 'range',
          published: [removed - MARGIN, Math.min(removed + MARGIN, 1)],
          isOurReading: true,
          measured: meanRemoved(curves, variant),
        },
        caveat: OTHER_KERNELS,
      },
      {
        claim: `${name} makes kernels ${published} times as fast (Figure ${isSoftware ? 11 : 9}).`,
        measure: `Cycles with no hash over those of "${variant}", as a geometric mean over the kernels`,
        expectation: {
          kind: 'ratio',
          published,
          measured: geometricMean(curves.sweep.xs.map((kernel) => speedUp(curves, variant, kernel))),
        },
        caveat: isSoftware ? DEAR_SOFTWARE : OTHER_TIMING,
      },
    ];
  });
}

export const BANK_HASH_EXPERIMENTS: readonly Experiment[] = [
  {
    id: 'bank-hashes',
    title: 'Configurable bank hashes in the scratchpad',
    paper: BANK_HASH_PAPER,
    method:
      "Seven kernels with conflicts and one with none run on 5 cores and 2 partitions of the GTX 480, with 48 KiB of scratchpad. Each hash is configured from a trace of one block on other data, and a configurable one adds a cycle to each access. The kernels have the paper's kinds of access, but are not its programs.",
    async run(measure) {
      const [curves, control] = await measureSweeps(ofKernels(measure), [
        overWorkloads(
          'Kernels with bank conflicts',
          seriesOf('none', ...Object.keys(PUBLISHED)),
          CONFLICTING,
          COMMON,
        ),
        overWorkloads(
          'A kernel with none',
          seriesOf('none', 'xor-window'),
          { product: { workload: 'bank-product' } },
          COMMON,
        ),
      ]);
      return {
        findings: [
          ...findingsOf(curves),
          {
            claim:
              'The added cycle costs a kernel with no conflicts 1% on average, and at most 4.5% (Section 7.1).',
            measure: 'Cycles of the matrix product with "xor-window" over those with no hash',
            expectation: {
              kind: 'range',
              published: [1, 1.045],
              measured: 1 / speedUp(control, 'xor-window', 'product'),
            },
            caveat:
              'We have one such kernel for its five. Other warps hide the cycle, and it changes the order in which they issue.',
          },
          {
            claim: 'The histogram of 256 bins gains most, 2.5 times (Figure 9).',
            measure: 'Its cycles with no hash over those of "pairs-imbalance"',
            expectation: {
              kind: 'ratio',
              published: 2.5,
              measured: speedUp(curves, 'pairs-imbalance', 'hist256'),
            },
            caveat:
              'Its 32 copies leave room for one block on a core, and a warp here cannot overlap its loads, so it mostly waits for pixels. An atomic addition is one access, where Fermi loops over a lock.',
          },
        ],
        charts: [
          curves.chartOf(
            'conflicts over those with no hash',
            (run, kernel) => run.counters.bankConflicts / curves.at('none', kernel).counters.bankConflicts,
          ),
          curves.chartOf(
            'speed over that with no hash',
            (run, kernel) => curves.at('none', kernel).cycles / run.cycles,
          ),
        ],
      };
    },
  },
];
