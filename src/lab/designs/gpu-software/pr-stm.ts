// PR-STM: Shen, Sharp, Blewitt, Ushaw and Morgan, "PR-STM: Priority Rule Based Software Transactions for the GPU" (2015).
//
// Reads are invisible and writes are buffered. A commit pre-locks, validates, locks and writes back. A thread may steal
// the pre-lock of one with a higher number, so lanes in lockstep need no order among their locks.
//
// It is strictly serializable, and not opaque: nothing is validated before the commit. It departs from the listing in
// the five repairs of ERRATA, and in a watchdog for doomed attempts that loop.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Options, ValuesOf } from '../../options.js';
import { Abort, type Attempt, defineDesign, type DesignContext, type Protocol } from '../../run/design.js';
import { type Watchdog, watched } from '../parts/watchdog.js';
import { COVERAGE_OPTIONS, Heap } from './heap.js';
import { ABSENT, Log, Logged, LogSpace, WriteLog } from '../parts/logs.js';
import {
  Hold,
  holdOf,
  lockWord,
  ownerOf,
  PRINTED_VERSION_BITS,
  versionOf,
  WIDE_VERSION_BITS,
} from './pr-stm-word.js';

const ERRATA = ['unlocked-reads', 'value-first', 'versions-only', 'short-versions', 'no-waiting'] as const;

const OPTIONS = {
  ...COVERAGE_OPTIONS,
  printed: { default: false, help: 'Follows the listing, with all its flaws' },
  erratum: { default: 'none', choices: ['none', ...ERRATA], help: 'Leaves just this flaw of the listing in' },
} as const satisfies Options;

/** An attempt validates after every so many accesses or computations, in case it is doomed and in a loop. */
const WATCHDOG_ACCESSES = 8192;

const enum Read {
  Item,
  Value,
  Version,
  Fields,
}

const enum Claim {
  Lock,
  Version,
  Fields,
}

interface Shared {
  readonly context: DesignContext<ValuesOf<typeof OPTIONS>, Simt>;
  readonly heap: Heap;
  readonly spaces: Readonly<Record<'reads' | 'writes' | 'claims', LogSpace>>;
  has(erratum: (typeof ERRATA)[number]): boolean;
}

class PrStmThread implements Protocol, Watchdog {
  readonly #reads: Log;
  readonly #writes: WriteLog;
  /** The lock set: the locks of its writes, and after them those that it has only read under. */
  readonly #claims: Log;
  /** How many of the claims, from the first on, it has pre-locked, and how many of those it has locked. */
  #preLocked = 0;
  #locked = 0;
  #accesses = 0;

  constructor(
    private readonly lane: Lane,
    private readonly shared: Shared,
  ) {
    this.#reads = new Log(lane, shared.spaces.reads);
    this.#writes = new WriteLog(lane, shared.spaces.writes);
    this.#claims = new Log(lane, shared.spaces.claims);
  }

  watch<T>(body: Steps<T>): Steps<T> {
    return watched(body, this);
  }

  isDue(): boolean {
    return ++this.#accesses % WATCHDOG_ACCESSES === 0;
  }

