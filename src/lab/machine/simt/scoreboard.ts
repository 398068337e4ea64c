// When a warp's registers will hold their results. It is only about time: a lane has each value as soon as it issues.

/** The registers of an instruction that does not hold its warp up. */
export interface Dependences {
  readonly reads: readonly number[];
  readonly writes: number;
  /** The hint to shift priority, on the last load of a memory region. */
  readonly endsRegion?: boolean;
}

interface Result {
  readonly readyAt: number;
  /** What a wait for it is counted under. */
  readonly cause: string;
}

const AT_HAND: Result = { readyAt: 0, cause: 'issue' };

function later(a: Result, b: Result = AT_HAND): Result {
  return b.readyAt > a.readyAt ? b : a;
}

export class Scoreboard {
  readonly #results: Result[] = [];
  #latest = AT_HAND;

  expect(register: number, result: Result): void {
    this.#results[register] = result;
    this.#latest = later(this.#latest, result);
  }

  /** The last result that an instruction must wait for. One that names no registers might use any. */
  awaitedBy(dependences: Dependences | null): Result {
    if (dependences === null) return this.#latest;
    let awaited = later(AT_HAND, this.#results[dependences.writes]);
    for (const register of dependences.reads) awaited = later(awaited, this.#results[register]);
    return awaited;
  }
}
