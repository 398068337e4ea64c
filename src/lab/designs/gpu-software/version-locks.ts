// GPU-STM's Algorithm 3, over a table of version locks: every variant but the value-only one.
//
// A lock's version is the clock's time at the last commit that wrote under it. Invariant: all that an attempt has read
// was in memory at the time of its snapshot.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { mix } from '../../random.js';
import { Abort, type Attempt, type Protocol } from '../../run/design.js';
import { FilteredWriteLog } from './filtered-write-log.js';
import { freeAt, type GpuStm, isHeld, versionIn, whenFree } from './gpu-stm-shared.js';
import { LockLog, lockIn, READ_BIT, WRITE_BIT } from './lock-log.js';
import { Logged } from '../parts/logs.js';
import { ValueLog } from './value-log.js';

export interface Policy {
  /** Whether a stale timestamp leads to a comparison of values. If not, it aborts the attempt. */
  readonly isHierarchical: boolean;
  /** Whether locks are taken in ascending order. If not, lanes that fail to get theirs try again one by one. */
  readonly sortsLocks: boolean;
}

const MOST_PAUSE_DOUBLINGS = 6;

/** A lock that another held, and its word. */
interface Obstacle {
  readonly lock: number;
  readonly word: number;
}

export class VersionLockThread implements Protocol {
  readonly #reads: ValueLog;
  readonly #writes: FilteredWriteLog;
  readonly #locks: LockLog;
  #snapshot = 0;
  /** Whether the commit has met a lock that it had read under, with a version past the snapshot. */
  #isStale = false;
  #lockAttempts = 0;
  /** Tries in a row, over all its attempts, in which no lane of the warp got its locks. */
  #fruitlessTries = 0;
  /** How many locks it holds: the first of a walk of their log. */
  #held = 0;

  constructor(
    private readonly lane: Lane,
    private readonly shared: GpuStm,
    private readonly policy: Policy,
  ) {
    this.#reads = new ValueLog(lane, shared);
    this.#writes = new FilteredWriteLog(lane, shared.spaces.writes);
    this.#locks = new LockLog(lane, shared, policy.sortsLocks);
  }

