// Runs exported functions ("roles") on worker threads, against one heap.

import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { FIRST_SEED, repeated, scaled } from '../effort.js';
import { Shift } from './shift.js';

/** Only a hang takes this long. */
export const HANG_GUARD = { timeout: scaled(1) * 120_000 };

export class Crew {
  #heap;
  #roles;
  #members = [];

  /** `roles` is the URL of a module. The workers end with the test `context`, whatever its outcome. */
  constructor(context, heap, roles) {
    this.#heap = heap;
    this.#roles = roles.href;
    context.after(() => Promise.all(this.#members.map(({ worker }) => worker.terminate())));
  }

  /** Starts `role(heap, shift, options)`, which waits for its shift to begin. */
  hire(role, options = {}, { shift = new Shift(), seed = FIRST_SEED * 1000 + this.#members.length } = {}) {
    const workerData = {
      handle: this.#heap.handle,
      roles: this.#roles,
      role,
      options,
      shift: shift.words,
      seed,
    };
    const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData });
    let result;
    const ready = once(worker, 'message').then(() => worker.on('message', (message) => (result = message)));
    const member = { worker, shift, ready, done: ready.then(() => once(worker, 'exit')).then(() => result) };
    this.#members.push(member);
    return member;
  }

  async assemble() {
    await Promise.race([Promise.all(this.#members.map(({ ready }) => ready)), this.#allDone()]);
  }

  /** Lets everybody work for a while, and for at least `rounds` each. Returns what the roles return. */
  async work(milliseconds, rounds = 20) {
    await this.assemble();
    for (const { shift } of this.#members) shift.begin();
    const done = this.#allDone();
    await Promise.race([done, delay(repeated(milliseconds))]);
    while (this.#members.some(({ shift }) => shift.rounds < rounds)) await Promise.race([done, delay(10)]);
    for (const { shift } of this.#members) shift.end();
    return done;
  }

  #allDone() {
    return Promise.all(this.#members.map(({ done }) => done));
  }
}
