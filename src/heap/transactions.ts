// Runs bodies as transactions on one thread: the retry loop, nesting, and what follows a commit.

import { closedError, hasCode, WeftError } from '../errors.js';
import { Standing } from '../kernel/abi.js';
import { checkResult } from './body.js';
import type { Kernel } from './kernel.js';
import type { Member } from './member.js';
import { Beacon, beaconIn, Recorder } from './profiling/recorder.js';
import { Sleeper } from './sleeper.js';
import { Store } from './store.js';
import { Watch } from './watch.js';

const enum State {
  Idle,
  Updating,
  Reading,
  /** A stack overflow cut a rollback short. The next call finishes it. */
  Unwinding,
  Closed,
}

export type Isolation = 'serializable' | 'snapshot';

const enum Pass {
  None,
  First,
}

const NO_VIEW = 0;

/** How to wait after an attempt that has called `retry`. The blocks that the error passes through fill it in. */
export interface Pause {
  /** A time of `performance.now()`. */
  deadline: number;
  blocks: boolean;
  /** If not, the body runs again at once, to find out what it reads. */
  readsAreLogged: boolean;
  /** If not, the thread naps before it first looks for a change. */
  isUrgent: boolean;
}

/** What a transaction throws when it has to wait, and must not block. */
export class Suspension {
  constructor(
    readonly watch: Watch,
    readonly deadline: number,
  ) {}
}

export class Transactions {
  readonly kernel: Kernel;
  readonly store: Store;
  readonly sleeper: Sleeper;
  readonly beacon: Uint32Array;
  /** Set while this thread takes part in a profile. */
  recorder: Recorder | null = null;
  /** Set from a call of `retry` until the attempt ends. */
  pause: Pause | null = null;
  /** Whether the running body is under snapshot isolation. */
  isolates = false;
  /** How many of the hash tables' sightings are the running attempt's. */
  sightings = 0;
  private state = State.Idle;
  /**
   * A container that holds this number has been found to exist in the eyes of the running body, and need not
   * look itself up again. Between transactions no container holds it.
   */
  pass: number = Pass.None;
  /** The pass that first attempts start with. It outlives them because the kernel watches for drops. */
  private standingPass: number = Pass.First;
  private lastPass = this.standingPass;
  private callbacks: (() => void)[] | null = null;
  /** The open snapshots being read, innermost last. */
  private readonly views: number[] = [];
  /** Raised around the end of a nested block, so that it stays raised if the stack overflows there. */
  private strandedScopes = 0;

  /** `clearGraveyard` frees what dropped containers still hold, and says whether there was any. */
  constructor(
    readonly member: Member,
    readonly clearGraveyard: () => boolean,
  ) {
    this.kernel = member.kernel;
    this.store = new Store(member.kernel, member.memory);
    this.sleeper = new Sleeper(member);
    this.beacon = beaconIn(member.memory);
    this.followProfile();
  }

  isOpen(): boolean {
    return this.state !== State.Closed;
  }

  checkOpen(): void {
    if (!this.isOpen()) throw closedError();
  }

  close(): void {
    if (this.state === State.Closed) return;
    if (this.isRunning()) {
      throw new WeftError('IN_TRANSACTION', 'A heap cannot close inside a transaction. Close it afterwards.');
    }
    this.shut();
    this.member.leave();
  }

  shut(): void {
    this.state = State.Closed;
    this.pass = Pass.None;
    this.sleeper.close();
  }

  /** Whether a body is running. Throws if the heap is closed. */
  isRunning(): boolean {
    if (this.state >= State.Unwinding) {
      this.checkOpen();
      this.rollBack();
    }
    return this.state !== State.Idle;
  }

  /** Whether a container that holds `pass` may make a read that is a transaction by itself, and checks for drops. */
  allowsLoneRead(pass: number): boolean {
    return this.state === State.Idle && pass === this.standingPass;
  }

  /** Frees what dead threads and dropped containers hold. True if there was any. Not for the middle of a transaction. */
  clearUp(): boolean {
    return this.member.reap() || this.clearGraveyard();
  }

