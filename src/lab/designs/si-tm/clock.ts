// SI-TM's global counter, with its vectors of start and end stamps.
//
// Invariant: a start stamp is above the end stamp of every commit that has been published, and below that of every
// commit that is under way. So a snapshot holds the whole of a commit, or none of it.

import type { Machine } from '../../machine/machine.js';
import type { Steps, Thread } from '../../machine/operation.js';
import { Abort } from '../../run/design.js';
import type { Obstacle } from '../parts/obstacle.js';
import { type Controller, LATCH_WORDS } from './controller.js';

/** The stamp of what was there before the clock started. */
export const ANCIENT = 1;
const NONE = 0;

const enum Overflow {
  No,
  Raised,
  BeingHandled,
}

const OVERFLOWED = new Abort(
  'clock overflow',
  'the clock ran out of stamps, which aborts every active transaction',
);

interface ClockOptions {
  readonly gap: number;
  readonly lastStamp: number;
  readonly printed: boolean;
}

/** Which versions may still be read. */
export interface Census {
  /** Versions up to this stamp are committed, and whoever is not in `starts` will start after it. */
  readonly published: number;
  /** Of the other active transactions. */
  readonly starts: readonly number[];
}

export class ClockWords {
  readonly latch: number;
  /** How far the clock has come from ANCIENT. */
  readonly elapsed: number;
  readonly published: number;
  /** The lowest end stamp of the commits under way. */
  readonly nextEnd: number;
  readonly overflow: number;
  readonly starts: number;
  readonly ends: number;

  constructor(
    machine: Machine,
    readonly threads: number,
  ) {
    this.latch = machine.allocate('clock latch', LATCH_WORDS);
    this.elapsed = machine.allocate('clock', 2);
    this.published = this.elapsed + 1;
    this.nextEnd = machine.allocate('next end stamp', 1);
    this.overflow = machine.allocate('clock overflow', 1);
    this.starts = machine.allocate('start stamps', threads);
    this.ends = machine.allocate('end stamps', threads);
  }
}

/** One thread's use of the clock. */
export class Clock {
  start = NONE;
  end = NONE;

  constructor(
    private readonly words: ClockWords,
    private readonly options: ClockOptions,
    private readonly thread: Thread,
    private readonly controller: Controller,
    private readonly count: (name: string) => void,
  ) {}

  /** `forgetStamps` is the overflow handler's work on memory, which it does while no transaction is active. */
  *takeStart(forgetStamps: () => Steps): Steps {
    const { controller, thread, words } = this;
    let hasStalled = false;
    while (this.start === NONE) {
      let obstacle = yield* controller.exclusively(words.latch, this.#tryToStart());
      if (obstacle === 'overflow') yield* this.#handleOverflow(forgetStamps);
      // It looks without the latch, which the commits that it waits for need.
      while (obstacle !== 'overflow' && obstacle !== null) {
        hasStalled = true;
        yield thread.waitWhile(obstacle.address, obstacle.value);
        obstacle = yield* controller.inCore(this.#obstacle());
      }
    }
    if (hasStalled) this.count('stalledStarts');
  }

  takeEnd(): Steps {
    return this.controller.exclusively(this.words.latch, this.#takeEnd());
  }

  /** Waits until every commit with a lower end stamp has been published or withdrawn. */
  *awaitTurn(): Steps {
    if (this.options.printed) return;
    for (let next = NONE; next !== this.end;) next = yield this.thread.waitWhile(this.words.nextEnd, next);
  }

  /** Gives up the stamps. Before a commit is published it must be its turn; otherwise its versions must be gone. */
  release(publishes: boolean): Steps {
    const steps = this.#release(publishes);
    return this.end === NONE
      ? this.controller.inCore(steps)
      : this.controller.exclusively(this.words.latch, steps);
  }

  *census(): Steps<Census> {
    const { thread, words } = this;
    // Read first: whoever started before this was published is in the vector by now.
    const published = Math.max(yield thread.load(words.published), ANCIENT);
    const starts: number[] = [];
    for (let other = 0; other < words.threads; other++) {
      const start = yield thread.load(words.starts + other);
      if (start !== NONE && other !== thread.id) starts.push(start);
    }
    return { published, starts };
  }

  *checkOverflow(): Steps {
    if ((yield this.thread.load(this.words.overflow)) !== Overflow.No) throw OVERFLOWED;
  }

  *#obstacle(): Steps<Obstacle | null> {
    const { thread, words, options } = this;
    const overflow = yield thread.load(words.overflow);
    if (overflow === Overflow.BeingHandled) return { address: words.overflow, value: overflow };
    const start = ANCIENT + (yield thread.load(words.elapsed)) + 1;
    const nextEnd = yield thread.load(words.nextEnd);
    const gapHasRunOut = nextEnd !== NONE && (options.printed ? start === nextEnd : start >= nextEnd);
    return gapHasRunOut ? { address: words.nextEnd, value: nextEnd } : null;
  }

  *#tryToStart(): Steps<Obstacle | 'overflow' | null> {
    const { thread, words, options } = this;
    const obstacle = yield* this.#obstacle();
    if (obstacle !== null) return obstacle;
    const start = ANCIENT + (yield thread.load(words.elapsed)) + 1;
    if (start > options.lastStamp || (yield thread.load(words.overflow)) === Overflow.Raised) {
      yield thread.store(words.overflow, Overflow.BeingHandled);
      return 'overflow';
    }
    yield thread.store(words.elapsed, start - ANCIENT);
    yield thread.store(words.starts + thread.id, (this.start = start));
    return null;
  }

  *#takeEnd(): Steps {
    const { thread, words, options } = this;
    yield* this.checkOverflow();
    const elapsed = yield thread.load(words.elapsed);
    const end = ANCIENT + elapsed + options.gap;
    if (end > options.lastStamp) {
      yield thread.store(words.overflow, Overflow.Raised);
      throw OVERFLOWED;
    }
    yield thread.store(words.elapsed, elapsed + 1);
    yield thread.store(words.ends + thread.id, (this.end = end));
    if ((yield thread.load(words.nextEnd)) === NONE) yield thread.store(words.nextEnd, end);
  }

  *#release(publishes: boolean): Steps {
    const { thread, words, end } = this;
    if (end !== NONE) {
      if (publishes) {
        const floor = this.options.printed ? 0 : yield thread.load(words.elapsed);
        yield thread.store(words.elapsed, Math.max(floor, end - ANCIENT));
        yield thread.store(words.published, end);
      }
      yield thread.store(words.ends + thread.id, NONE);
      let lowest = Infinity;
      for (let other = 0; other < words.threads; other++) {
        lowest = Math.min(lowest, (yield thread.load(words.ends + other)) || Infinity);
      }
      yield thread.store(words.nextEnd, lowest === Infinity ? NONE : lowest);
    }
    yield thread.store(words.starts + thread.id, NONE);
    this.start = this.end = NONE;
  }

  /** The paper's interrupt handler. */
  *#handleOverflow(forgetStamps: () => Steps): Steps {
    const { thread, words } = this;
    this.count('clockOverflows');
    for (let other = 0; other < words.threads; other++) {
      const start = yield thread.load(words.starts + other);
      if (start !== NONE) yield thread.waitWhile(words.starts + other, start);
    }
    yield* forgetStamps();
    yield* this.controller.exclusively(words.latch, this.#restart());
  }

  *#restart(): Steps {
    const { elapsed, published, overflow } = this.words;
    for (const address of [elapsed, published, overflow]) yield this.thread.store(address, 0);
  }
}