  *begin(): Steps {
    for (const log of [this.#reads, this.#writes, this.#locks]) log.clear();
    this.#isStale = false;
    this.#lockAttempts = 0;
    this.#snapshot = yield this.lane.load(this.shared.clock);
    yield this.lane.fence();
  }

  *read(item: number, attempt: Attempt): Steps<number> {
    const { lane } = this;
    const { heap } = this.shared;
    const written = yield* this.#writes.lookUp(item);
    if (written !== undefined) return written;
    const loaded = yield lane.load(heap.data + item);
    if (this.policy.isHierarchical) yield* lane.region('buffering', this.#reads.push(item, loaded), true);
    const value = yield* lane.region('validation', this.#check(item, loaded, attempt), true);
    yield* lane.region('buffering', this.#locks.add(heap.lockOf(item), READ_BIT), true);
    return value;
  }

  *write(item: number, value: number): Steps {
    const { lane } = this;
    yield* lane.region('buffering', this.#writes.put(item, value), true);
    yield* lane.region('buffering', this.#locks.add(this.shared.heap.lockOf(item), WRITE_BIT), true);
  }

  /** One that has not written takes effect at its last read. */
  *commit(attempt: Attempt): Steps {
    if (this.#writes.length > 0) yield* this.lane.loop(() => this.#mustRetryCommit(attempt));
  }

  /** Gives what was loaded, or a later write of the same value. */
  *#check(item: number, loaded: number, attempt: Attempt): Steps<number> {
    const { lane } = this;
    const { heap } = this.shared;
    const lock = heap.lockOf(item);
    yield lane.fence();
    const version = versionIn(yield* whenFree(lane, heap.locks + lock));
    if (version <= this.#snapshot) return loaded;
    if (!this.policy.isHierarchical) throw this.#staleAbort(lock);
    this.#snapshot = version;
    yield* lane.loop(() => this.#mustRevalidate());
    return this.#reads.confirm(attempt).get(item) ?? loaded;
  }

  /** Post-validation. Equal values count only if no commit has touched their locks since before the comparison. */
  *#mustRevalidate(): Steps<boolean> {
    const { lane } = this;
    const { heap } = this.shared;
    const change = yield* lane.region('values', this.#reads.compare());
    if (change !== null) throw change;
    yield lane.fence();
    for (let entry = 0; entry < this.#reads.length; entry++) {
      const word = yield lane.load(heap.locks + heap.lockOf(yield this.#reads.load(entry, Logged.Item)));
      if (!isHeld(word) && versionIn(word) <= this.#snapshot) continue;
      this.#snapshot = versionIn(word);
      return true;
    }
    return false;
  }

  /** All of a commit is inside its loop, so no lane waits at the loop's end with a lock in hand. */
  *#mustRetryCommit(attempt: Attempt): Steps<boolean> {
    const { lane, policy } = this;
    const { heap, context } = this.shared;
    if (policy.isHierarchical && context.options.compareBeforeLocking) {
      const change = yield* lane.region('validation', this.#reads.compare(), true);
      if (change !== null) throw change;
    }
    const start = context.machine.cycles;
    const obstacle = yield* lane.region('locks', this.#lockByPolicy(), true);
    const hasAnyLocked = (yield lane.ballot(obstacle === null)) !== 0;
    this.#fruitlessTries = hasAnyLocked ? 0 : this.#fruitlessTries + 1;
    yield* lane.when(obstacle === null, () => this.#publish(attempt));
    if (obstacle === null) return false;
    this.#lockAttempts++;
    if (!hasAnyLocked)
      yield* lane.region('locks', this.#standBy(obstacle, context.machine.cycles - start), true);
    if (this.#lockAttempts === context.options.lockAttempts)
      throw new Abort('locked', `another commit holds ${heap.describeLock(obstacle.lock)}`);
    context.count('lockRetries');
    return true;
  }

  *#lockByPolicy(): Steps<Obstacle | null> {
    const { lane } = this;
    const obstacle = yield* lane.region('in parallel', this.#lock());
    if (obstacle === null || this.policy.sortsLocks) return obstacle;
    this.shared.context.count('lockTurns');
    return yield* lane.region(`lane ${lane.index}`, this.#lock());
  }

  /** Takes every lock, of reads as well as writes, or none. The lanes that fail give theirs back together. */
  *#lock(): Steps<Obstacle | null> {
    const failure = yield* this.lane.region('acquire', this.#acquire());
    if (failure !== null) yield* this.#release();
    if (failure instanceof Abort) throw failure;
    return failure;
  }

  *#acquire(): Steps<Obstacle | Abort | null> {
    const { heap, setLockBit } = this.shared;
    this.#locks.rewind();
    while (this.#held < this.#locks.length) {
      const entry = yield* this.#locks.next();
      const lock = lockIn(entry);
      const word = yield this.lane.together(setLockBit, heap.locks + lock);
      if (isHeld(word)) return { lock, word };
      this.#held++;
      if ((entry & READ_BIT) === 0 || versionIn(word) <= this.#snapshot) continue;
      if (!this.policy.isHierarchical) return this.#staleAbort(lock);
      this.#isStale = true;
    }
    return null;
  }

  /** For a warp in which no lane got its locks. Like any spin on this machine, it skips tries that are bound to fail. */
  *#standBy({ lock, word }: Obstacle, tryCycles: number): Steps {
    const { lane } = this;
    const { heap, context } = this.shared;
    yield lane.waitAny(heap.locks + lock, word);
    if (this.policy.sortsLocks || context.options.printed || this.#fruitlessTries < 2) return;
    // Turns order only the lanes of one warp. Two warps can foil each other for ever, unless they fall out of step.
    const longest = tryCycles * 2 ** Math.min(this.#fruitlessTries - 2, MOST_PAUSE_DOUBLINGS);
    // One draw for the warp. It waits for its slowest lane, and the greatest of many draws hardly varies.
    const share = mix(mix(lane.warp) ^ context.machine.cycles) / 2 ** 32;
    yield lane.pause(Math.floor(share * longest));
  }

  *#publish(attempt: Attempt): Steps {
    const { lane } = this;
    const { heap, clock } = this.shared;
    yield* lane.when(this.#isStale, () => this.#validateUnderLocks(attempt));
    yield lane.fence();
    yield* heap.writeBack(lane, this.#writes);
    const version = (yield lane.add(clock, 1)) + 1;
    attempt.decide();
    yield* this.#release(version);
  }

  *#validateUnderLocks(attempt: Attempt): Steps {
    const change = yield* this.lane.region('validation', this.#reads.compare(), true);
    if (change === null) return void this.#reads.confirm(attempt);
    yield* this.#release();
    throw change;
  }

  /** Frees the locks that it holds. Those of writes get `version`, if there is one. */
  #release(version?: number): Steps {
    return this.lane.region('release', this.#unlock(version), true);
  }

  *#unlock(version: number | undefined): Steps {
    const { lane } = this;
    this.#locks.rewind();
    for (; this.#held > 0; this.#held--) {
      const entry = yield* this.#locks.next();
      const address = this.shared.heap.locks + lockIn(entry);
      const isRenewed = version !== undefined && (entry & WRITE_BIT) !== 0;
      yield lane.store(address, isRenewed ? freeAt(version) : (yield lane.load(address)) - 1);
    }
  }

  #staleAbort(lock: number): Abort {
    return new Abort('version', this.shared.heap.describeVersion(lock));
  }
}
