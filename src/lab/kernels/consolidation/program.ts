// What a program tells the stages about itself. As in the paper, its remapped form is written by hand.

import type { Steps } from '../../machine/operation.js';
import type { Arrays } from './arrays.js';
import type { Team } from './team.js';

export interface Resources {
  /** For each team. */
  readonly scratchpadWords?: number;
  /** For each thread. */
  readonly localWords?: number;
  readonly extraRegisters?: number;
}

type Job = (team: Team, job: number) => Steps<unknown>;

export interface Problem {
  /** For a team of any size. */
  readonly run: Job;
  /** For one warp, with no scratchpad. */
  readonly runRemapped?: Job;
  /** The address of the answer, and what a serial program gives. */
  readonly output: number;
  readonly expected: readonly number[];
}

export interface Program {
  readonly id: string;
  readonly summary: string;
  /** Before aggregation. */
  readonly blockWarps: number;
  /**
   * How a block becomes a warp. If a job can be cut to fit a smaller block, there are more jobs. If the algorithm fixes
   * its size, each lane stands for several threads.
   */
  readonly aggregation: 'shrink' | 'coarsen';
  resources?(teamSize: number): Resources;
  /** Those of `runRemapped`, if it has that. */
  readonly remapped?: Resources;
  /** The problem must not depend on the stage. */
  setUp(arrays: Arrays, warpJobs: number): Problem;
}
