// A log lives for one round, so every lane can use the same buffer. One that is outgrown stays with its lanes.

import { WORD_BYTES } from './scalars.js';
import type { Session } from './session.js';

/** Destroys the buffers that it owns when the heap goes. */
interface Owner {
  readonly session: Session;
  own(buffer: GPUBuffer): GPUBuffer;
  release(buffer: GPUBuffer): void;
}

export class LogPool {
  readonly #owner: Owner;
  /** How many lanes use each buffer. */
  readonly #borrowers = new WeakMap<GPUBuffer, number>();
  #current: GPUBuffer;

  constructor(owner: Owner) {
    this.#owner = owner;
    this.#current = this.#create(0);
  }

  borrow(words: number): GPUBuffer {
    if (words * WORD_BYTES > this.#current.size) this.#replace(words);
    this.#borrowers.set(this.#current, (this.#borrowers.get(this.#current) ?? 0) + 1);
    return this.#current;
  }

  giveBack(logs: GPUBuffer): void {
    const others = (this.#borrowers.get(logs) ?? 1) - 1;
    this.#borrowers.set(logs, others);
    if (others === 0 && logs !== this.#current) this.#owner.release(logs);
  }

  /** For when the device may have refused to allocate the buffer. */
  forget(): void {
    this.#replace(0);
  }

  #replace(words: number): void {
    if (!this.#borrowers.get(this.#current)) this.#owner.release(this.#current);
    this.#current = this.#create(words);
  }

  #create(words: number): GPUBuffer {
    return this.#owner.own(this.#owner.session.createBuffer('logs', words));
  }
}
