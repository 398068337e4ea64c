// A GPU that executes programs: blocks of warps in lockstep on cores, over a timed memory system.

import { Random, Stream } from '../../random.js';
import type { Machine, Stall } from '../machine.js';
import type { Steps } from '../operation.js';
import { Block, Cores } from './blocks.js';
import { stallOf } from './diagnosis.js';
import { Events } from './events.js';
import { type BuiltIns, Lane, SCRATCHPAD } from './lane.js';
import { MemorySystem } from './memory-system.js';
import { LINE_WORDS, type SimtOptions } from './options.js';
import { Tally } from './tally.js';
import type { Hardware, Warp } from './warp.js';
import { Words } from './words.js';

export class Simt implements Machine, Hardware {
  readonly threads: readonly Lane[];
  readonly lineWords = LINE_WORDS;
  readonly events = new Events();
  readonly words = new Words();
  readonly tally = new Tally();
  readonly memorySystem: MemorySystem;
  readonly random: Random;
  /** How many warps the workload's threads make. */
  readonly warps: number;
  readonly #cores: Cores;
  /** The workload's, then the servers'. */
  readonly #blocks: Block[] = [];
  readonly #clientBlocks: number;
  #lanesMade = 0;
  #warpsMade = 0;
  #scratchpadWords = 0;
  #progressAt = 0;

  readonly #builtIns: BuiltIns = {
    ballot: ({ lanes, finish }) => {
      const mask = lanes.reduce((bits, { operation, index }) => bits | (operation.value << index), 0);
      for (const lane of lanes) lane.result = mask >>> 0;
      finish(this.events.now + this.options.aluCycles, 'compute');
    },
    shuffle: ({ lanes, finish }) => {
      const byIndex: Lane[] = [];
      for (const lane of lanes) byIndex[lane.index] = lane;
      for (const lane of lanes) lane.result = (byIndex[lane.operation.expected] ?? lane).operation.value;
      finish(this.events.now + this.options.aluCycles, 'compute');
    },
    barrier: (call) => this.#blocks[call.lanes[0].block].arrive(call),
  };

  constructor(
    threads: number,
    private readonly seed: number,
    readonly options: SimtOptions,
  ) {
    this.random = new Random(seed, Stream.Scheduler);
    this.memorySystem = new MemorySystem(options);
    this.#cores = new Cores(this);
    while (this.#lanesMade < threads)
      this.#makeBlock(Math.min(options.blockThreads, threads - this.#lanesMade));
    this.threads = this.#blocks.flatMap(({ lanes }) => lanes);
    this.warps = this.#warpsMade;
    this.#clientBlocks = this.#blocks.length;
  }

  get finalReaders(): number {
    return Math.min(this.threads.length, this.options.cores * this.options.blockThreads);
  }

  get cycles(): number {
    return this.events.now;
  }

  get operations(): number {
    return this.tally.operations;
  }

  allocate(name: string, words: number): number {
    return this.words.memory.allocate(name, words);
  }

  /** Returns the address of new words in the scratchpad of each of the workload's blocks. Call it before they run. */
  allocateScratchpad(words: number): number {
    this.#scratchpadWords += words;
    return SCRATCHPAD + this.#scratchpadWords - words;
  }

  /**
   * Starts a block on a core of its own, which runs for as long as the workload does. Its scratchpad has
   * `scratchpadWords` from SCRATCHPAD on, and its lanes' ids follow the workload's.
   */
  startServer(threads: number, scratchpadWords: number, program: (lane: Lane) => Steps<unknown>): void {
    const block = this.#makeBlock(threads);
    for (const lane of block.lanes) lane.program = program(lane);
    this.#cores.dedicate(block, scratchpadWords);
  }

  counters(): Record<string, number> {
    const { cores, coreThreads, warpSize } = this.options;
    return {
      ...this.tally.counters(),
      ...this.memorySystem.counts,
      blocksPerCore: this.#cores.mostResident,
      warpOccupancy: this.tally.meanWarps(this.cycles) / (cores * Math.floor(coreThreads / warpSize)),
    };
  }

  noteProgress(): void {
    this.#progressAt = this.operations;
  }

  run(programs: readonly Steps<unknown>[]): Stall | null {
    this.launch(programs);
    const { patience } = this.options;
    const { memory } = this.words;
    let changesBefore = 0;
    while (this.#cores.unfinished > 0) {
      if (!this.events.step()) return stallOf('deadlock', 'no warp can go on', this.#liveWarps(), memory);
      const idle = this.operations - this.#progressAt;
      if (idle <= patience / 2) changesBefore = this.words.changes;
      if (idle <= patience) continue;
      const busy = this.#liveWarps().filter(({ ranAt }) => ranAt > this.operations - patience / 2);
      return this.words.changes === changesBefore
        ? stallOf('deadlock', 'warps keep running, but no word of memory changes', busy, memory)
        : stallOf(
            'livelock',
            `memory keeps changing, but nothing has committed in ${patience} operations`,
            busy,
            memory,
          );
    }
    return null;
  }

  /** Gives the first threads their programs, and places their blocks. `events.step` then runs them. */
  launch(programs: readonly Steps<unknown>[]): void {
    programs.forEach((program, thread) => (this.threads[thread].program = program));
    const blocks = this.#blocks.slice(0, this.#clientBlocks).filter(({ lanes }) => lanes[0].program !== null);
    this.#cores.launch(blocks, this.#scratchpadWords);
  }

  /** Undefined until its block has been placed. */
  warpOf({ block, warp }: Lane): Warp | undefined {
    return this.#blocks[block].warps.find(({ id }) => id === warp);
  }

  #liveWarps(): Warp[] {
    return this.#blocks.flatMap(({ warps }) => warps.filter(({ active }) => active !== null));
  }

  #makeBlock(threads: number): Block {
    const { warpSize } = this.options;
    const block = this.#blocks.length;
    const lanes = Array.from({ length: threads }, (_, rank) => {
      const id = this.#lanesMade++;
      const place = {
        block,
        rank,
        warp: this.#warpsMade + Math.floor(rank / warpSize),
        index: rank % warpSize,
      };
      return new Lane(id, new Random(this.seed, Stream.Thread, id), place, this.#builtIns);
    });
    this.#warpsMade += Math.ceil(threads / warpSize);
    this.#blocks.push(new Block(lanes, this));
    return this.#blocks[block];
  }
}
