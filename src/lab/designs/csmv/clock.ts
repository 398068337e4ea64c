// The global timestamp. Every commit whose stamp is at most the clock has been written back in full.

import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';

const NOT_YET_SEEN = -1;

export class Clock {
  readonly #word: number;

  constructor(machine: Simt) {
    this.#word = machine.allocate('clock', 1);
  }

  read(lane: Lane): Operation {
    return lane.load(this.#word);
  }

  /** Waits for the clock to reach `from`, and moves it to `to`. The turn before may be a lane's of the same warp. */
  advance(lane: Lane, from: number, to: number): Steps {
    const word = this.#word;
    let seen = NOT_YET_SEEN;
    return lane.loop(function* () {
      seen = yield lane.waitAny(word, seen);
      if (seen === from) yield lane.store(word, to);
      return seen !== from;
    });
  }
}
