// One instance of the kernel, which can be paused before any shared access and resumed later.
//
// Binaryen's Asyncify unwinds the WebAssembly stack, and generators hold the JavaScript above it. So whatever
// calls the kernel is a generator, and a `yield` means that its thread has paused.

import { CELL_BYTES, ROOT_CELLS, ROOTS_ADDRESS } from '../../../dist/kernel/abi.js';

/** Unwound stacks are kept in the last root cells, which no scenario uses. */
const STACK_BYTES = 1536;
const STACKS_END = ROOTS_ADDRESS + ROOT_CELLS * CELL_BYTES;
const STACK_HEADER_BYTES = 8;

/** What the kernel throws through the host's `fail`. Not an Error: a stack trace would cost too much. */
export class Refusal {
  constructor(failure) {
    this.failure = failure;
  }
}

export class Instance {
  #stack;
  #paused = false;
  #host;
  #memory;
  #initialGlobals;

  constructor({ module, imports }, memory, ordinal) {
    this.#memory = memory;
    this.#stack = STACKS_END - (ordinal + 1) * STACK_BYTES;
    const host = {
      ...imports,
      now: () => this.#host.now(),
      sleep: (milliseconds) => this.#host.sleep(milliseconds),
      grow: (pages) => this.#host.grow(pages),
      notify: (address) => this.#host.notify(address),
      step: (site, address) => this.#step(site, address >>> 0),
      fail: (failure) => {
        throw new Refusal(failure);
      },
    };
    this.exports = new WebAssembly.Instance(module, { env: { memory }, host }).exports;
    const globals = Object.values(this.exports).filter((value) => value instanceof WebAssembly.Global);
    this.#initialGlobals = globals.map((global) => [global, global.value]);
  }

  /** Makes the instance as good as new, for a `host` with `now`, `sleep`, `grow`, `notify` and `pausesAt`. */
  reset(host) {
    this.#host = host;
    this.#paused = false;
    for (const [global, value] of this.#initialGlobals) global.value = value;
    const bounds = [this.#stack + STACK_HEADER_BYTES, this.#stack + STACK_BYTES];
    new Uint32Array(this.#memory.buffer, this.#stack, bounds.length).set(bounds);
  }

  #step(site, address) {
    if (this.#paused) {
      this.#paused = false;
      this.exports.asyncify_stop_rewind();
    } else if (this.#host.pausesAt(site, address)) {
      this.#paused = true;
      this.exports.asyncify_start_unwind(this.#stack);
    }
  }

  *call(name, first, second, third, fourth, fifth) {
    const { exports } = this;
    for (;;) {
      const result = exports[name](first, second, third, fourth, fifth);
      if (!this.#paused) return result;
      exports.asyncify_stop_unwind();
      yield;
      exports.asyncify_start_rewind(this.#stack);
    }
  }
}
