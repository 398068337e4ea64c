// How long gpu-si's steps take. Its tables and commit units are beside L2, in the partition of each word, and one
// look-up there is taken to last as long as a hit in L2. Each method starts now, and returns when it is done.

import { MOST_WORDS } from '../../machine/memory.js';
import { Port } from '../../machine/simt/events.js';
import type { Lane } from '../../machine/simt/lane.js';
import { Use } from '../../machine/simt/memory-system.js';
import { KIB, LINE_WORDS, WORD_BYTES } from '../../machine/simt/options.js';
import type { Simt } from '../../machine/simt/simt.js';
import { Logged, LogSpace } from '../parts/logs.js';
import type { GpuSiOptions } from './options.js';
import type { Version } from './versioned-memory.js';

const ROW_WORDS = (2 * KIB) / WORD_BYTES;
const HEADER_BYTES = 8;
/** The versions' addresses go round after so many words: far more than L2 holds, and few enough for its tags. */
const VERSION_SPACE = 2 ** 34;

/** Items by the partition that each is in. */
type Shares = ReadonlyMap<number, readonly number[]>;

export class Traffic {
  /** How long a copy of all the data takes. */
  readonly copyCycles: number;
  readonly #logs: Readonly<Record<'reads' | 'writes', LogSpace>>;
  readonly #tables: Port[];
  readonly #commitUnits: Port[];
  /** What a word takes at a commit unit, and a look-up or an edge at the tables. */
  readonly #unitCycles: number;
  readonly #lookUpCycles: number;
  /** Whole rounds of the partitions, so that an item has the same one in every version. */
  readonly #versionWords: number;

  constructor(
    private readonly machine: Simt,
    items: number,
    { oracle, rowCopyCycles, subarrays, commitUnitCycles }: GpuSiOptions,
  ) {
    const { partitions, l2Cycles, networkCycles } = machine.options;
    const ports = (): Port[] => Array.from({ length: partitions }, () => new Port());
    const round = partitions * LINE_WORDS;
    this.copyCycles = oracle ? 0 : Math.ceil(items / (ROW_WORDS * subarrays * partitions)) * rowCopyCycles;
    this.#logs = {
      reads: new LogSpace(machine, 'read logs', Logged.Fields),
      writes: new LogSpace(machine, 'write logs', Logged.Fields),
    };
    this.#tables = ports();
    this.#commitUnits = ports();
    this.#unitCycles = commitUnitCycles;
    this.#lookUpCycles = Math.max(l2Cycles - 2 * networkCycles, 0);
    this.#versionWords = Math.ceil(Math.max(items, 1) / round) * round;
  }

  load(core: number, version: Version, items: readonly number[]): number {
    const addresses = items.map((item) => this.#addressOf(version, item));
    return this.machine.memorySystem.access(core, addresses, Use.Load, this.machine.events.now);
  }

  /** Each lane's access to one entry of its log, through L1. */
  useLog(
    core: number,
    log: 'reads' | 'writes',
    entries: readonly (readonly [Lane, number])[],
    use: Use,
  ): number {
    const addresses = [Logged.Item, Logged.Value].flatMap((field) =>
      entries.map(([lane, entry]) => this.#logs[log].addressOf(lane, entry, field)),
    );
    return this.machine.memorySystem.access(core, addresses, use, this.machine.events.now);
  }

  /** Tells the writer table of a write. A read needs no message, since its load passes the tables. */
  announce(core: number, item: number): void {
    const { memorySystem, events } = this.machine;
    memorySystem.toPartition(core, this.#partitionOf(item), HEADER_BYTES, events.now);
  }

  /** One access's look-up in the tables, and the post-dating of its edges. */
  postDate(item: number, edges: number): number {
    const { events, options } = this.machine;
    const cycles = (1 + edges) * this.#unitCycles;
    return this.#tables[this.#partitionOf(item)].reserve(events.now, cycles) + cycles + options.l2Cycles;
  }

  /** Sends a warp's writes to the commit units, and gets their verdicts. With none, one unit is still told. */
  check(core: number, items: readonly number[]): number {
    const { memorySystem, events, options } = this.machine;
    const shares: Shares = items.length > 0 ? this.#share(items) : new Map([[core % options.partitions, []]]);
    let done = events.now;
    for (const [partition, { length }] of shares) {
      const bytes = HEADER_BYTES + length * Logged.Fields * WORD_BYTES;
      const arrival = memorySystem.toPartition(core, partition, bytes, events.now);
      const checked =
        this.#commitUnits[partition].reserve(arrival, length * this.#unitCycles) + length * this.#unitCycles;
      done = Math.max(done, this.#reply(partition, core, arrival, checked + this.#lookUpCycles));
    }
    return done;
  }

  /** Has the commit units store the writes that passed. */
  writeBack(core: number, version: Version, items: readonly number[]): number {
    const { memorySystem, events } = this.machine;
    let done = events.now;
    for (const [partition, share] of this.#share(items)) {
      const arrival = memorySystem.toPartition(core, partition, HEADER_BYTES, events.now);
      let stored = arrival;
      for (const item of share) {
        const start = this.#commitUnits[partition].reserve(arrival, this.#unitCycles);
        stored = Math.max(stored, memorySystem.accessL2(this.#addressOf(version, item), true, start));
      }
      done = Math.max(done, this.#reply(partition, core, arrival, stored));
    }
    return done;
  }

  /** As with a load, the reply takes its turn at the ports as of the request's arrival. */
  #reply(partition: number, core: number, arrival: number, ready: number): number {
    return this.machine.memorySystem.toCore(partition, core, HEADER_BYTES, arrival) + (ready - arrival);
  }

  /** A copy is made in DRAM, so L2 has none of it. New addresses for each, past all that are allocated, say just that. */
  #addressOf({ serial }: Version, item: number): number {
    const words = this.#versionWords;
    return MOST_WORDS + (serial % Math.floor(VERSION_SPACE / words)) * words + item;
  }

  #partitionOf(item: number): number {
    return this.machine.memorySystem.partitionOf(MOST_WORDS + item);
  }

  #share(items: readonly number[]): Shares {
    const shares = new Map<number, number[]>();
    for (const item of items) {
      const partition = this.#partitionOf(item);
      if (!shares.get(partition)?.push(item)) shares.set(partition, [item]);
    }
    return shares;
  }
}
