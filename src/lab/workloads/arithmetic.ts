// The instructions between accesses. Workloads count them as their code would compile, and take each to need the one
// before. A load of a thread's own input, which no design sees, counts as one.

import type { Client, Transaction } from '../run/workload.js';

/** To draw a random number below a limit: a multiply-add, a shift and a multiply. */
export const DRAW_INSTRUCTIONS = 3;

export const ACCESS_WORK = {
  default: 0,
  max: 2 ** 16,
  help: 'Instructions that go with each access, to find its address and use its value',
} as const;

/** The same client, but its bodies work for `cycles` before each access. */
export function withAccessWork(client: Client, cycles: number): Client {
  if (cycles === 0) return client;
  const working = (tx: Transaction): Transaction => ({
    *read(item, site) {
      yield client.work(cycles);
      return yield* tx.read(item, site);
    },
    *write(item, value, site) {
      yield client.work(cycles);
      yield* tx.write(item, value, site);
    },
    cancel: () => tx.cancel(),
  });
  return {
    id: client.id,
    random: client.random,
    atomic: (body, options) => client.atomic((tx) => body(working(tx)), options),
    post: (body, options, ended) => client.post((tx) => body(working(tx)), options, ended),
    work: (length) => client.work(length),
  };
}
