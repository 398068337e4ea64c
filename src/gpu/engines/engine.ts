// What an engine supplies. The logs, the rounds, the window and the compaction of losers are common to all.

import type { Shape } from '../definition.js';
import type { Constants } from '../wgsl/library.js';

/** Slots have 16 bits in stamps, and `Lane.loser_bits` a bit for each. */
export const LARGEST_WINDOW = 65536;

/** Entries of the table of owners in a workgroup's memory: half of what every device has. */
export const MOST_OWNERS = 2048;

export interface EngineSetting {
  /** The size of the heap's memory: every address is below it. */
  readonly words: number;
  /** The most words that one buffer can hold on this device. */
  readonly largestBufferWords: number;
  readonly workgroupSize: number;
  /** Whether shaders without a body may say `enable subgroups;`. */
  readonly hasSubgroups: boolean;
}

export interface Engine {
  /** Words of binding 5. It starts as zeros, and is zeroed again between rounds before the epoch runs out. */
  readonly tableWords: number;
  /** Words of binding 6. It starts as zeros, and only the engine writes it. */
  readonly historyWords?: number;
  /** Throws, saying why, if the engine cannot hold such a transaction. */
  planFor(shape: Shape): Plan;
}

/** How one kind of transaction runs. A round is `execute`, then the phases, then `compact` and `conduct`. */
export interface Plan {
  /** Joins attempt.wgsl and execute.wgsl, and defines their hooks. None means no rounds over the device. */
  readonly executeFiles: readonly string[];
  /** Each must leave every slot that `submit` left open either finished or lost. None means nobody can lose. */
  readonly phases: readonly Phase[];
  /** Joins stint.wgsl and defines its hooks, if one workgroup is to take over when rounds get small. */
  readonly stintFiles?: readonly string[];
  /** How many workgroups a phase over `servers` has, and how many times in a row it is dispatched. */
  readonly servers?: number;
  /** Defines `store_word` for drain.wgsl, if a plain store will not do. */
  readonly storeFiles?: readonly string[];
  /** For all of the plan's shaders. */
  readonly constants?: Constants;

  readonly readCapacity: number;
  readonly writeCapacity: number;
  /** Rows of each slot's log from FIRST_ENGINE_ROW on. */
  readonly engineRows?: number;
  /** How many steps of the serial order a round uses, from `memory[STEP]` on. Its servers' come after them. */
  readonly stepsPerRound: number;

  /** Stores a log that fits in registers only after the attempt, and without its reads if it set all their words. */
  readonly spillsShortLogs?: boolean;
  /** Logs integer adds as amounts, not as a read and a write. */
  readonly defersAdds?: boolean;
  readonly drainsHotSpots?: boolean;
  /** Zero for no rounds at all. The size of the logs may lower it. */
  readonly largestWindow?: number;
  readonly firstWindow?: number;
  /** Keeps the window at its largest, whatever the contention. */
  readonly fixedWindow?: boolean;
}

export interface Phase {
  /** Joined with lane.wgsl and log-layout.wgsl. They declare the memory, and whichever of the engine's buffers they use. */
  readonly files: readonly string[];
  readonly entryPoint: string;
  /**
   * An invocation for each slot, rounded up to workgroups of WORKGROUP_SIZE; a single workgroup; or servers, which
   * are joined with the body and workgroup-rounds.wgsl too.
   */
  readonly over: 'slots' | 'one workgroup' | 'servers';
}
