// Short transactions of random reads and writes over a few items: the workload for finding anomalies.

import type { Steps } from '../machine/operation.js';
import { defineWorkload } from '../run/workload.js';
import { onSimt } from './choices.js';

export const randomPrograms = defineWorkload({
  id: 'random',
  summary: 'Short transactions of random reads and writes over a few items, to find anomalies',
  options: {
    items: { default: 4, min: 1, max: 2 ** 20, help: 'How many items there are' },
    spacing: {
      default: 16,
      min: 1,
      max: 64,
      help: 'Words from one item to the next; 1 puts them in one line',
    },
    transactions: { default: 20, max: 2 ** 20, help: 'Transactions for each thread' },
    accesses: { default: 4, min: 1, max: 4096, help: 'The most accesses in a transaction' },
    readOnly: { default: 25, max: 100, help: 'The percentage of transactions that are declared read-only' },
    cancelled: { default: 5, max: 100, help: 'The percentage of the others that give up at their end' },
  },
  on: onSimt({ threads: 64, transactions: 2 }),
  create({ options }) {
    return {
      initial: new Float64Array(options.items * options.spacing),
      *program(client): Steps {
        const { random } = client;
        for (let done = 0; done < options.transactions; done++) {
          const readOnly = random.chance(options.readOnly / 100);
          const cancels = !readOnly && random.chance(options.cancelled / 100);
          const accesses = Array.from({ length: 1 + random.below(options.accesses) }, () => ({
            item: random.below(options.items) * options.spacing,
            value: readOnly || random.chance(0.5) ? null : 1 + random.below(2 ** 30),
          }));
          yield* client.atomic(
            function* (tx) {
              for (const { item, value } of accesses)
                yield* value === null ? tx.read(item) : tx.write(item, value);
              if (cancels) tx.cancel();
            },
            { readOnly },
          );
        }
      },
      // Any values will do. The history, and the final value of each item, are checked for every workload.
      check: () => undefined,
    };
  },
});
