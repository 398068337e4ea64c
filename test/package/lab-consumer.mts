// Compiled against the packed package, whose declarations leave out what only the lab's own modules use.

import { defineDesign, defineWorkload, simulate, type Steps, type Thread } from 'weft-stm/lab';

function* acquire(thread: Thread, lock: number, backoff: number): Steps {
  while ((yield thread.cas(lock, 0, 1)) !== 0) yield thread.pause(thread.random.below(backoff));
}

const design = defineDesign({
  id: 'one-lock',
  summary: 'Holds one lock from begin to commit',
  machine: 'cpu',
  guarantee: 'opacity',
  options: { backoff: { default: 100, help: 'The longest pause' } },
  create({ machine, items, options }) {
    const lock = machine.allocate('lock', 1);
    const versions = machine.allocate('versions', items);
    return (thread) => ({
      begin: () => acquire(thread, lock, options.backoff),
      *read(item) {
        return yield thread.load(versions + item);
      },
      *write(item, version) {
        yield thread.store(versions + item, version);
      },
      *commit(attempt) {
        attempt.decide();
        yield thread.store(lock, 0);
      },
    });
  },
});

const workload = defineWorkload({
  id: 'counter',
  summary: 'Every thread adds one',
  create: ({ threads }) => ({
    initial: [0],
    program: (client) =>
      client.atomic(function* (tx) {
        yield* tx.write(0, (yield* tx.read(0)) + 1);
      }),
    check: (final) => (final[0] === threads ? undefined : `the counter is ${final[0]}`),
  }),
});

export const isValid: boolean = simulate(design, workload).valid;

export function* mistakes(thread: Thread): Steps {
  // @ts-expect-error: only an operation can be yielded.
  yield acquire(thread, 1, 1);
  // @ts-expect-error: simulated hardware is the lab's own.
  yield thread.special(() => 0);
}
