// GPU-STM's write set. A Bloom filter, in registers, spares most accesses the search of it.

import type { Steps } from '../../machine/operation.js';
import { mix } from '../../random.js';
import { ABSENT, WriteLog } from '../parts/logs.js';

const REGISTERS = 4;
const REGISTER_BITS = 32;

const registerOf = (hash: number): number => Math.floor(hash / REGISTER_BITS) % REGISTERS;
const bitOf = (hash: number): number => 1 << (hash % REGISTER_BITS);

export class FilteredWriteLog extends WriteLog {
  readonly #filter: number[] = new Array<number>(REGISTERS).fill(0);

  override *find(item: number): Steps<number> {
    const hash = mix(item);
    return (this.#filter[registerOf(hash)] & bitOf(hash)) === 0 ? ABSENT : yield* super.find(item);
  }

  override push(item: number, value: number): Steps {
    const hash = mix(item);
    this.#filter[registerOf(hash)] |= bitOf(hash);
    return super.push(item, value);
  }

  override clear(): void {
    super.clear();
    this.#filter.fill(0);
  }
}
