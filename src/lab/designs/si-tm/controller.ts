// Who carries out SI-TM's steps: the thread itself, in software, or the paper's memory controller. The steps are the
// same, and so is the memory that they use. Only their cost differs, and what makes them indivisible.

import type { Cpu } from '../../machine/cpu/cpu.js';
import { Kind, type Steps, type Thread } from '../../machine/operation.js';

/** A latch counts the tickets taken and those served, so that a release does not set all its waiters racing. */
export const LATCH_WORDS = 2;

/** The steps may only load and store. `entry` is the version list that they use, if they use one. */
export interface Controller {
  /** Steps that the paper's core does by itself, in its first cache. */
  inCore<T>(steps: Steps<T>): Steps<T>;
  /** Steps that are right however they interleave with others. */
  request<T>(steps: Steps<T>, entry?: number): Steps<T>;
  /** Steps that exclude all others with the same latch. */
  exclusively<T>(latch: number, steps: Steps<T>, entry?: number): Steps<T>;
}

export function softwareController(thread: Thread): Controller {
  return {
    inCore: (steps) => steps,
    request: (steps) => steps,
    *exclusively(latch, steps) {
      const ticket = yield thread.add(latch, 1);
      let served = yield thread.load(latch + 1);
      while (served !== ticket) served = yield thread.waitWhile(latch + 1, served);
      try {
        return yield* steps;
      } finally {
        yield thread.store(latch + 1, ticket + 1);
      }
    },
  };
}

const nothing = (): number => 0;

/**
 * The controller sits at the shared cache, so a request is one trip there. A version list costs what any line does
 * besides: the core's caches stand in for the paper's translation cache.
 */
export function hardwareController(thread: Thread, cpu: Cpu): Controller {
  const { l1Cycles, l3Cycles } = cpu.options;

  function* atOnce<T>(steps: Steps<T>, cycles: number, entry?: number, writes: boolean = false): Steps<T> {
    yield thread.special(nothing, cycles);
    if (entry !== undefined) cpu.charge(thread.id, entry, writes);
    let next = steps.next(0);
    while (!next.done) {
      const { kind, address, value } = next.value;
      if (kind === Kind.Store) cpu.poke(address, value);
      next = steps.next(cpu.memory.read(address));
    }
    return next.value;
  }

  return {
    inCore: (steps) => atOnce(steps, l1Cycles),
    request: (steps, entry) => atOnce(steps, l3Cycles, entry),
    exclusively: (_latch, steps, entry) => atOnce(steps, l3Cycles, entry, true),
  };
}
