// What the warps issue, and where their time goes.

import { sum } from '../../statistics.js';
import { Kind, type Operation } from '../operation.js';
import { SCRATCHPAD } from './lane.js';

const ATOMICS = [Kind.Cas, Kind.Add];
const GLOBAL_ACCESSES = [Kind.Load, Kind.Store, Kind.WaitWhile, Kind.WaitAny, ...ATOMICS];

/** A stretch of one warp's time. */
export interface Span {
  readonly warp: number;
  readonly core: number;
  readonly phase: string;
  readonly cause: string;
  readonly start: number;
  readonly end: number;
}

interface Spender {
  readonly id: number;
  readonly residence: { readonly core: number };
}

export class Tally {
  instructions = 0;
  /** One for each lane of each instruction. */
  operations = 0;
  divergences = 0;
  /** Entries into regions, whether or not the lanes part. */
  branches = 0;
  barriers = 0;
  /** Each link of a chain of work is one. */
  arithmetic = 0;
  /** Cycles in which a scheduler had warps and found none ready, summed over the schedulers. */
  schedulerStalls = 0;
  /** Is told of every span, for a timeline. */
  onSpan: ((span: Span) => void) | null = null;
  readonly #byKind = new Float64Array(Kind.Leave);
  readonly #byKindInScratchpad = new Float64Array(Kind.Leave);
  readonly #byCause = new Map<string, number>();
  readonly #byPhase = new Map<string, number>();

  issue({ kind, address }: Operation): void {
    this.instructions++;
    (address < SCRATCHPAD ? this.#byKind : this.#byKindInScratchpad)[kind]++;
  }

  spend(warp: Spender, cause: string, phase: string, start: number, end: number): void {
    if (end === start) return;
    this.#byCause.set(cause, (this.#byCause.get(cause) ?? 0) + end - start);
    this.#byPhase.set(phase, (this.#byPhase.get(phase) ?? 0) + end - start);
    this.onSpan?.({ warp: warp.id, core: warp.residence.core, phase, cause, start, end });
  }

  /** The mean number of warps that were on the cores. */
  meanWarps(cycles: number): number {
    return cycles === 0 ? 0 : sum([...this.#byCause.values()]) / cycles;
  }

  /** Cycles are summed over the warps, once by what they waited for and once by what they were doing. */
  counters(): Record<string, number> {
    const { instructions, divergences, schedulerStalls } = this;
    const named = (prefix: string, cycles: Map<string, number>): [string, number][] =>
      Array.from(cycles, ([name, sum]) => [`${prefix}.${name}`, sum]);
    const cycles = Object.fromEntries([...named('cycles', this.#byCause), ...named('phase', this.#byPhase)]);
    return {
      instructions,
      laneOperations: this.operations,
      divergences,
      schedulerStalls,
      ...this.#issued(),
      ...cycles,
    };
  }

  #issued(): Record<string, number> {
    const total = (kinds: readonly Kind[], counts: Float64Array): number =>
      kinds.reduce((sum: number, kind) => sum + counts[kind], 0);
    return {
      'issued.global': total(GLOBAL_ACCESSES, this.#byKind),
      'issued.private': this.#byKind[Kind.StorePrivate],
      'issued.atomic': total(ATOMICS, this.#byKind) + total(ATOMICS, this.#byKindInScratchpad),
      'issued.arithmetic': this.arithmetic,
      'issued.barrier': this.barriers,
      'issued.fence': this.#byKind[Kind.Fence],
      'issued.branch': this.branches,
    };
  }
}
