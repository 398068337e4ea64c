// Lets a section that the paper's protocol cannot lock exclude every other. The rest pass at no cost while it is open,
// as they do under fine-locks: a program that had locks for everything would have no gate.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Section } from '../../run/design.js';

export class Gate {
  readonly #closed: number;
  readonly #inside: number;

  constructor(private readonly machine: Simt) {
    this.#closed = machine.allocate('gate', 1);
    this.#inside = machine.allocate('sections in the gate', 1);
  }

  /** Call it with all the section's locks in hand, so that nobody inside waits for anybody. */
  shared(lane: Lane, section: Section): Steps {
    return lane.region('shared', this.#pass(lane, section));
  }

  /** For one lane at a time. */
  exclusive(lane: Lane, section: Section): Steps {
    return lane.region('exclusive', this.#close(lane, section));
  }

  *#pass(lane: Lane, section: Section): Steps {
    const { words } = this.machine;
    while (words.peek(this.#closed) !== 0) yield lane.waitWhile(this.#closed, 1);
    words.poke(this.#inside, words.peek(this.#inside) + 1);
    yield* section(lane);
    words.poke(this.#inside, words.peek(this.#inside) - 1);
  }

  *#close(lane: Lane, section: Section): Steps {
    yield lane.store(this.#closed, 1);
    for (let inside = -1; inside !== 0;) inside = yield lane.waitWhile(this.#inside, inside);
    yield* section(lane);
    yield lane.fence();
    yield lane.store(this.#closed, 0);
  }
}
