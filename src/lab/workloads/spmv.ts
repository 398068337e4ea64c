// A sparse matrix times a vector: SpMV in Chen and Peng, "Efficient GPU Hardware Transactional Memory through Early
// Conflict Resolution" (2016). A transaction adds one entry's product to its row of the result. The entries are stored by
// column, so those of a row are spread over all the threads.
//
// Invariant: the result is the product. A transaction writes the one word it reads that changes, so there is no write skew.

import { defineWorkload } from '../run/workload.js';
import { distinctBelow, onSimt, requireThat, transactionsOption } from './choices.js';
import { Layout } from './layout.js';

const FIELDS = ['row', 'column', 'value'];
const [ROW, COLUMN, VALUE] = FIELDS.keys();
const LARGEST_VALUE = 100;

/** To step the loop and find the entry; to find a word of each vector; a multiply-add. */
const INSTRUCTIONS = { fetch: 3, locate: 2, multiply: 1 };

export const spmv = defineWorkload({
  id: 'spmv',
  summary: 'A sparse matrix times a vector, with a transaction for each entry',
  options: {
    rows: {
      default: 1000,
      min: 1,
      max: 2 ** 16,
      help: 'How many rows and columns there are; few give contention',
    },
    transactions: { ...transactionsOption(100), help: 'Entries of the matrix for each thread' },
  },
  on: onSimt({ threads: 384, transactions: 1 }, { threads: 13_000 }),
  create({ options: { rows, transactions }, threads, random, lineWords, instructionCycles }) {
    const layout = new Layout(lineWords);
    const entries = layout.table('entry', FIELDS, threads * transactions, false);
    const vector = layout.table('column', ['factor'], rows, false);
    const result = layout.table('row', ['sum'], rows, false);
    requireThat(
      entries.rows <= rows * rows,
      `${entries.rows} entries do not fit the matrix. Raise rows, or lower threads or transactions.`,
    );
    const initial = layout.newItems();
    for (let column = 0; column < rows; column++)
      initial[vector.at(column)] = 1 + random.below(LARGEST_VALUE);
    const product = initial.slice();
    const places = distinctBelow(random, entries.rows, rows * rows).sort((a, b) => a - b);
    for (const [nth, place] of places.entries()) {
      const [row, column, value] = [place % rows, Math.floor(place / rows), 1 + random.below(LARGEST_VALUE)];
      for (const items of [initial, product]) items.set([row, column, value], entries.at(nth));
      product[result.at(row)] += value * initial[vector.at(column)];
    }
    return {
      initial,
      itemName: layout.itemName,
      *program(client) {
        for (let nth = client.id; nth < entries.rows; nth += threads) {
          const entry = entries.at(nth);
          yield client.work(INSTRUCTIONS.fetch * instructionCycles);
          yield* client.atomic(
            function* (tx) {
              const target = result.at(yield* tx.read(entry + ROW, 'entry'));
              const source = vector.at(yield* tx.read(entry + COLUMN, 'entry'));
              const value = yield* tx.read(entry + VALUE, 'entry');
              yield client.work(INSTRUCTIONS.locate * instructionCycles);
              const factor = yield* tx.read(source, 'factor');
              const sum = yield* tx.read(target, 'sum');
              yield client.work(INSTRUCTIONS.multiply * instructionCycles);
              yield* tx.write(target, sum + value * factor, 'add');
            },
            { label: 'multiply', locks: [result.at(initial[entry + ROW])] },
          );
        }
      },
      check: (final) => layout.difference(final, product, 'entries'),
    };
  },
});
