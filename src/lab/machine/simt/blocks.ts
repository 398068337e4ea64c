// Blocks of threads, and the cores that they are placed on. A block waits until some core has room for its threads,
// registers and scratchpad, and gives that back, with its warps' slots, only when all its warps have ended.

import { WeftError } from '../../../errors.js';
import type { Lane, WarpCall } from './lane.js';
import { KIB, type SimtOptions, WORD_BYTES } from './options.js';
import { type Hardware, Warp } from './warp.js';
import { WarpScheduler } from './warp-scheduler.js';

export class Block {
  warps: Warp[] = [];
  /** Where its scratchpad is kept, once it has run. */
  scratchpad = 0;
  running = 0;
  #arrived: WarpCall[] = [];

  constructor(
    readonly lanes: readonly Lane[],
    private readonly hardware: Hardware,
  ) {}

  /** As on the papers' machines, a warp arrives with whichever of its lanes are running. */
  arrive(call: WarpCall): void {
    this.hardware.tally.barriers++;
    this.#arrived.push(call);
    this.checkBarrier();
  }

  checkBarrier(): void {
    const { events, options } = this.hardware;
    if (this.#arrived.length < this.running) return;
    for (const call of this.#arrived.splice(0)) call.finish(events.now + options.aluCycles, 'barrier');
  }
}

/** How many such blocks a core holds at once. */
export function blocksPerCore(options: SimtOptions, threads: number, scratchpadWords: number): number {
  const limits = {
    coreBlocks: options.coreBlocks,
    coreThreads: options.coreThreads / (Math.ceil(threads / options.warpSize) * options.warpSize),
    coreRegisters: options.coreRegisters / (threads * options.registers),
    scratchpadKiB:
      scratchpadWords === 0 ? Infinity : (options.scratchpadKiB * KIB) / (scratchpadWords * WORD_BYTES),
  };
  const exceeded = Object.entries(limits).find(([, blocks]) => blocks < 1);
  if (exceeded === undefined) return Math.floor(Math.min(...Object.values(limits)));
  throw new WeftError(
    'TOO_LARGE',
    `A block of ${threads} threads with ${scratchpadWords * WORD_BYTES} bytes of scratchpad fits no core. Raise ${exceeded[0]}.`,
  );
}

export class Cores {
  /** The most blocks of the workload that a core has held at once. */
  mostResident = 0;
  readonly #schedulers: WarpScheduler[][];
  readonly #resident: number[];
  /** How many warps each core has ever had. */
  readonly #warpsOn: number[];
  /** Which of each core's warp slots are taken. */
  readonly #slotsTaken: boolean[][];
  #pending: Block[] = [];
  #warpsStarted = 0;
  #nextCore = 0;
  /** The cores from this one on are given to servers. */
  #clientCores: number;
  #scratchpadWords = 0;
  #unfinished = 0;

  constructor(private readonly hardware: Hardware) {
    const { options, events, tally, random } = hardware;
    this.#schedulers = Array.from({ length: options.cores }, () =>
      Array.from({ length: options.warpSchedulers }, () => new WarpScheduler(events, tally, options, random)),
    );
    this.#resident = new Array<number>(options.cores).fill(0);
    this.#warpsOn = [...this.#resident];
    this.#slotsTaken = this.#resident.map(() => []);
    this.#clientCores = options.cores;
  }

  /** How many blocks of the workload have not ended. */
  get unfinished(): number {
    return this.#unfinished;
  }

  /** Gives a block a core to itself. */
  dedicate(block: Block, scratchpadWords: number): void {
    if (this.#clientCores === 1)
      throw new WeftError('BAD_ARGUMENT', 'The servers leave no core free. Set more cores.');
    blocksPerCore(this.hardware.options, block.lanes.length, scratchpadWords);
    this.#start(block, --this.#clientCores, scratchpadWords, () => {});
  }

  launch(blocks: readonly Block[], scratchpadWords: number): void {
    this.#pending = [...blocks].reverse();
    this.#unfinished = blocks.length;
    this.#scratchpadWords = scratchpadWords;
    this.#dispatch();
  }

  /** Deals blocks to the cores in turn. */
  #dispatch(): void {
    const pending = this.#pending;
    for (let passed = 0; pending.length > 0 && passed < this.#clientCores; passed++) {
      const core = this.#nextCore++ % this.#clientCores;
      const block = pending[pending.length - 1];
      if (
        this.#resident[core] >=
        blocksPerCore(this.hardware.options, block.lanes.length, this.#scratchpadWords)
      )
        continue;
      pending.pop();
      passed = -1;
      this.mostResident = Math.max(this.mostResident, ++this.#resident[core]);
      this.#start(block, core, this.#scratchpadWords, () => {
        this.#resident[core]--;
        this.#unfinished--;
        this.#dispatch();
      });
    }
  }

  #start(block: Block, core: number, scratchpadWords: number, blockEnded: () => void): void {
    const { hardware } = this;
    const { warpSize } = hardware.options;
    const schedulers = this.#schedulers[core];
    if (scratchpadWords > 0)
      block.scratchpad ||= hardware.words.memory.allocate('scratchpad', scratchpadWords);
    const ended = (): void => {
      if (--block.running > 0) return block.checkBarrier();
      for (const { residence } of block.warps) this.#slotsTaken[core][residence.slot] = false;
      blockEnded();
    };
    block.warps = [];
    for (let first = 0; first < block.lanes.length; first += warpSize) {
      const lanes = block.lanes.slice(first, first + warpSize).filter(({ program }) => program !== null);
      if (lanes.length === 0) continue;
      for (const lane of lanes) lane.core = core;
      const age = this.#warpsStarted++;
      const scheduler = schedulers[this.#warpsOn[core]++ % schedulers.length];
      const slot = this.#takeSlot(core);
      const residence = { core, slot, scheduler, age, scratchpad: block.scratchpad, scratchpadWords, ended };
      block.warps.push(new Warp(lanes, hardware, residence));
    }
    block.running = block.warps.length;
  }

  /** The lowest that is free. */
  #takeSlot(core: number): number {
    const taken = this.#slotsTaken[core];
    let slot = 0;
    while (taken[slot]) slot++;
    taken[slot] = true;
    return slot;
  }
}
