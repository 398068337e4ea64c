// TPC-C, the order-entry benchmark, as the SI-HTM and P8TM papers run it: in memory, and with no think time.

import { defineWorkload } from '../../run/workload.js';
import { onSimt, transactionsOption } from '../choices.js';
import { inconsistency, type Summary } from './consistency.js';
import { Database } from './database.js';
import { Terminal } from './terminal.js';

const KINDS = ['stockLevel', 'delivery', 'orderStatus', 'payment', 'newOrder'] as const;

/**
 * Percentages of each kind. The first two are SI-HTM's. P8TM gives only its shares of updates, so the others divide
 * updates and reads much as the standard mix does.
 */
const MIXES: Readonly<Record<string, readonly number[]>> = {
  standard: [4, 4, 4, 43, 45],
  'read-heavy': [4, 4, 80, 4, 8],
  'updates-10': [45, 1, 45, 4, 5],
  'updates-50': [25, 2, 25, 23, 25],
  'updates-90': [5, 4, 5, 42, 44],
};

export const tpcc = defineWorkload({
  id: 'tpcc',
  summary: "TPC-C's five transactions: new-order, payment, order-status, delivery and stock-level",
  options: {
    warehouses: { default: 2, min: 1, help: 'Threads are dealt to warehouses in turn; few give contention' },
    mix: { default: 'standard', choices: Object.keys(MIXES), help: 'The shares of the five transactions' },
    customers: { default: 30, paper: 3000, min: 1, help: 'Customers, and orders at first, in each district' },
    products: { default: 1000, paper: 100_000, min: 1, help: 'How many products each warehouse stocks' },
    transactions: transactionsOption(30),
  },
  on: onSimt({ threads: 16, transactions: 2 }),
  create({ options, threads, random, lineWords }) {
    const db = new Database({ ...options, threads }, lineWords);
    const initial = db.populate(random);
    const deck = KINDS.flatMap((kind, index) =>
      Array.from({ length: MIXES[options.mix][index] }, () => kind),
    );
    return {
      initial,
      itemName: db.layout.itemName,
      *program(client) {
        const terminal = new Terminal(db, client);
        for (let turn = 0; turn < options.transactions; turn++)
          yield* terminal[client.random.pick(deck)](turn);
        return terminal.summary;
      },
      check: (final, summaries: readonly Summary[]) => inconsistency(db, initial, final, summaries),
    };
  },
});
