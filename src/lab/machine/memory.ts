// A simulated machine's words, in named regions.

import { WeftError } from '../../errors.js';

/** 512 MiB. */
export const MOST_WORDS = 2 ** 26;
const FIRST_CAPACITY = 256;

/** Where the regions lie, wherever their words are kept. */
export class Regions {
  /** No region has address zero, so it can stand for none. */
  size: number;
  readonly #regions: { name: string; start: number }[] = [];

  constructor(readonly lineWords: number) {
    this.size = lineWords;
  }

  allocate(name: string, words: number): number {
    const start = this.size;
    const end = start + Math.ceil(words / this.lineWords) * this.lineWords;
    if (!(words >= 0 && end <= MOST_WORDS)) {
      throw new WeftError(
        'TOO_LARGE',
        `The ${words} words of ${name} do not fit in the machine's ${MOST_WORDS}. Use a smaller workload or fewer threads.`,
      );
    }
    this.size = end;
    this.#regions.push({ name, start });
    return start;
  }

  check(address: number): void {
    if (address >>> 0 === address && address >= this.lineWords && address < this.size) return;
    throw new WeftError('BAD_INDEX', `The design used the address ${address}, which it has not allocated.`);
  }

  describe(address: number): string {
    const region = this.#regions.filter(({ start }) => start <= address).at(-1);
    return region === undefined ? `address ${address}` : `${region.name}[${address - region.start}]`;
  }
}

/**
 * It holds words only up to about the highest that was written. A design may allocate a pool of many megabytes and use
 * little of it, and an array of that size would bring on a full garbage collection in every run.
 */
export class Memory extends Regions {
  #words = new Float64Array(FIRST_CAPACITY);

  read(address: number): number {
    return address < this.#words.length ? this.#words[address] : 0;
  }

  write(address: number, value: number): void {
    if (address >= this.#words.length) this.#growPast(address);
    this.#words[address] = value;
  }

  writeAll(start: number, values: ArrayLike<number>): void {
    for (let index = 0; index < values.length; index++) this.write(start + index, values[index]);
  }

  #growPast(address: number): void {
    const larger = new Float64Array(Math.min(2 * (address + 1), MOST_WORDS));
    larger.set(this.#words);
    this.#words = larger;
  }
}
