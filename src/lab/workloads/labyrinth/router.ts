// Shortest routes through a grid of several layers, by Hadlock's algorithm: it goes on towards the target while it can,
// and tries a step away only when every route with fewer such steps has failed.

interface Search {
  /** The cells between the two ends, from the source on, or null if there is no way. */
  readonly route: readonly number[] | null;
  /** How many cells it looked around. */
  readonly expanded: number;
}

export class Router {
  readonly #axes: readonly { readonly stride: number; readonly length: number }[];
  /** Valid for the cells whose `#reachedIn` is the number of this search. */
  readonly #cameFrom: Int32Array;
  readonly #reachedIn: Int32Array;
  #searches = 0;

  constructor(side: number, layers: number) {
    this.#axes = [
      { stride: side * side, length: layers },
      { stride: side, length: side },
      { stride: 1, length: side },
    ];
    this.#cameFrom = new Int32Array(side * side * layers);
    this.#reachedIn = new Int32Array(side * side * layers);
  }

  distance(from: number, to: number): number {
    return this.#axes.reduce(
      (sum, { stride, length }) =>
        sum + Math.abs((Math.floor(from / stride) % length) - (Math.floor(to / stride) % length)),
      0,
    );
  }

  search(source: number, target: number, isFree: (cell: number) => boolean): Search {
    const search = ++this.#searches;
    let expanded = 0;
    // Each is a stack of steps: the cell that one leaves, and then the cell that it enters.
    for (let direct = [source, source], detours: number[] = []; direct.length > 0;) {
      const [from, cell] = direct.splice(-2);
      if (this.#reachedIn[cell] !== search) {
        this.#reachedIn[cell] = search;
        this.#cameFrom[cell] = from;
        if (cell === target) return { route: this.#traceBack(source, target), expanded };
        expanded++;
        for (const { stride, length } of this.#axes) {
          const [here, goal] = [Math.floor(cell / stride) % length, Math.floor(target / stride) % length];
          for (const step of [-1, 1]) {
            const next = cell + step * stride;
            if (here + step < 0 || here + step >= length || this.#reachedIn[next] === search) continue;
            if (next === target || isFree(next))
              (step * (goal - here) > 0 ? direct : detours).push(cell, next);
          }
        }
      }
      if (direct.length === 0) [direct, detours] = [detours, direct];
    }
    return { route: null, expanded };
  }

  #traceBack(source: number, target: number): number[] {
    const route: number[] = [];
    for (let cell = this.#cameFrom[target]; cell !== source; cell = this.#cameFrom[cell]) route.push(cell);
    return route.reverse();
  }
}
