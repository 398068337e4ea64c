// P8TM's log of the addresses that a rollback-only transaction has read (section 7). It is written inside the
// transaction, so each line of it is one fewer for the program's writes.

import type { Cpu } from '../../machine/cpu/cpu.js';
import type { Operation, Thread } from '../../machine/operation.js';
import { TRACKED_LINES } from './hardware.js';

const WORD_BYTES = 8;

/**
 * `suffixes` are the sizes in bytes of the short entries, each of which serves if the address before has the same
 * prefix. `cycles` counts the instructions that make an entry or read one back: one to advance, two to compare the
 * addresses and tag the entry, and two to test for each size.
 */
export const ENCODINGS = {
  TE: { suffixes: [], cycles: 1 },
  SE: { suffixes: [4], cycles: 5 },
  'SE++': { suffixes: [2, 4], cycles: 7 },
} as const;

type Encoding = (typeof ENCODINGS)[keyof typeof ENCODINGS];

export class ReadLog {
  /** The machine's words cannot be cut into bytes, so an entry is stored to the word that it ends in, and kept here. */
  readonly entries: { readonly address: number; readonly word: number }[] = [];
  readonly #start: number;
  #bytes = 0;

  constructor(
    private readonly cpu: Cpu,
    private readonly thread: Thread,
    private readonly encoding: Encoding,
  ) {
    // The hardware aborts the transaction on the first word of the extra line, if not before.
    this.#start = cpu.allocate('its read log', (TRACKED_LINES + 1) * cpu.lineWords);
  }

  clear(): void {
    this.entries.length = 0;
    this.#bytes = 0;
  }

  append(address: number): Operation {
    this.#bytes += this.#sizeOf(address);
    const word = this.#start + Math.floor((this.#bytes - 1) / WORD_BYTES);
    this.entries.push({ address, word });
    this.cpu.delay(this.thread.id, this.encoding.cycles);
    return this.thread.store(word, address);
  }

  /** Pays for reading an entry back. */
  fetch(word: number): Operation {
    this.cpu.delay(this.thread.id, this.encoding.cycles);
    return this.thread.load(word);
  }

  #sizeOf(address: number): number {
    const previous = this.entries.at(-1)?.address;
    if (previous === undefined) return WORD_BYTES;
    const differingBits = (address ^ previous) * WORD_BYTES;
    return this.encoding.suffixes.find((bytes) => differingBits < 256 ** bytes) ?? WORD_BYTES;
  }
}
