// The SIMT machine's data, and who is waiting for some of it to change.

import { Memory } from '../memory.js';
import { LINE_WORDS } from './options.js';

interface Watch {
  readonly addresses: readonly number[];
  readonly changed: () => void;
}

export class Words {
  readonly memory = new Memory(LINE_WORDS);
  /** How many stores have changed a word. */
  changes = 0;
  readonly #watches = new Map<number, Set<Watch>>();

  checked(address: number): number {
    this.memory.check(address);
    return address;
  }

  peek(address: number): number {
    return this.memory.read(address);
  }

  /** Changes a word at no cost, and wakes those who spin on it. */
  poke(address: number, value: number): void {
    if (this.memory.read(address) === value) return;
    this.memory.write(address, value);
    this.changes++;
    if (this.#watches.size === 0) return;
    for (const watch of this.#watches.get(address) ?? []) {
      for (const watched of watch.addresses) {
        const watches = this.#watches.get(watched);
        if (watches?.delete(watch) && watches.size === 0) this.#watches.delete(watched);
      }
      watch.changed();
    }
  }

  /** Calls `changed` once, when any of the words next changes. */
  watch(addresses: readonly number[], changed: () => void): void {
    const watch = { addresses, changed };
    for (const address of addresses)
      this.#watches.set(address, (this.#watches.get(address) ?? new Set()).add(watch));
  }
}
