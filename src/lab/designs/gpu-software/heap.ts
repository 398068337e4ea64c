// The data and the table of locks over it, which both designs keep in global memory.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Options } from '../../options.js';
import type { DesignContext } from '../../run/design.js';
import type { WriteLog } from '../parts/logs.js';

export const COVERAGE_OPTIONS = {
  lockCoverage: { default: 1, min: 1, help: 'How many neighbouring words share a lock' },
} as const satisfies Options;

type Context = DesignContext<{ readonly lockCoverage: number }, Simt>;

export class Heap {
  readonly data: number;
  readonly locks: number;
  readonly lockCount: number;
  // Only for the reasons of aborts: no thread acts on these.
  readonly #writerOf = new Map<number, number>();
  readonly #lastWrittenUnder = new Map<number, number>();

  constructor(
    private readonly context: Context,
    mostLocks: number = Infinity,
  ) {
    const { machine, items, options } = context;
    this.lockCount = Math.min(Math.ceil(items / options.lockCoverage), mostLocks);
    this.data = machine.allocate('data', items);
    this.locks = machine.allocate('locks', this.lockCount);
  }

  lockOf(item: number): number {
    return Math.floor(item / this.context.options.lockCoverage) % this.lockCount;
  }

  /** Ends with a fence, so that locks can then be released. */
  *writeBack(lane: Lane, writes: WriteLog): Steps {
    const written = (item: number): void => {
      this.#writerOf.set(item, lane.id);
      this.#lastWrittenUnder.set(this.lockOf(item), item);
    };
    yield* lane.region('write-back', writes.writeBack(this.data, written), true);
    yield lane.fence();
  }

  describeWrite(item: number): string {
    const { threadName, itemName } = this.context;
    return `${threadName(this.#writerOf.get(item) as number)} has written ${itemName(item)}`;
  }

  /** Why a lock has a new version. */
  describeVersion(lock: number): string {
    return `${this.describeWrite(this.#lastWrittenUnder.get(lock) as number)}, whose lock it depends on`;
  }

  describeLock(lock: number): string {
    return `the lock of ${this.context.itemName(lock * this.context.options.lockCoverage)}`;
  }
}