  checkWritable(): void {
    if (this.state === State.Updating) return;
    throw new WeftError('READ_ONLY', 'A snapshot is read-only. Make the change in heap.atomic instead.');
  }

  /** Call before a container looks itself up to earn the pass. */
  prepareLookup(): void {
    this.followProfile();
    if (this.pass === this.standingPass && !this.kernel.trustLookups()) this.changePass();
  }

  /** Until the transaction ends, containers earn a pass that ends with it. */
  changePass(): void {
    this.pass = ++this.lastPass;
  }

  /** For whenever the kernel stops watching for drops. */
  revokePasses(): void {
    this.standingPass = ++this.lastPass;
    this.changePass();
  }

  /** Has every container look itself up again. Only for the start of an attempt. */
  renewStandingPass(): void {
    const isStanding = this.pass === this.standingPass;
    this.revokePasses();
    if (isStanding) this.pass = this.standingPass;
  }

  /** Joins the running profile, or leaves one that is over. A start makes every thread lose or look up, and so come here. */
  followProfile(): void {
    const running = this.beacon[Beacon.Running];
    if (running === (this.recorder === null ? 0 : this.recorder.profile)) return;
    this.recorder = running === 0 ? null : new Recorder(this, running);
  }

  /** Kept small, so that engines inline it and the body into the caller. */
  atomic<T>(body: () => T): T {
    if (this.state !== State.Idle && this.isRunning()) return this.nested(body);
    let result: T | undefined;
    this.pass = this.standingPass;
    for (;;) {
      try {
        this.state = State.Updating;
        this.sightings = 0;
        result = this.recorder === null ? body() : this.recorder.run(body);
        if (typeof result === 'object' || this.strandedScopes !== 0) this.checkEnd(result);
        if (this.kernel.commit()) break;
        this.prepareRetry();
      } catch (error) {
        this.state = State.Unwinding;
        this.pass = Pass.None;
        if (this.kernel.standing() === Standing.Committed) break;
        this.prepareRetryOrThrow(error);
      }
    }
    // A stack overflow after the commit point leaves the kernel to be tidied by the next call.
    if (this.state === State.Updating) this.state = State.Idle;
    this.pass = Pass.None;
    if (this.callbacks !== null) this.runCallbacks();
    return result as T;
  }

  /** A nested block keeps the isolation of the outer one, unless it asks for a stronger one. */
  isolated<T>(body: () => T, isolation: Isolation | undefined): T {
    if (isolation === 'serializable') return this.ensure(body);
    if (isolation === undefined || this.isRunning()) return this.atomic(body);
    // Snapshot isolation logs no reads and waiting needs them, so the attempt after a retry is serializable.
    let logsReads = false;
    return this.atomic(() => {
      this.revokePasses();
      if (!logsReads) this.kernel.beginIsolated();
      try {
        this.isolates = !logsReads;
        return body();
      } finally {
        this.isolates = false;
        if (this.pause !== null) this.pause.readsAreLogged = logsReads;
        logsReads = this.pause !== null && !logsReads;
      }
    });
  }

  /** Runs a body of our own that only reads. It counts as no commit, and unlike a snapshot leaves the clock alone. */
  peek<T>(body: () => T): T {
    this.pass = this.standingPass;
    for (;;) {
      try {
        this.state = State.Reading;
        const result = this.recorder === null ? body() : this.recorder.run(body);
        this.end();
        return result;
      } catch (error) {
        this.state = State.Unwinding;
        this.pass = Pass.None;
        this.prepareRetryOrThrow(error);
      }
    }
  }

  ensure<T>(body: () => T): T {
    if (!this.isRunning()) return this.atomic(body);
    if (!this.kernel.beginEnsure()) return this.nested(body);
    try {
      return this.nested(body);
    } finally {
      this.kernel.endEnsure();
    }
  }

  /** Reads a new snapshot, or with `view` an open one. */
  snapshot<T>(body: () => T, view?: number): T {
    if (this.isRunning()) return this.readOnly(body, view);
    let result: T;
    try {
      this.state = State.Reading;
      this.changePass();
      if (view === undefined) this.kernel.beginSnapshot();
      result = view === undefined ? checkResult(body()) : this.readOnly(body, view);
      this.end();
    } catch (error) {
      this.state = State.Unwinding;
      this.pass = Pass.None;
      this.rollBack();
      throw error;
    }
    if (this.callbacks !== null) this.runCallbacks();
    return result;
  }

