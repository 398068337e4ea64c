// What the kernels of the tiny-lock paper have in common.

import type { Settings } from '../../options.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Warp } from '../../machine/simt/warp.js';
import type { KernelContext } from '../kernel.js';
import { LockUnit } from './lock-unit.js';

export const PAPER =
  'Li, van den Braak, Corporaal and Kumar, "Fine-Grained Synchronizations and Dataflow Programming on GPUs", 2015';

/** The GTX 570 has the GTX 480's cores. This is the larger of its two scratchpads. */
export const FERMI: Settings = { scratchpadKiB: 48, l1KiB: 16 };

/** Makes a machine whose cores each hold one block, which so has all the lock bits. */
export function createLockUnit(
  context: KernelContext<unknown>,
  blocks: number,
  blockThreads: number,
): LockUnit {
  return new LockUnit(context.createMachine(blocks * blockThreads, { blockThreads, coreBlocks: 1 }));
}

export function countLocks(context: KernelContext<unknown>, unit: LockUnit): void {
  context.count('lockBits', unit.bitsUsed);
  context.count('lockRefusals', unit.refusals);
}

/** A word of the first block's scratchpad, after a run. */
export function peekScratchpad(machine: Simt, address: number): number {
  return machine.words.peek((machine.warpOf(machine.threads[0]) as Warp).locate(address));
}
