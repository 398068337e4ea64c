// The rival: a spin lock in a word of the scratchpad. On Fermi each atomic on that word is itself a loop around the
// word's lock bit (Listings 1 to 3), so these do not use the machine's own atomics, which are single instructions.

import type { Stall } from '../../machine/machine.js';
import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { type Attempt, COMPARE, compute, retry } from './instructions.js';
import { Ledger } from './ledger.js';
import { type LockUnit, OFF } from './lock-unit.js';

const FREE = 0;
const HELD = 1;
/** The instructions between an atomic's load and its store. */
const INSTRUCTIONS = { cas: 2, exchange: 1 };

type Atomic = keyof typeof INSTRUCTIONS;

export class AtomicLocks {
  readonly #ledger: Ledger;

  constructor(private readonly unit: LockUnit) {
    this.#ledger = new Ledger(unit.machine);
  }

  /** One atomic, and the test of its result. */
  *tryLock(lane: Lane, mutex: number, atomic: Atomic = 'cas'): Steps<Attempt> {
    const value = yield* this.#swap(lane, mutex, HELD, atomic);
    this.#ledger.noteRequest(lane, this.#keyOf(lane, mutex), mutex, value === FREE);
    yield compute(lane, this.unit.machine, COMPARE);
    return { value, isTaken: value === FREE };
  }

  *lock(lane: Lane, mutex: number): Steps {
    yield* retry(lane, this.unit.machine, () => this.tryLock(lane, mutex));
  }

  /** A plain store would not do: a lane in the middle of its compare-and-swap would write the old value back. */
  *unlock(lane: Lane, mutex: number): Steps {
    this.#ledger.noteRelease(this.#keyOf(lane, mutex));
    yield* this.#swap(lane, mutex, FREE, 'exchange');
  }

  explain(stall: Stall): Stall | undefined {
    return this.#ledger.explain(stall);
  }

  /** A mutex is only ever free or held, so a compare-and-swap of it stores what an exchange would. */
  *#swap(lane: Lane, mutex: number, value: number, atomic: Atomic): Steps<number> {
    const { unit } = this;
    const old = yield* retry(lane, unit.machine, function* () {
      const attempt = yield* unit.tryLock(lane, mutex);
      yield compute(lane, unit.machine, attempt.isTaken ? INSTRUCTIONS[atomic] : 0);
      yield unit.unlock(lane, attempt.isTaken ? mutex : OFF, value);
      return attempt;
    });
    return old.value;
  }

  #keyOf({ block }: Lane, mutex: number): number {
    return mutex * this.unit.machine.threads.length + block;
  }
}
