// A simulated thread. It drives its kernel as src/heap/transactions.ts and member.ts do.

import assert from 'node:assert/strict';
import { CELL_BYTES, Failure, ROOTS_ADDRESS, Standing } from '../../../dist/kernel/abi.js';
import { ABANDONED, Attempt } from './attempt.js';
import { describeSite } from './build.js';
import { Refusal } from './instance.js';
import { Passes } from './passes.js';
import { Watch } from './watch.js';

// Virtual milliseconds. Reading the time is made slow, so that a spin takes few steps.
const STEP_TIME = 0.00002;
const CLOCK_READING_TIME = 0.005;
const PROMISED_WAIT = 50;
/** A root cell beyond the shelves and the pegs. */
const SPARE_CELL = ROOTS_ADDRESS + 32 * CELL_BYTES;

export class Thread {
  attached = false;
  dead = false;
  passes = new Passes();
  /** How many attempts have lost. */
  losses = 0;
  /** The longest that an attempt took before it lost: the measure of any priority that it gets. */
  longestLoss = 0;
  /** How many attempts have called `retry`. */
  waits = 0;
  /** The address on which it waits to be notified, or null. */
  asleepOn = null;
  views = new Set();
  /** The attempt whose reads it waits on. */
  #abandoned = null;
  #timedOut = false;
  #instance;
  /** The size of the memory when this thread last asked. An engine may trap on any address beyond it. */
  #knownBytes;
  /** Time spent in the kernel on the current transaction, since any other thread last moved. */
  #busy = 0;
  #unfinished = new Set();

