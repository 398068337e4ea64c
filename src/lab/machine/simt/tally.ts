// Where the warps' time goes.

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
  /** Cycles in which a scheduler had warps and found none ready, summed over the schedulers. */
  schedulerStalls = 0;
  /** Is told of every span, for a timeline. */
  onSpan: ((span: Span) => void) | null = null;
  readonly #byCause = new Map<string, number>();
  readonly #byPhase = new Map<string, number>();

  spend(warp: Spender, cause: string, phase: string, start: number, end: number): void {
    if (end === start) return;
    this.#byCause.set(cause, (this.#byCause.get(cause) ?? 0) + end - start);
    this.#byPhase.set(phase, (this.#byPhase.get(phase) ?? 0) + end - start);
    this.onSpan?.({ warp: warp.id, core: warp.residence.core, phase, cause, start, end });
  }

  /** Cycles are summed over the warps, once by what they waited for and once by what they were doing. */
  counters(): Record<string, number> {
    const { instructions, divergences, schedulerStalls } = this;
    const named = (prefix: string, cycles: Map<string, number>): [string, number][] =>
      Array.from(cycles, ([name, sum]) => [`${prefix}.${name}`, sum]);
    const cycles = Object.fromEntries([...named('cycles', this.#byCause), ...named('phase', this.#byPhase)]);
    return { instructions, laneOperations: this.operations, divergences, schedulerStalls, ...cycles };
  }
}
