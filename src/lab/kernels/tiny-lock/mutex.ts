// Lanes of one warp contend for a lock, which works only if it is freed in the loop that takes it: Listings 2, 7 and 8.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { defineKernel, type Kernel } from '../kernel.js';
import { AtomicLocks } from './atomic-locks.js';
import { countLocks, createLockUnit, FERMI, PAPER, peekScratchpad } from './fermi.js';
import { ADD, compute, retry } from './instructions.js';
import { LOCK_BITS, type LockUnit, OFF } from './lock-unit.js';

const THREADS = 64;
const LARGEST_AMOUNT = 100;

interface Sum {
  readonly unit: LockUnit;
  readonly locks: AtomicLocks;
  readonly total: number;
  /** The atomic locks' word. */
  readonly mutex: number;
}

type Adder = (sum: Sum, lane: Lane, amount: number) => Steps<unknown>;

function* addAndUnlock({ unit, locks, total, mutex }: Sum, lane: Lane, amount: number): Steps {
  const old = yield lane.load(total);
  yield compute(lane, unit.machine, ADD);
  yield lane.store(total, old + amount);
  unit.machine.noteProgress();
  yield* locks.unlock(lane, mutex);
}

/** `nested` is done while the lock is held. */
function addByLockBit(
  { unit, total }: Sum,
  lane: Lane,
  amount: number,
  nested?: () => Steps,
): Steps<unknown> {
  return retry(lane, unit.machine, function* () {
    const attempt = yield* unit.tryLock(lane, total);
    if (nested !== undefined) yield* lane.when(attempt.isTaken, nested);
    yield compute(lane, unit.machine, attempt.isTaken ? ADD : 0);
    yield unit.unlock(lane, attempt.isTaken ? total : OFF, attempt.value + amount);
    if (attempt.isTaken) unit.machine.noteProgress();
    return attempt;
  });
}

const ADDERS: Readonly<Record<string, Adder>> = {
  'atom-lock': (sum, lane, amount) =>
    retry(lane, sum.unit.machine, function* () {
      const attempt = yield* sum.locks.tryLock(lane, sum.mutex);
      yield* lane.when(attempt.isTaken, () => addAndUnlock(sum, lane, amount));
      return attempt;
    }),
  'tiny-lock': addByLockBit,
  *'atom-lock-simd'(sum, lane, amount) {
    yield* sum.locks.lock(lane, sum.mutex);
    yield* addAndUnlock(sum, lane, amount);
  },
  *'tiny-lock-simd'({ unit, total }, lane, amount) {
    const old = yield* unit.waitLock(lane, total);
    yield compute(lane, unit.machine, ADD);
    yield unit.unlock(lane, total, old + amount);
  },
  'self-alias': (sum, lane, amount) =>
    addByLockBit(sum, lane, amount, function* () {
      const alias = sum.total + LOCK_BITS;
      yield sum.unit.unlock(lane, alias, yield* sum.unit.waitLock(lane, alias));
    }),
};

export const mutex: Kernel = defineKernel({
  id: 'mutex',
  summary: `${THREADS} threads add to one word of the scratchpad under a lock`,
  paper: PAPER,
  variants: {
    'atom-lock': 'An atomic spin lock, freed inside the loop that takes it',
    'tiny-lock': "The word's lock bit, freed inside the loop that takes it",
    'atom-lock-simd': 'The spin lock is freed after its loop: a SIMD deadlock',
    'tiny-lock-simd': 'The lock bit is freed after its loop: a SIMD deadlock',
    'self-alias': `The holder also locks the word ${LOCK_BITS} further on: an alias deadlock with itself`,
  },
  flawed: ['atom-lock-simd', 'tiny-lock-simd', 'self-alias'],
  options: {},
  // An atomic unlock competes with every spinner for the mutex's lock bit, and may lose many times.
  defaults: { ...FERMI, patience: 1_000_000 },
  run(context) {
    const unit = createLockUnit(context, 1, THREADS);
    const { machine } = unit;
    const total = machine.allocateScratchpad(LOCK_BITS + 1);
    const sum = { unit, locks: new AtomicLocks(unit), total, mutex: total + 1 };
    const amounts = machine.threads.map(() => 1 + context.random.below(LARGEST_AMOUNT));
    context.launch(
      (lane) => ADDERS[context.variant](sum, lane, amounts[lane.id]),
      (stall) => sum.locks.explain(stall) ?? unit.explain(stall),
    );
    countLocks(context, unit);
    const expected = amounts.reduce((all, amount) => all + amount);
    const found = peekScratchpad(machine, total);
    return found === expected ? undefined : `The total is ${found}, and should be ${expected}.`;
  },
});