  constructor(world, name, ordinal) {
    this.world = world;
    this.name = name;
    this.identity = BigInt(ordinal + 1);
    this.#knownBytes = world.machine.bytes;
    this.#instance = world.machine.instance(ordinal, {
      now: () => this.#spend(CLOCK_READING_TIME),
      sleep: (milliseconds) => this.#spend(milliseconds),
      grow: (wasmPages) => {
        const before = world.machine.grow(wasmPages);
        this.#knownBytes = world.machine.bytes;
        return before;
      },
      notify: (address) => {
        for (const thread of world.threads) if (thread.asleepOn === address) thread.asleepOn = null;
      },
      pausesAt: (site, address) => {
        if (address >= this.#knownBytes) this.#failToReach(site);
        this.#spend(STEP_TIME);
        return world.pausesAt(site);
      },
    });
    this.kernel = this.#instance.exports;
  }

  call(name, first, second, third, fourth, fifth) {
    return this.#instance.call(name, first, second, third, fourth, fifth);
  }

  /** Commits a write that nobody reads. That takes a census of the snapshots, without which no commit is quick. */
  warmUp() {
    this.kernel.writeNumber(SPARE_CELL, 0);
    this.kernel.commit();
  }

  /** Gives the schedule a place to pause the thread in the middle of JavaScript. */
  dawdle() {
    return this.call('slotsInUse');
  }

  /** Leaves `attached` false if the heap is full and the scenario expects that; so does `succeed`. */
  *attach() {
    try {
      yield* this.call('attach', this.identity);
      this.attached = true;
    } catch (error) {
      this.#accept(error);
    }
  }

  *detach() {
    this.attached = false;
    this.views.clear();
    yield* this.call('rollBack');
    yield* this.call('detach');
  }

  /** Attaches in the slot of a dead thread, if there is one to be had. */
  *succeed() {
    for (const [slot, identity] of yield* this.#deadOccupants()) {
      try {
        this.attached = Boolean(yield* this.call('succeed', slot, identity, this.identity));
      } catch (error) {
        this.#accept(error);
      }
      if (this.attached) return;
    }
  }

  *reap() {
    for (const [slot, identity] of yield* this.#deadOccupants()) {
      yield* this.call('reap', slot, identity, this.identity);
    }
  }

  *#deadOccupants() {
    const dead = [];
    for (let slot = (yield* this.call('slotsInUse')) - 1; slot >= 0; slot--) {
      const identity = yield* this.call('ownerOf', slot);
      if (this.world.isDead(identity)) dead.push([slot, identity]);
    }
    return dead;
  }

  /** Returns what `body` does, or nothing if it waits in vain, or the heap is full and the scenario expects that. */
  *atomic(body, { isolated = false } = {}) {
    this.#busy = 0;
    this.passes.resume();
    for (;;) {
      const began = this.world.time;
      const outcome = yield* this.#attempt(body, isolated);
      if (outcome?.abandoned) {
        if (!(yield* this.#sitOut(outcome.abandoned))) return;
        this.passes.resume();
        continue;
      }
      if (outcome) {
        this.#checkWait();
        return outcome.result;
      }
      this.losses++;
      this.longestLoss = Math.max(this.longestLoss, this.world.time - began);
      this.passes.revoke();
      yield* this.call('retry');
    }
  }

  isolated(body) {
    return this.atomic(body, { isolated: true });
  }

  /** For a read that is a transaction by itself. */
  *alone(read) {
    const event = this.#begin('lone read');
    const result = yield* read(new Attempt(this, event));
    this.#end(event);
    return result;
  }

  /** Returns null if the attempt lost. */
  *#attempt(body, isolated) {
    const start = this.#begin(isolated ? 'isolated' : 'atomic');
    const attempt = new Attempt(this, start);
    let decision = start;
    try {
      if (isolated) {
        this.passes.revoke();
        yield* this.call('beginIsolated');
        this.#end(start);
      }
      const result = yield* body(attempt);
      if (isolated) {
        start.guarded = attempt.writes.size > 0 ? attempt.guarded() : new Set();
        decision = Object.assign(this.#begin('its commit'), { start });
      }
      Object.assign(decision, { writes: attempt.writes, premises: attempt.premises, inDoubt: true });
      const committed = yield* this.call('commit');
      this.#decide(decision, committed);
      return committed ? { result } : null;
    } catch (error) {
      if (!(error instanceof Refusal) && error !== ABANDONED) throw error;
      this.#decide(decision, false);
      if (error === ABANDONED) return { abandoned: start };
      if (this.kernel.standing() === Standing.Doomed) return null;
      this.#accept(error);
      yield* this.call('rollBack');
      return {};
    }
  }

  /** Ends an abandoned attempt. True when another is worth making. */
  *#sitOut(attempt) {
    this.waits++;
    this.#abandoned = attempt;
    const watch = yield* Watch.of(this);
    yield* this.call('rollBack');
    if (!attempt.reads.some(({ keys }) => keys.length > 0) || !(yield* watch.block())) return false;
    assert.ok(this.world.history.mayHaveChangedSince(attempt), `${this.name} ran again with nothing changed`);
    return true;
  }

  /** As `Atomics.wait`. False if it timed out. */
  *waitForSignal(value) {
    yield* this.dawdle();
    const address = this.kernel.signalAddress();
    if (new Int32Array(this.world.machine.memory.buffer, address, 1)[0] !== value) return true;
    this.#timedOut = false;
    this.asleepOn = address;
    yield;
    return !this.#timedOut;
  }

  /** For when no thread is left to wake this one. */
  timeOut() {
    this.world.history.noteSleep(this.#abandoned);
    this.#timedOut = true;
    this.asleepOn = null;
  }

  #decide(event, committed) {
    event.inDoubt = false;
    if (!committed || event.writes.size === 0) event.writes = null;
    if (!committed && event.start) event.start.guarded.clear();
    this.#end(event);
  }

  #accept(error) {
    if (error.failure !== Failure.HeapFull || !this.world.mayFill) throw error;
  }

  /** Any refusal in a snapshot ends the run: snapshots never abort. */
  *snapshot(body) {
    this.#busy = 0;
    const event = this.#begin('snapshot');
    this.passes.change();
    yield* this.call('beginSnapshot');
    this.#end(event);
    yield* body(new Attempt(this, event));
    yield* this.call('end');
    this.#checkWait();
  }

  *openView() {
    const backlog = yield* this.call('backlogPages');
    const event = this.#begin('view');
    const word = yield* this.call('openView');
    this.#end(event);
    const view = { word, backlog, event };
    this.views.add(view);
    return view;
  }

  *readView(view, body) {
    yield* new Attempt(this, null).through(view, body);
    yield* this.call('end');
  }

  closeView(view) {
    this.views.delete(view);
    return this.call('closeView', view.word, view.backlog);
  }

  /** Lets time pass outside the kernel. */
  work(milliseconds) {
    this.world.time += milliseconds;
  }

  /** Another thread has had a turn, so any wait for it starts afresh. */
  seeProgress() {
    this.#busy = 0;
  }

  die() {
    this.dead = true;
    this.attached = false;
    for (const event of this.#unfinished) this.#end(event);
  }

  #begin(kind) {
    const event = this.world.history.begin(`${this.name} ${kind}`);
    this.#unfinished.add(event);
    return event;
  }

  #end(event) {
    this.#unfinished.delete(event);
    this.world.history.end(event);
  }

  #spend(milliseconds) {
    this.#busy += milliseconds;
    return (this.world.time += milliseconds);
  }

  #failToReach(site) {
    const place = describeSite(this.world.build.sites[site]);
    assert.fail(`${this.name} used grown memory without reaching it, in ${place}`);
  }

  #checkWait() {
    const limit = PROMISED_WAIT + 2 * this.world.longestLoss();
    if (this.#busy > limit) assert.fail(`${this.name} was held up for ${this.#busy} ms, more than ${limit}`);
  }
}
