// Says in words why warps get nowhere.

import type { Stall } from '../machine.js';
import type { Memory } from '../memory.js';
import { Kind } from '../operation.js';
import { type Lane, SCRATCHPAD } from './lane.js';

import type { Warp } from './warp.js';

/** What a diagnosis needs of the machine. */
interface Watched {
  readonly operations: number;
  readonly options: { readonly patience: number };
  readonly threads: readonly Lane[];
  warpOf(lane: Lane): Warp | undefined;
}

const MOST_WARPS_DESCRIBED = 4;

/** As in "lanes 0, 2 to 5". */
function listLanes(lanes: readonly Lane[]): string {
  const runs: number[][] = [];
  for (const { index } of lanes) {
    const run = runs.at(-1);
    if (run?.at(-1) === index - 1) run.push(index);
    else runs.push([index]);
  }
  const texts = runs.map((run) => (run.length > 2 ? `${run[0]} to ${run.at(-1)}` : run.join(', ')));
  return `${lanes.length === 1 ? 'lane' : 'lanes'} ${texts.join(', ')}`;
}

function describeWarp(warp: Warp, memory: Memory): string {
  const running = warp.spinning.length > 0 ? warp.spinning : (warp.active ?? []);
  const [first] = running;
  const word = warp.lastAddress === 0 ? '' : ` on ${memory.describe(warp.locate(warp.lastAddress))}`;
  let doing = `${warp.spinning.length > 0 ? 'spinning' : 'looping'}${word}`;
  if (first?.operation.kind === Kind.Together && warp.cause === 'hardware')
    doing = 'at a barrier, or waiting for hardware';
  const held = warp.lanes.filter((lane) => lane.program !== null && !running.includes(lane));
  const behind = held.length > 0 ? `, and ${listLanes(held)} held back until they reconverge` : '';
  return `warp ${warp.id} has ${listLanes(running)} ${doing}${behind}`;
}

export function stallOf(kind: Stall['kind'], cause: string, warps: readonly Warp[], memory: Memory): Stall {
  const threads = warps.flatMap(({ lanes }) =>
    lanes.filter(({ program }) => program !== null).map(({ id }) => id),
  );
  const described = warps.slice(0, MOST_WARPS_DESCRIBED).map((warp) => describeWarp(warp, memory));
  if (warps.length > described.length) described.push(`and ${warps.length - described.length} more warps`);
  const title = kind === 'deadlock' ? 'Deadlock' : 'Livelock';
  return { kind, threads, message: `${title}: ${cause}; ${described.join('; ')}.` };
}

/** Warps that spin can keep a greedy scheduler so busy that the one they wait for is never issued. */
export function explainStarvation(stall: Stall, machine: Watched): Stall | undefined {
  const midway = machine.operations - machine.options.patience / 2;
  const starved = machine.threads
    .map((lane) => machine.warpOf(lane))
    .find((warp) => warp?.active && warp.cause === 'issue' && warp.ranAt <= midway);
  if (starved === undefined) return undefined;
  const message = `Starvation: warp ${starved.id} is ready, but its scheduler keeps choosing others. Set warpPolicy=round-robin.`;
  return { ...stall, kind: 'livelock', message };
}

/** A lane that keeps asking for a lock in the scratchpad, which has long been held. */
interface LockWait {
  readonly waiter: Lane;
  readonly holder: Lane;
  /** The addresses by which they name the lock. If these differ, they are aliases. */
  readonly wanted: number;
  readonly held: number;
}

function nameOf({ index, warp }: Lane): string {
  return `lane ${index} of warp ${warp}`;
}

function explainWait({ waiter, holder, wanted, held }: LockWait): string | undefined {
  const holding = `${nameOf(holder)} holds the lock of scratchpad word ${held - SCRATCHPAD}`;
  const alias = `word ${wanted - SCRATCHPAD}, which has the same lock bit`;
  if (wanted !== held && holder === waiter)
    return `Alias deadlock: ${holding} and spins on ${alias}, so it waits for itself. Move one of the two words.`;
  if (wanted !== held && holder.isAtBarrier && holder.warp !== waiter.warp) {
    return (
      `Alias deadlock: ${holding} and waits at the barrier for warp ${waiter.warp}, whose lane ${waiter.index} spins ` +
      `on ${alias}. Give a bit of its own to each word that is locked across a barrier.`
    );
  }
  if (holder.warp !== waiter.warp || holder.operation.kind !== Kind.Leave) return undefined;
  return (
    `SIMD deadlock: ${holding} and waits for its warp to reconverge, while lane ${waiter.index} of that warp spins on ` +
    `${wanted === held ? 'that lock' : alias}. Release the lock inside the loop that takes it.`
  );
}

/**
 * Names the two deadlocks of Li and others, "Fine-Grained Synchronizations and Dataflow Programming on GPUs". Any other
 * stall gives undefined.
 */
export function explainLockWaits(stall: Stall, waits: readonly LockWait[]): Stall | undefined {
  const waiters = new Set(waits.map(({ waiter }) => waiter));
  // A holder that waits for another's lock is a victim, and not the cause.
  const causes = waits.filter(({ waiter, holder }) => holder === waiter || !waiters.has(holder));
  const message = causes.map(explainWait).find((text) => text !== undefined);
  return message === undefined ? undefined : { ...stall, kind: 'deadlock', message };
}
