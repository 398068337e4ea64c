// Warp-Consolidation's stages, each on top of the last, applied to a program that is written for blocks.

import { WeftError } from '../../../errors.js';
import type { Steps } from '../../machine/operation.js';
import { blocksPerCore } from '../../machine/simt/blocks.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { SimtOptions } from '../../machine/simt/options.js';
import type { Warp } from '../../machine/simt/warp.js';
import type { Options, ValuesOf } from '../../options.js';
import { defineKernel, type Kernel, type KernelContext } from '../kernel.js';
import { Arrays } from './arrays.js';
import type { Program, Resources } from './program.js';
import { Team, WARP } from './team.js';

export const PAPER =
  'Li, Liu, Wang, Barker and Song, "Warp-Consolidation: A Novel Execution Model for GPUs" (2018)';

const STAGES = {
  baseline: 'Blocks of several warps',
  aggregate: "One warp does a block's job, with no barriers",
  shuffle: 'And registers and shuffles replace the scratchpad',
  delegation: 'And persistent warps fill the warp slots, and stride through the jobs',
  throttle: 'And only activeAgents of them work on each core',
};

type Stage = keyof typeof STAGES;

const OPTIONS = {
  warpJobs: { default: 256, min: 1, max: 4096, help: 'The size of the problem, in jobs of one warp' },
  remapRegisters: { default: true, help: 'Whether the stages from shuffle on give up the scratchpad' },
  activeAgents: { default: 16, min: 1, help: 'The warps of each core that work in the variant throttle' },
} as const satisfies Options;

type Context = KernelContext<ValuesOf<typeof OPTIONS>>;

/** What a stage makes of a program's jobs. */
interface Form extends Resources {
  readonly teamSize: number;
  readonly jobs: number;
  readonly isRemapped: boolean;
}

/** How the teams are put on the machine. */
interface Grid {
  readonly blocks: number;
  readonly teamsPerBlock: number;
  jobsOf(lane: Lane, core: number, slot: number): number[];
  /** Instructions to get from one job to the next. */
  readonly loopInstructions: number;
}

export function consolidated(program: Program): Kernel {
  return defineKernel({
    id: program.id,
    summary: program.summary,
    paper: PAPER,
    variants: STAGES,
    options: OPTIONS,
    defaults: { gpu: 'k80', cores: 2 },
    run: (context) => runStage(program, context),
  });
}

/** Neighbouring jobs go to different cores, so that a last, partial turn is spread over them all. */
export function agentId(slot: number, core: number, cores: number): number {
  return slot * cores + core;
}

/** The fewest warps in a block with which the block slots can fill the warp slots. */
export function carrierWarps({ coreThreads, coreBlocks }: SimtOptions): number {
  return Math.ceil(coreThreads / WARP / coreBlocks);
}

function hasReached({ variant }: Context, stage: Stage): boolean {
  const order = Object.keys(STAGES);
  return order.indexOf(variant) >= order.indexOf(stage);
}

function formOf(program: Program, context: Context): Form {
  const { warpJobs, remapRegisters } = context.options;
  const { blockWarps, aggregation, remapped } = program;
  const teamSize = hasReached(context, 'aggregate') ? WARP : blockWarps * WARP;
  const jobs = aggregation === 'coarsen' ? warpJobs : Math.ceil((warpJobs * WARP) / teamSize);
  const isRemapped = remapped !== undefined && remapRegisters && hasReached(context, 'shuffle');
  return { teamSize, jobs, isRemapped, ...(isRemapped ? remapped : program.resources?.(teamSize)) };
}

function blockForEachJob({ jobs }: Form): Grid {
  return { blocks: jobs, teamsPerBlock: 1, jobsOf: ({ block }) => [block], loopInstructions: 0 };
}

/**
 * Launches just the carriers that the cores hold at once. So each core's warps have the slots from 0 up, once each,
 * and no later block can take a slot, and with it an agent's jobs, a second time.
 */
function delegated({ jobs, scratchpadWords = 0 }: Form, hardware: SimtOptions, mostAgents: number): Grid {
  const { cores } = hardware;
  const warps = carrierWarps(hardware);
  const carriers = blocksPerCore(hardware, warps * WARP, warps * scratchpadWords);
  const agentsPerCore = Math.min(carriers * warps, mostAgents);
  return {
    blocks: carriers * cores,
    teamsPerBlock: warps,
    loopInstructions: 1,
    jobsOf(_lane, core, slot) {
      const own: number[] = [];
      if (slot >= agentsPerCore) return own;
      for (let job = agentId(slot, core, cores); job < jobs; job += agentsPerCore * cores) own.push(job);
      return own;
    },
  };
}

function runStage(program: Program, context: Context): string | undefined {
  const { options, hardware } = context;
  if (hardware.warpSize !== WARP) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `${program.id} is written for warps of ${WARP}. Leave warpSize at that.`,
    );
  }
  const form = formOf(program, context);
  const { teamSize, scratchpadWords = 0, localWords = 0, extraRegisters = 0 } = form;
  const registers = hardware.registers + extraRegisters;
  const mostAgents = hasReached(context, 'throttle') ? options.activeAgents : Infinity;
  const grid = hasReached(context, 'delegation')
    ? delegated(form, { ...hardware, registers }, mostAgents)
    : blockForEachJob(form);

  const blockThreads = grid.teamsPerBlock * teamSize;
  const machine = context.createMachine(grid.blocks * blockThreads, { blockThreads, registers });
  const scratchpad = machine.allocateScratchpad(grid.teamsPerBlock * scratchpadWords);
  const slots = Math.floor(hardware.coreThreads / WARP) * hardware.cores;
  const localMemory = machine.allocate('local memory', slots * localWords * WARP);
  const arrays = new Arrays(machine, context.random);
  const problem = program.setUp(arrays, options.warpJobs);
  const runJob = (form.isRemapped && problem.runRemapped) || problem.run;
  const working = new Array<number>(hardware.cores).fill(0);
  let mostWorking = 0;

  context.launch(function* (lane): Steps {
    const { core, slot } = (machine.warpOf(lane) as Warp).residence;
    const team = new Team(
      lane,
      teamSize,
      scratchpad + Math.floor(lane.rank / teamSize) * scratchpadWords,
      localMemory + agentId(slot, core, hardware.cores) * localWords * WARP,
      hardware.aluCycles,
    );
    for (const job of grid.jobsOf(lane, core, slot)) {
      if (lane.index === 0) mostWorking = Math.max(mostWorking, ++working[core]);
      if (team.rank === 0) context.count('jobs');
      yield* runJob(team, job);
      if (grid.loopInstructions > 0) yield* team.compute(grid.loopInstructions);
      if (lane.index === 0) working[core]--;
    }
  });
  context.count('warpsPerCore', mostWorking);
  return arrays.firstDifference(problem.output, problem.expected);
}