  validate(): Steps {
    return this.lane.region('validation', this.#validate(false), true);
  }

  *read(item: number): Steps<number> {
    const { lane } = this;
    const { heap, has } = this.shared;
    const lock = heap.lockOf(item);
    const before = yield* this.#versionIfUnlocked(lock);
    const written = yield* this.#writes.lookUp(item);
    if (written !== undefined) return written;
    const value = yield lane.load(heap.data + item);
    const word = yield lane.load(heap.locks + lock);
    const conflict = has('value-first') ? null : this.#changeOf(lock, word, before);
    if (conflict !== null) throw conflict;
    yield* this.#reads.push(item, value, versionOf(word));
    return value;
  }

  *write(item: number, value: number): Steps {
    const lock = this.shared.heap.lockOf(item);
    const version = yield* this.#versionIfUnlocked(lock);
    yield* this.lane.region('buffering', this.#buffer(item, value, lock, version), true);
  }

  *commit(attempt: Attempt): Steps {
    const { lane } = this;
    const { heap, has } = this.shared;
    const written = this.#claims.length;
    yield* this.#step('locks', this.#preLockWrites());
    yield* this.#step('validation', this.#validate(written > 0 && !has('unlocked-reads')));
    yield* this.#step('locks', this.#lock());
    attempt.decide();
    if (written > 0) {
      yield* heap.writeBack(lane, this.#writes);
      yield* lane.region('locks', this.#release(written), true);
    }
    this.#forget();
  }

  abort(): void {
    this.#forget();
  }

  #forget(): void {
    for (const log of [this.#reads, this.#writes, this.#claims]) log.clear();
    this.#preLocked = this.#locked = this.#accesses = 0;
  }

  /** How every access starts. */
  *#versionIfUnlocked(lock: number): Steps<number> {
    if (this.isDue()) yield* this.validate();
    const word = yield this.lane.load(this.shared.heap.locks + lock);
    if (holdOf(word) === Hold.Locked) throw this.#heldBy('locked', lock, word);
    return versionOf(word);
  }

  *#buffer(item: number, value: number, lock: number, version: number): Steps {
    if (!(yield* this.#writes.put(item, value))) return;
    // A word with a lock of its own is new to the lock set if it is new to the write set.
    const mayShare = this.shared.context.options.lockCoverage > 1;
    if (mayShare && (yield* this.lane.region('search', this.#claims.find(lock))) !== ABSENT) return;
    yield* this.#claims.push(lock, version);
  }

  *#preLockWrites(): Steps {
    const claims = this.#claims;
    for (; this.#preLocked < claims.length; this.#preLocked++) {
      const lock = yield claims.load(this.#preLocked, Claim.Lock);
      const version = yield claims.load(this.#preLocked, Claim.Version);
      yield* this.lane.region('pre-lock', this.#preLock(lock, version));
    }
  }

  /** Returns false if the pre-lock was its own already. */
  *#preLock(lock: number, version: number): Steps<boolean> {
    const { lane } = this;
    const { heap, context } = this.shared;
    const own = lockWord(version, lane.id, Hold.PreLocked);
    for (;;) {
      const word = yield lane.load(heap.locks + lock);
      if (word === own) return false;
      if (this.#waitsFor(word, version)) {
        context.count('lockWaits');
        yield lane.waitWhile(heap.locks + lock, word);
        continue;
      }
      const isPreLocked = holdOf(word) === Hold.PreLocked;
      const conflict = this.#changeOf(lock, word, version);
      if (conflict !== null) throw conflict;
      if (isPreLocked && ownerOf(word) < lane.id) throw this.#heldBy('pre-locked', lock, word);
      if ((yield lane.cas(heap.locks + lock, word, own)) !== word) continue;
      if (isPreLocked) context.count('steals');
      return true;
    }
  }

  /**
   * A thread that has locked one word may have lost another to this one. If this one aborted too, the two could repeat
   * that for ever. Waiting is safe, since a warp with locks waits for nothing.
   */
  #waitsFor(word: number, version: number): boolean {
    if (this.shared.has('no-waiting')) return false;
    return holdOf(word) === Hold.Locked && ownerOf(word) > this.lane.id && versionOf(word) === version;
  }

  /** A pre-lock checks the version, so a writer validates its reads by pre-locking them. */
  *#validate(preLocks: boolean): Steps {
    const { lane } = this;
    const { heap, has } = this.shared;
    for (let entry = 0; entry < this.#reads.length; entry++) {
      const lock = heap.lockOf(yield this.#reads.load(entry, Read.Item));
      const version = yield this.#reads.load(entry, Read.Version);
      if (preLocks) {
        yield* lane.region('pre-lock', this.#preLockRead(lock, version));
        continue;
      }
      const word = yield lane.load(heap.locks + lock);
      const conflict = this.#changeOf(lock, has('versions-only') ? lockWord(versionOf(word)) : word, version);
      if (conflict !== null) throw conflict;
    }
  }

  *#preLockRead(lock: number, version: number): Steps {
    if (!(yield* this.#preLock(lock, version))) return;
    yield* this.#claims.push(lock, version);
    this.#preLocked++;
  }

  *#lock(): Steps {
    const { lane } = this;
    const { heap } = this.shared;
    for (; this.#locked < this.#claims.length; this.#locked++) {
      const lock = yield this.#claims.load(this.#locked, Claim.Lock);
      const version = yield this.#claims.load(this.#locked, Claim.Version);
      const own = lockWord(version, lane.id, Hold.PreLocked);
      if ((yield lane.cas(heap.locks + lock, own, lockWord(version, lane.id, Hold.Locked))) === own) continue;
      throw new Abort('stolen', `a thread of higher priority stole ${heap.describeLock(lock)}`);
    }
  }

  /** Frees what it holds. The first `written` claims get new versions. */
  *#release(written: number): Steps {
    const { lane } = this;
    const { heap, has } = this.shared;
    const versions = 2 ** (has('short-versions') ? PRINTED_VERSION_BITS : WIDE_VERSION_BITS);
    for (let entry = 0; entry < this.#preLocked; entry++) {
      const address = heap.locks + (yield this.#claims.load(entry, Claim.Lock));
      const version = yield this.#claims.load(entry, Claim.Version);
      const free = lockWord(entry < written ? (version + 1) % versions : version);
      // A pre-lock may have been stolen, and is then the thief's to release.
      if (entry >= this.#locked) yield lane.cas(address, lockWord(version, lane.id, Hold.PreLocked), free);
      else yield lane.store(address, free);
    }
  }

  /** One step of a commit. The lanes that fail in it give back what they hold together, before the rest go on. */
  #step(phase: string, steps: Steps): Steps {
    return this.lane.region(phase, this.#releaseOnAbort(steps), true);
  }

  *#releaseOnAbort(steps: Steps): Steps {
    try {
      yield* this.lane.region('try', steps);
    } catch (abort) {
      yield* this.#release(0);
      throw abort;
    }
  }

  /** Why the data under a lock may no longer be as it was at `version`. */
  #changeOf(lock: number, word: number, version: number): Abort | null {
    if (versionOf(word) !== version) return new Abort('version', this.shared.heap.describeVersion(lock));
    return holdOf(word) === Hold.Locked ? this.#heldBy('locked', lock, word) : null;
  }

  #heldBy(hold: 'locked' | 'pre-locked', lock: number, word: number): Abort {
    const { heap, context } = this.shared;
    return new Abort(hold, `${context.threadName(ownerOf(word))} has ${hold} ${heap.describeLock(lock)}`);
  }
}

export const prStm = defineDesign<typeof OPTIONS, Simt>({
  id: 'pr-stm',
  summary: 'Invisible reads, and pre-locks that a thread of higher priority may steal',
  paper:
    'Shen, Sharp, Blewitt, Ushaw and Morgan, "PR-STM: Priority Rule Based Software Transactions for the GPU", 2015',
  machine: 'simt',
  guarantee: 'strict-serializable',
  options: OPTIONS,
  isFlawed: ({ printed, erratum }) => printed || erratum !== 'none',
  create(context) {
    const { machine, options } = context;
    const shared: Shared = {
      context,
      heap: new Heap(context),
      spaces: {
        reads: new LogSpace(machine, 'read sets', Read.Fields),
        writes: new LogSpace(machine, 'write sets', Logged.Fields),
        claims: new LogSpace(machine, 'lock sets', Claim.Fields),
      },
      has: (erratum) => options.printed || options.erratum === erratum,
    };
    return (lane) => new PrStmThread(lane, shared);
  },
});
