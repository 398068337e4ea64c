// GPU-STM's value-only variant, after Dalessandro, Spear and Scott's NOrec: the clock is also the only lock, and a
// transaction compares all its values whenever that has moved.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Attempt, Protocol } from '../../run/design.js';
import { FilteredWriteLog } from './filtered-write-log.js';
import { freeAt, type GpuStm, versionIn, whenFree } from './gpu-stm-shared.js';
import { ValueLog } from './value-log.js';

export class SequenceLockThread implements Protocol {
  readonly #reads: ValueLog;
  readonly #writes: FilteredWriteLog;
  /** The clock's word when all its reads last held. */
  #snapshot = 0;

  constructor(
    private readonly lane: Lane,
    private readonly shared: GpuStm,
  ) {
    this.#reads = new ValueLog(lane, shared);
    this.#writes = new FilteredWriteLog(lane, shared.spaces.writes);
  }

  *begin(): Steps {
    this.#reads.clear();
    this.#writes.clear();
    this.#snapshot = yield* whenFree(this.lane, this.shared.clock);
    yield this.lane.fence();
  }

  *read(item: number, attempt: Attempt): Steps<number> {
    const written = yield* this.#writes.lookUp(item);
    if (written !== undefined) return written;
    const value = yield* this.lane.region('load', this.#load(item, attempt));
    yield* this.lane.region('buffering', this.#reads.push(item, value), true);
    return value;
  }

  *write(item: number, value: number): Steps {
    yield* this.lane.region('buffering', this.#writes.put(item, value), true);
  }

  *commit(attempt: Attempt): Steps {
    if (this.#writes.length > 0) yield* this.lane.loop(() => this.#mustRetryCommit(attempt));
  }

  *#load(item: number, attempt: Attempt): Steps<number> {
    const { lane } = this;
    const { heap, clock } = this.shared;
    for (;;) {
      const value = yield lane.load(heap.data + item);
      yield lane.fence();
      if ((yield lane.load(clock)) === this.#snapshot) return value;
      yield* lane.region('validation', this.#catchUp(attempt), true);
    }
  }

  /** The winner releases the lock before the losers beside it wait for that. */
  *#mustRetryCommit(attempt: Attempt): Steps<boolean> {
    const { lane } = this;
    const { clock, context } = this.shared;
    const isWinner = (yield lane.cas(clock, this.#snapshot, this.#snapshot + 1)) === this.#snapshot;
    yield* lane.when(isWinner, () => this.#publish(attempt));
    if (isWinner) return false;
    context.count('lockRetries');
    yield* lane.region('validation', this.#catchUp(attempt), true);
    return true;
  }

  *#publish(attempt: Attempt): Steps {
    const { lane } = this;
    const { heap, clock } = this.shared;
    attempt.decide();
    yield lane.fence();
    yield* heap.writeBack(lane, this.#writes);
    yield lane.store(clock, freeAt(versionIn(this.#snapshot) + 1));
  }

  /** Moves the snapshot to the present, or aborts. */
  *#catchUp(attempt: Attempt): Steps {
    const { lane } = this;
    const { clock } = this.shared;
    do {
      this.#snapshot = yield* whenFree(lane, clock);
      const change = yield* lane.region('values', this.#reads.compare());
      if (change !== null) throw change;
      yield lane.fence();
    } while ((yield lane.load(clock)) !== this.#snapshot);
    this.#reads.confirm(attempt);
  }
}