  isReading(view: number): boolean {
    return this.views.includes(view);
  }

  afterCommit(callback: () => void): void {
    if (this.isRunning()) (this.callbacks ??= []).push(callback);
    else callback();
  }

  private checkEnd(result: unknown): void {
    checkResult(result);
    if (this.strandedScopes !== 0) throw strandedError();
  }

  private nested<T>(body: () => T): T {
    const callbacksBefore = this.callbacks?.length ?? 0;
    this.kernel.beginScope();
    try {
      const result = checkResult(body());
      this.kernel.keepScope();
      return result;
    } catch (error) {
      this.strandedScopes++;
      if (this.callbacks !== null) this.callbacks.length = callbacksBefore;
      this.changePass();
      this.kernel.undoScope();
      this.strandedScopes--;
      throw error;
    }
  }

  private readOnly<T>(body: () => T, view: number | undefined): T {
    const { state, views, kernel } = this;
    const callbacksBefore = this.callbacks?.length ?? 0;
    const viewsBefore = views.length;
    try {
      this.state = State.Reading;
      this.changePass();
      if (view !== undefined) {
        views.push(view);
        kernel.setView(view);
      }
      return checkResult(body());
    } catch (error) {
      if (this.callbacks !== null) this.callbacks.length = callbacksBefore;
      throw error;
    } finally {
      this.strandedScopes++;
      this.state = state;
      views.length = viewsBefore;
      this.changePass();
      if (view !== undefined) kernel.setView(views.at(-1) ?? NO_VIEW);
      this.strandedScopes--;
    }
  }

  private end(): void {
    this.kernel.end();
    this.strandedScopes = 0;
    this.state = State.Idle;
    this.pass = Pass.None;
  }

  private prepareRetry(): void {
    const { pause } = this;
    if (pause !== null && this.kernel.standing() === Standing.Abandoned) return this.sitOut(pause);
    this.pause = null;
    this.callbacks = null;
    this.strandedScopes = 0;
    this.revokePasses();
    this.recorder?.noteLoss();
    this.kernel.retry();
    this.followProfile();
  }

  /** Ends an abandoned attempt, and returns when another is worth making. */
  private sitOut({ deadline, blocks, readsAreLogged, isUrgent }: Pause): void {
    const watch = new Watch(this.member);
    this.pass = Pass.None;
    this.rollBack();
    if (readsAreLogged) {
      if (watch.isEmpty()) throw nothingReadError();
      if (!blocks) throw new Suspension(watch, deadline);
      this.sleeper.block(watch, deadline, isUrgent);
    }
    this.pass = this.standingPass;
  }

  private prepareRetryOrThrow(error: unknown): void {
    const standing = this.kernel.standing();
    if (standing === Standing.Doomed || standing === Standing.Abandoned) return this.prepareRetry();
    this.rollBack();
    if (!hasCode(error, 'HEAP_FULL') || !this.clearUp()) throw error;
    this.changePass();
  }

  private rollBack(): void {
    this.pause = null;
    this.callbacks = null;
    this.strandedScopes = 0;
    this.kernel.rollBack();
    this.state = State.Idle;
  }

  /** The commit stands whatever they do, so all of them run; then the first error is thrown. */
  private runCallbacks(): void {
    const callbacks = this.callbacks ?? [];
    this.callbacks = null;
    const errors: unknown[] = [];
    for (const callback of callbacks) {
      try {
        callback();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }
}

function nothingReadError(): WeftError {
  return new WeftError(
    'NOTHING_READ',
    'The body called retry without having read anything, so no change could ever wake it. Read what it waits for first.',
  );
}

function strandedError(): WeftError {
  return new WeftError(
    'STACK_OVERFLOW',
    'The stack overflowed while a nested block was ending, so the whole transaction was rolled back. Nest less deeply.',
  );
}
