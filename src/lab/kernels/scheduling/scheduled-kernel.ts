// What the kernels of this study share: one table of instructions, run under each policy and checked word by word.

import { WeftError } from '../../../errors.js';
import type { SimtOptions } from '../../machine/simt/options.js';
import { defineKernel, type Kernel } from '../kernel.js';
import { Assembler } from './assembler.js';
import { interpreter } from './interpreter.js';
import { memoryRegions } from './memory-regions.js';

export const DISSERTATION =
  'Chen, "Multithread Scheduling, Synchronization and Power Analysis on General-Purpose Graphics Processing Unit" (2012), chapter 4';

const POLICIES = {
  'round-robin': 'Moves on to the next warp after every instruction (fine-RR)',
  'greedy-round-robin': 'Stays with a warp until it stalls, and then moves on (greedy-RR)',
  'oldest-first': 'Always searches from the oldest warp',
  'simple-priority': 'Searches from a warp that passes the priority on when it waits for a load (simple-p)',
  'region-priority': 'The same, but it passes it on after the last load of a memory region (region-p)',
};

const THREADS_IN_A_WARP = 32;
const MOST_THREADS = 2 ** 18;
/** A table has no loop, so no run is a livelock, however long it goes without a commit. */
const ENDLESS_PATIENCE = 2 ** 31 - 1;

interface Grid {
  readonly threads: number;
  readonly blockThreads: number;
  /** Global memory, filled with random words. */
  input(words: number): { readonly address: number; readonly words: Int32Array };
  output(words: number): number;
  scratchpad(words: number): number;
}

interface Answer {
  readonly address: number;
  /** Computed serially, with no use of the table. */
  readonly words: Int32Array;
}

interface Shape {
  readonly id: string;
  readonly summary: string;
  readonly blockWarps: number;
  readonly coreBlocks: number;
  /** How many times over the grid fills a core. */
  readonly groups: number;
  assemble(code: Assembler, grid: Grid): Answer;
}

export function scheduledKernel({ id, summary, blockWarps, coreBlocks, groups, assemble }: Shape): Kernel {
  return defineKernel({
    id,
    summary,
    paper: DISSERTATION,
    variants: POLICIES,
    options: {
      gridBlocks: { default: groups * coreBlocks, min: 1, help: 'Blocks in the whole grid' },
    },
    defaults: { gpu: 'gtx580', cores: 1, blockThreads: blockWarps * THREADS_IN_A_WARP, coreBlocks },
    run({ options, variant, random, hardware, createMachine, launch, count }) {
      const threads = options.gridBlocks * hardware.blockThreads;
      if (threads > MOST_THREADS) {
        throw new WeftError(
          'TOO_LARGE',
          `The grid has ${threads} threads, and the most is ${MOST_THREADS}. Lower gridBlocks or blockThreads.`,
        );
      }
      const machine = createMachine(threads, { warpPolicy: variant, patience: ENDLESS_PATIENCE });
      const code = new Assembler();
      const answer = assemble(code, {
        threads,
        blockThreads: hardware.blockThreads,
        input(length) {
          const address = machine.allocate('input', length);
          const words = Int32Array.from({ length }, () => random.word());
          machine.words.memory.writeAll(address, words);
          return { address, words };
        },
        output: (length) => machine.allocate('output', length),
        scratchpad: (length) => machine.allocateScratchpad(length),
      });

      const compile = (): ReturnType<typeof interpreter> => {
        const activeWarps = machine.counters().blocksPerCore * warpsInABlock(hardware);
        const regions = memoryRegions(code.table, hardware.dramCycles, activeWarps);
        count('threadInstructions', code.table.length);
        count('threadLoads', regions.flat().length);
        count('memoryRegions', regions.length);
        return interpreter(code.table, regions, hardware.aluCycles);
      };
      // The regions depend on how many blocks a core holds, which is known once they are placed and the first lane starts.
      let program: ReturnType<typeof interpreter> | undefined;
      launch(function* (lane) {
        yield* (program ??= compile())(lane);
      });

      const found = (at: number): number => machine.words.peek(answer.address + at);
      const wrong = answer.words.findIndex((word, at) => found(at) !== word);
      return wrong < 0
        ? undefined
        : `Word ${wrong} of the output is ${found(wrong)}, not ${answer.words[wrong]}.`;
    },
  });
}

function warpsInABlock({ blockThreads, warpSize }: SimtOptions): number {
  return Math.ceil(blockThreads / warpSize);
}
