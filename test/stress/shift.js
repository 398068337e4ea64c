// Tells a worker when to work, and shows how far it has got, with no need for either side's event loop.

const PHASE = 0;
const ROUNDS = 1;
const REFUSALS = 2;
const CRAMPED = 3;
const WORDS = 4;

const WAITING = 0;
const WORKING = 1;
const OVER = 2;

export class Shift {
  constructor(words = new Int32Array(new SharedArrayBuffer(WORDS * Int32Array.BYTES_PER_ELEMENT))) {
    this.words = words;
  }

  get rounds() {
    return Atomics.load(this.words, ROUNDS);
  }

  get refusals() {
    return Atomics.load(this.words, REFUSALS);
  }

  /** From now on a full heap is no failure. */
  expectRefusals() {
    Atomics.store(this.words, CRAMPED, 1);
  }

  /** Calls `action`. False if a full heap refused it, and that was expected. */
  tries(action) {
    try {
      action();
      return true;
    } catch (error) {
      if (error.code !== 'HEAP_FULL' || Atomics.load(this.words, CRAMPED) === 0) throw error;
      Atomics.add(this.words, REFUSALS, 1);
      return false;
    }
  }

  begin() {
    Atomics.store(this.words, PHASE, WORKING);
    Atomics.notify(this.words, PHASE);
  }

  end() {
    Atomics.store(this.words, PHASE, OVER);
  }

  /** Calls `round` for as long as the shift lasts, and returns how often it was not refused. */
  repeat(round) {
    Atomics.wait(this.words, PHASE, WAITING);
    while (Atomics.load(this.words, PHASE) === WORKING) {
      if (this.tries(() => round(this.rounds))) Atomics.add(this.words, ROUNDS, 1);
    }
    return this.rounds;
  }
}
