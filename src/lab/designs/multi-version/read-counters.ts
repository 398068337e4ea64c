// PermiSTM's three ways to commit only at an instant when no item of the write set has a reader.

import type { Cpu } from '../../machine/cpu/cpu.js';
import type { Steps, Thread } from '../../machine/operation.js';
import type { DesignContext } from '../../run/design.js';
import { nextStatus, readersOf, State, tagged, tagOf } from './permistm-words.js';

type Context = DesignContext<{ readonly printed: boolean; readonly spuriousAborts: number }, Cpu>;

/** One thread's use of the counters, which are given by their addresses. */
export abstract class ReadCounters {
  constructor(
    protected readonly context: Context,
    protected readonly statusOf: (thread: number) => number,
    protected readonly thread: Thread,
  ) {}

  abstract increment(counter: number): Steps;
  abstract decrement(counter: number): Steps;
  /** Its last operation sets this thread's status to committed. */
  abstract commit(counters: readonly number[]): Steps;

  /** Gives the counter's word once it has no readers. */
  protected *awaitReaders(counter: number): Steps<number> {
    let word = yield this.thread.load(counter);
    if (readersOf(word) !== 0) this.context.count('waitsForReaders');
    while (readersOf(word) !== 0) word = yield this.thread.waitWhile(counter, word);
    return word;
  }

  /** Tries once to replace a word by a function of it. */
  protected *tryChange(address: number, change: (word: number) => number): Steps<boolean> {
    const word = yield this.thread.load(address);
    return (yield this.thread.cas(address, word, change(word))) === word;
  }

  /** Simulated hardware: one indivisible step, which pays for each access and for one atomic update. */
  protected *indivisibly(action: (words: Words) => number): Steps<number> {
    const { machine } = this.context;
    const { id } = this.thread;
    const words: Words = {
      read(address) {
        machine.charge(id, address, false);
        return machine.memory.read(address);
      },
      write(address, value) {
        machine.charge(id, address, true);
        machine.poke(address, value);
      },
    };
    return yield this.thread.special(() => action(words), machine.options.fenceCycles);
  }
}

interface Words {
  read(address: number): number;
  write(address: number, value: number): void;
}

/** Section 3: one k-compare-single-swap compares every counter and swaps the status. */
class MultiWordCounters extends ReadCounters {
  *increment(counter: number): Steps {
    while (!(yield* this.tryChange(counter, (readers) => readers + 1)));
  }

  *decrement(counter: number): Steps {
    const tryDecrement = (): Steps<boolean> => this.tryChange(counter, (readers) => readers - 1);
    // Erratum: line 57 negates its exit, and so goes on until a decrement fails.
    if (this.context.options.printed) while (yield* tryDecrement()) yield this.thread.pause(0);
    else while (!(yield* tryDecrement()));
  }

  *commit(counters: readonly number[]): Steps {
    const status = this.statusOf(this.thread.id);
    for (;;) {
      const busy = yield* this.indivisibly(({ read, write }) => {
        const index = counters.findIndex((counter) => read(counter) !== 0);
        if (index < 0) write(status, nextStatus(read(status), State.Committed));
        return index;
      });
      if (busy < 0) return;
      yield* this.awaitReaders(counters[busy]);
    }
  }
}

/** Section 5: the writer tags each empty counter, and a reader who finds a tag spoils the writer's last swap. */
class TaggedCounters extends ReadCounters {
  *increment(counter: number): Steps {
    const { thread } = this;
    for (;;) {
      const word = yield thread.load(counter);
      const tag = tagOf(word);
      if (tag !== null) {
        const status = yield thread.cas(
          this.statusOf(tag.owner),
          tag.status,
          nextStatus(tag.status, State.Null),
        );
        if (status === tag.status) this.context.count('invalidations');
      }
      if ((yield thread.cas(counter, word, word + 1)) === word) return;
    }
  }

  /** It also clears the tag, which whoever raised the count has dealt with. */
  *decrement(counter: number): Steps {
    while (!(yield* this.tryChange(counter, (word) => readersOf(word) - 1)));
  }

  *commit(counters: readonly number[]): Steps {
    const { thread } = this;
    const address = this.statusOf(thread.id);
    for (;;) {
      const status = yield thread.load(address);
      for (const counter of counters) yield* this.#tag(counter, tagged(thread.id, status));
      yield thread.mark('tagged');
      if ((yield thread.cas(address, status, nextStatus(status, State.Committed))) === status) return;
    }
  }

  *#tag(counter: number, tag: number): Steps {
    for (;;) {
      const word = yield* this.awaitReaders(counter);
      if ((yield this.thread.cas(counter, word, tag)) === word) return;
    }
  }
}

/**
 * Section 6: a reader spoils the status and raises the count in one hardware transaction, so the writer cannot tag
 * again in between. The writer's hardware transactions each have one word, and stay loads and compare-and-swaps.
 */
class HardwareCounters extends TaggedCounters {
  override increment(counter: number): Steps {
    return this.#transact(({ read, write }) => {
      const word = read(counter);
      const tag = tagOf(word);
      if (tag !== null && read(this.statusOf(tag.owner)) === tag.status) {
        write(this.statusOf(tag.owner), nextStatus(tag.status, State.Null));
        this.context.count('invalidations');
      }
      // Erratum: pseudocode 4, as indented, raises only a counter that has a tag.
      if (tag !== null || !this.context.options.printed) write(counter, word + 1);
    });
  }

  override decrement(counter: number): Steps {
    return this.#transact(({ read, write }) => write(counter, readersOf(read(counter)) - 1));
  }

  *#transact(body: (words: Words) => void): Steps {
    const { thread, context } = this;
    while (thread.random.chance(context.options.spuriousAborts / 100)) {
      context.count('hardwareAborts');
      yield thread.fence();
    }
    yield* this.indivisibly((words) => {
      body(words);
      return 0;
    });
  }
}

export const READ_COUNTERS: Record<string, typeof MultiWordCounters | typeof TaggedCounters> = {
  cas: TaggedCounters,
  kcss: MultiWordCounters,
  htm: HardwareCounters,
};
