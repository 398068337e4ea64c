// What the paper's two baselines have in common: one version of each line, read and write sets with no false
// positives and no limit, writes that are buffered, and a token that commits take in turn.

import type { Cpu } from '../../machine/cpu/cpu.js';
import type { Steps, Thread } from '../../machine/operation.js';

const nothing = (): number => 0;

export class Footprint {
  readonly readLines = new Set<number>();
  /** For each line, an item that was written. */
  readonly writtenLines = new Map<number, number>();
  readonly writes = new Map<number, number>();

  clear(): void {
    this.readLines.clear();
    this.writtenLines.clear();
    this.writes.clear();
  }
}

export class BaselineMemory {
  readonly footprints: readonly Footprint[];
  readonly lines: number;
  readonly #items: number;
  readonly #token: number;

  constructor(
    private readonly cpu: Cpu,
    items: number,
  ) {
    this.footprints = cpu.threads.map(() => new Footprint());
    this.lines = Math.ceil(items / cpu.lineWords);
    this.#items = cpu.allocate('items', items);
    this.#token = cpu.allocate('commit token', 1);
  }

  lineOf(item: number): number {
    return Math.floor(item / this.cpu.lineWords);
  }

  addressOf(item: number): number {
    return this.#items + item;
  }

  /**
   * Does `atCommitPoint`, which may abort, and at the same instant writes the buffer back. The token is as far away
   * as SI-TM's controller. A transaction that wrote nothing does without it.
   */
  *commit(thread: Thread, atCommitPoint: () => void): Steps {
    const { cpu } = this;
    const footprint = this.footprints[thread.id];
    const writes = footprint.writes.size > 0;
    yield thread.special(nothing, writes ? cpu.options.l3Cycles : cpu.options.l1Cycles);
    while (writes && cpu.memory.read(this.#token) !== 0) yield thread.waitWhile(this.#token, 1);
    atCommitPoint();
    for (const [item, version] of footprint.writes) cpu.poke(this.addressOf(item), version);
    for (const item of footprint.writtenLines.values()) cpu.charge(thread.id, this.addressOf(item), true);
    footprint.clear();
    if (!writes) return;
    cpu.poke(this.#token, 1);
    yield thread.special(nothing);
    cpu.poke(this.#token, 0);
  }
}
