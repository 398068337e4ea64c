// The tables of Chen and Peng, which tell the cores what is being committed. Each unit counts the readers and writers of
// its words, and broadcasts a word's first and last. A hint may be late or missing, since validation still decides.

import { WORD_BYTES } from '../../machine/simt/options.js';
import type { Simt } from '../../machine/simt/simt.js';
import { type Entry, MESSAGE_BYTES, type Observer } from './commit-unit.js';

export const enum Access {
  Read,
  Write,
}

interface Reference {
  readonly item: number;
  readonly access: Access;
}

/** A core's conflict address table. */
export class ConflictTable {
  /** A bit for each kind of access. */
  readonly #bits = new Map<number, number>();
  #watchers: (() => void)[] = [];

  constructor(private readonly capacity: number) {}

  conflicts(item: number, access: Access): boolean {
    const bits = this.#bits.get(item) ?? 0;
    return (access === Access.Write ? bits : bits & (1 << Access.Write)) !== 0;
  }

  add(references: readonly Reference[]): void {
    for (const { item, access } of references) {
      const bits = this.#bits.get(item);
      if (bits !== undefined || this.#bits.size < this.capacity)
        this.#bits.set(item, (bits ?? 0) | (1 << access));
    }
  }

  remove(references: readonly Reference[]): void {
    for (const { item, access } of references) {
      const bits = (this.#bits.get(item) ?? 0) & ~(1 << access);
      if (bits === 0) this.#bits.delete(item);
      else this.#bits.set(item, bits);
    }
    for (const watcher of this.#watchers.splice(0)) watcher();
  }

  /** Calls back once, after the next removal. */
  watch(watcher: () => void): void {
    this.#watchers.push(watcher);
  }
}

export class Hints implements Observer {
  readonly tables: readonly ConflictTable[];
  /** Each unit's reference count table: the readers and writers of a word. */
  readonly #counts: Map<number, [number, number]>[];
  /** What an entry has raised. A reference that a full table dropped must not be lowered. */
  readonly #raised = new Map<Entry, Reference[]>();

  constructor(
    private readonly machine: Simt,
    private readonly capacity: number,
    private readonly count: (name: string, amount?: number) => void,
  ) {
    this.tables = Array.from({ length: machine.options.cores }, () => new ConflictTable(capacity));
    this.#counts = Array.from({ length: machine.options.partitions }, () => new Map());
  }

  /** Only a commit gives hints. If the watchdog's reads did, running transactions could abort each other for ever. */
  arrived(entry: Entry, unit: number): void {
    if (!entry.sender.isCommit) return;
    const counts = this.#counts[unit];
    const raised: Reference[] = [];
    const firsts: Reference[] = [];
    const raise = (item: number, access: Access): void => {
      if (!counts.has(item) && counts.size < this.capacity) counts.set(item, [0, 0]);
      const users = counts.get(item);
      if (users === undefined) return this.count('droppedHints');
      raised.push({ item, access });
      if (users[access]++ === 0) firsts.push({ item, access });
    };
    for (const { item } of entry.reads) raise(item, Access.Read);
    for (const { item } of entry.writes) raise(item, Access.Write);
    this.#raised.set(entry, raised);
    this.#broadcast(unit, firsts, 'add');
  }

  decided(entry: Entry, unit: number): void {
    const counts = this.#counts[unit];
    const lasts: Reference[] = [];
    for (const reference of this.#raised.get(entry) ?? []) {
      const users = counts.get(reference.item) as [number, number];
      if (--users[reference.access] === 0) lasts.push(reference);
      if (users[Access.Read] + users[Access.Write] === 0) counts.delete(reference.item);
    }
    this.#raised.delete(entry);
    this.#broadcast(unit, lasts, 'remove');
  }

  /** The crossbar keeps each unit's messages to a core in order. */
  #broadcast(unit: number, references: readonly Reference[], change: 'add' | 'remove'): void {
    if (references.length === 0) return;
    const { events, memorySystem } = this.machine;
    const bytes = MESSAGE_BYTES + references.length * WORD_BYTES;
    this.count('hintBytes', bytes * this.tables.length);
    this.tables.forEach((table, core) =>
      events.at(memorySystem.toCore(unit, core, bytes, events.now), () => table[change](references)),
    );
  }
}
