// Threads that enqueue and dequeue in turn: QU in Villegas and others, "Hardware Support for Scratchpad Memory
// Transactions on GPU Architectures" (2017). Nearly any two transactions on one queue conflict.
//
// Invariant: each place in a queue was filled once, and those before its head were each emptied once, of what was put
// there. An enqueue reads nothing that a dequeue writes, so there is no write skew.

import type { Steps } from '../machine/operation.js';
import { defineWorkload, type Transaction } from '../run/workload.js';
import { ACCESS_WORK, withAccessWork } from './arithmetic.js';
import { onSimt, transactionsOption } from './choices.js';
import { Layout } from './layout.js';

const FIELDS = ['head', 'tail'];
const [HEAD, TAIL] = FIELDS.keys();

/** A value, and the slot that it was put in or taken from. */
interface Move {
  readonly slot: number;
  readonly value: number;
}

export const queue = defineWorkload({
  id: 'queue',
  summary: 'Enqueues and dequeues in turn, on a few queues',
  options: {
    queues: { default: 16, min: 1, help: 'How many queues there are; threads are dealt to them in turn' },
    transactions: transactionsOption(100),
    accessWork: ACCESS_WORK,
  },
  on: onSimt({ threads: 256, transactions: 2, accessWork: 2 }),
  create({ options: { queues, transactions, accessWork }, threads, lineWords, instructionCycles }) {
    const layout = new Layout(lineWords);
    const ends = layout.table('queue', FIELDS, queues, false);
    const length = Math.ceil(threads / queues) * Math.ceil(transactions / 2);
    const slots = layout.table('slot', ['value'], queues * length, false);
    const endsOf = (thread: number): number => ends.at(thread % queues);
    const slotOf = (thread: number, place: number): number => slots.at(place * queues + (thread % queues));

    function* enqueue(tx: Transaction, thread: number, value: number): Steps<Move> {
      const tail = yield* tx.read(endsOf(thread) + TAIL, 'tail');
      const slot = slotOf(thread, tail);
      yield* tx.write(slot, value, 'put');
      yield* tx.write(endsOf(thread) + TAIL, tail + 1, 'move tail');
      return { slot, value };
    }

    /** A thread has put in more than it has taken out, so its queue is not empty. */
    function* dequeue(tx: Transaction, thread: number): Steps<Move> {
      const head = yield* tx.read(endsOf(thread) + HEAD, 'head');
      if (head >= (yield* tx.read(endsOf(thread) + TAIL, 'tail'))) throw new Error('the queue is empty');
      const slot = slotOf(thread, head);
      const value = yield* tx.read(slot, 'take');
      yield* tx.write(endsOf(thread) + HEAD, head + 1, 'move head');
      return { slot, value };
    }

    return {
      initial: layout.newItems(),
      itemName: layout.itemName,
      *program(thread) {
        const client = withAccessWork(thread, accessWork * instructionCycles);
        const { id } = client;
        const locks = [endsOf(id)];
        const put: Move[] = [];
        const taken: Move[] = [];
        for (let done = 0; done < transactions; done++) {
          const value = 1 + done * threads + id;
          if (done % 2 === 0)
            put.push(yield* client.atomic((tx) => enqueue(tx, id, value), { label: 'enqueue', locks }));
          else taken.push(yield* client.atomic((tx) => dequeue(tx, id), { label: 'dequeue', locks }));
        }
        return { put, taken };
      },
      check(final, summaries) {
        const expected = layout.newItems();
        for (const [thread, { put, taken }] of summaries.entries()) {
          expected[endsOf(thread) + TAIL] += put.length;
          expected[endsOf(thread) + HEAD] += taken.length;
          for (const { slot, value } of put) expected[slot] = value;
        }
        const left = expected.slice();
        for (const { slot, value } of summaries.flatMap(({ taken }) => taken)) {
          if (left[slot] !== value) return `${layout.itemName(slot)} was taken twice, or before it was put.`;
          left[slot] = NaN;
        }
        return layout.difference(final, expected, 'moves');
      },
    };
  },
});
