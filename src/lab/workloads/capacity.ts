// Transactions of a chosen footprint, for finding where hardware runs out of room: each reads a run of lines, and
// then adds one to a counter in each of some others.
//
// Invariant: each counter ends at the number of commits that added to it.

import { defineWorkload } from '../run/workload.js';
import { onSimt, transactionsOption } from './choices.js';
import { Layout } from './layout.js';

/** A region has this many times the lines of one transaction, so that two in it overlap often but not always. */
const SPREAD = 2;

export const capacity = defineWorkload({
  id: 'capacity',
  summary: 'Transactions that read and write chosen numbers of cache lines',
  options: {
    reads: { default: 100, max: 2 ** 16, help: 'How many lines a transaction only reads' },
    writes: {
      default: 1,
      max: 2 ** 16,
      help: 'How many more it reads and writes; with none it is declared read-only',
    },
    contention: {
      default: 0,
      max: 100,
      help: "The percentage that work on shared lines, and not on their thread's",
    },
    transactions: transactionsOption(50),
  },
  on: onSimt({ threads: 64, transactions: 2 }),
  create({ options: { reads, writes, contention, transactions }, threads, lineWords }) {
    const regionLines = SPREAD * (reads + writes);
    const sharedRegion = threads;
    const layout = new Layout(lineWords);
    const lines = layout.table('line', ['counter'], (threads + 1) * regionLines);
    const counterOf = (region: number, line: number): number =>
      lines.at(region * regionLines + (line % regionLines));
    const initial = layout.newItems();
    return {
      initial,
      itemName: layout.itemName,
      *program(client) {
        const raised: number[] = [];
        for (let done = 0; done < transactions; done++) {
          const region = client.random.chance(contention / 100) ? sharedRegion : client.id;
          const first = client.random.below(regionLines);
          const counters = Array.from({ length: writes }, (_, line) =>
            counterOf(region, first + reads + line),
          );
          yield* client.atomic(
            function* (tx) {
              for (let line = 0; line < reads; line++)
                yield* tx.read(counterOf(region, first + line), 'traverse');
              for (const item of counters)
                yield* tx.write(item, (yield* tx.read(item, 'raise')) + 1, 'raise');
            },
            { label: writes === 0 ? 'traverse' : 'update', readOnly: writes === 0 },
          );
          for (const item of counters) raised.push(item);
        }
        return raised;
      },
      check(final, summaries: readonly number[][]) {
        const expected = initial.slice();
        for (const item of summaries.flat()) expected[item]++;
        const item = expected.findIndex((count, index) => final[index] !== count);
        return item < 0
          ? undefined
          : `${layout.itemName(item)} is ${final[item]} after ${expected[item]} additions.`;
      },
    };
  },
});
