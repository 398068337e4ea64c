// What the three POWER8 designs have in common: items that are read and written in place, and the paths that a
// transaction can take, the last of which is a global lock.

import type { Cpu } from '../../machine/cpu/cpu.js';
import type { Steps, Thread } from '../../machine/operation.js';
import type { Options } from '../../options.js';
import { Abort, type Attempt, type DesignContext } from '../../run/design.js';
import { CAPACITY, Power8 } from './hardware.js';

/** Plain hardware transaction, rollback-only transaction, read-only outside the hardware, and under the lock. */
export type Path = 'htm' | 'rot' | 'readOnly' | 'lock';

/** The budgets are P8TM's. The SI-HTM paper gives none. */
export const TRIES = {
  htmTries: { default: 10, help: 'Attempts as a plain hardware transaction, before the next path' },
  rotTries: { default: 5, help: 'Attempts as a rollback-only transaction, before the lock' },
} as const satisfies Options;

export const FREE = 0;
export const LOCKED = 1;

/** What the threads share. */
export class Platform {
  readonly cpu: Cpu;
  readonly hardware: Power8;
  /** The address of the first item. */
  readonly items: number;
  readonly lock: number;

  constructor(readonly context: DesignContext<unknown, Cpu>) {
    const cpu = (this.cpu = context.machine);
    this.items = cpu.allocate('items', context.items);
    this.lock = cpu.allocate('lock', 1);
    const addressName = (address: number): string => {
      if (address < this.lock) return context.itemName(address - this.items);
      return address === this.lock ? 'the lock' : cpu.memory.describe(address);
    };
    this.hardware = new Power8(cpu, { threadName: context.threadName, addressName });
  }
}

/** One thread's present attempt. */
export class Runner {
  path: Path = 'htm';
  /** How many more attempts the transaction may make on each hardware path. */
  readonly #left = { htm: 0, rot: 0 };
  /** What writes under the lock have replaced, since the program may yet give up. */
  readonly #undo: [address: number, version: number][] = [];

  constructor(
    private readonly platform: Platform,
    private readonly thread: Thread,
    private readonly tries: { readonly htm: number; readonly rot: number },
  ) {}

  /** Takes the first of `paths` on which the transaction has attempts left, or else the lock. */
  choose(attempt: Attempt, paths: readonly Exclude<Path, 'lock'>[]): Path {
    if (attempt.retries === 0) Object.assign(this.#left, this.tries);
    return (this.path = paths.find((path) => path === 'readOnly' || this.#left[path] > 0) ?? 'lock');
  }

  /** What did not fit once is unlikely to fit the next time. */
  skipPathIfFull(abort: Abort): void {
    if (abort.cause === CAPACITY && (this.path === 'htm' || this.path === 'rot')) this.#left[this.path] = 0;
  }

  *beginHtm(): Steps {
    const { hardware, lock } = this.platform;
    yield this.thread.waitWhile(lock, LOCKED);
    yield hardware.begin(this.thread, 'plain');
    // This read is tracked, so whoever takes the lock later kills the transaction.
    if ((yield this.thread.load(lock)) !== FREE) throw new Abort('lock', 'the lock was taken as it began');
  }

  *takeLock(): Steps {
    const { lock } = this.platform;
    do yield this.thread.waitWhile(lock, LOCKED);
    while ((yield this.thread.cas(lock, FREE, LOCKED)) !== FREE);
  }

  *read(item: number): Steps<number> {
    return yield this.thread.load(this.platform.items + item);
  }

  *write(item: number, version: number): Steps {
    const address = this.platform.items + item;
    // The papers' programs never give up, so they keep no such log, and it is given no cost.
    if (this.path === 'lock') this.#undo.push([address, this.platform.cpu.memory.read(address)]);
    yield this.thread.store(address, version);
  }

  /** Returns at the very instant at which the writes become visible. */
  *commit(attempt: Attempt): Steps {
    const { hardware, lock, context } = this.platform;
    this.#undo.length = 0;
    if (this.path === 'lock') yield this.thread.store(lock, FREE);
    else if (this.path !== 'readOnly') yield hardware.commit(this.thread);
    attempt.decide();
    context.count(`${this.path}Commits`);
  }

  *rollBack(): Steps {
    this.platform.hardware.discard(this.thread);
    if (this.path === 'htm' || this.path === 'rot') this.#left[this.path]--;
    if (this.path !== 'lock') return;
    for (const [address, version] of this.#undo.splice(0).reverse())
      yield this.thread.store(address, version);
    yield this.thread.store(this.platform.lock, FREE);
  }
}
