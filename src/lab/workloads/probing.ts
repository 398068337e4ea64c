// Inserts into a hash table by searching for a free slot: HT in Villegas and others, "Hardware Support for Scratchpad
// Memory Transactions on GPU Architectures" (2017). Each look at a slot is a transaction, so most of them only read.
//
// Invariant: every key is in the slot that its thread took, and no other slot is taken. A transaction writes no word
// but the one that it reads, so there is no write skew.

import { defineWorkload } from '../run/workload.js';
import { DRAW_INSTRUCTIONS } from './arithmetic.js';
import { onSimt, transactionsOption } from './choices.js';
import { Layout } from './layout.js';

const FREE = 0;
/** So that few buckets overflow into the next. */
const SLOTS_PER_KEY = 4;
/** To step the search and find the slot; to test it. */
const INSTRUCTIONS = { step: 3, test: 1 };

export const probing = defineWorkload({
  id: 'probing',
  summary: 'Inserts into a hash table, with a transaction for each slot that is tried',
  options: {
    buckets: { default: 256, min: 1, help: 'How many places a search may start from' },
    transactions: { ...transactionsOption(20), help: 'Inserts for each thread' },
  },
  on: onSimt({ threads: 256, transactions: 1 }),
  create({ options: { buckets, transactions }, threads, lineWords, instructionCycles }) {
    const depth = Math.max(Math.ceil((SLOTS_PER_KEY * threads * transactions) / buckets), 1);
    const layout = new Layout(lineWords);
    const slots = layout.table('slot', ['key'], buckets * depth, false);
    // Buckets are interleaved, so that their first slots are in different banks.
    const slotAt = (place: number): number =>
      slots.at((place % depth) * buckets + (Math.floor(place / depth) % buckets));
    const keyOf = (thread: number, nth: number): number => 1 + nth * threads + thread;
    return {
      initial: layout.newItems(),
      itemName: layout.itemName,
      *program(client) {
        const taken: number[] = [];
        let place: number | null = null;
        while (taken.length < transactions) {
          const drawing = place === null ? DRAW_INSTRUCTIONS : 0;
          place ??= client.random.below(buckets) * depth;
          yield client.work((drawing + INSTRUCTIONS.step) * instructionCycles);
          const slot = slotAt(place++);
          const isTaken = yield* client.atomic(
            function* (tx) {
              const key = yield* tx.read(slot, 'look');
              yield client.work(INSTRUCTIONS.test * instructionCycles);
              if (key === FREE) yield* tx.write(slot, keyOf(client.id, taken.length), 'take');
              return key === FREE;
            },
            { label: 'probe', locks: [slot] },
          );
          if (!isTaken) continue;
          taken.push(slot);
          place = null;
        }
        return taken;
      },
      check(final, summaries: readonly number[][]) {
        const expected = layout.newItems();
        for (const [thread, taken] of summaries.entries()) {
          for (const [nth, slot] of taken.entries()) {
            if (expected[slot] !== FREE) return `${layout.itemName(slot)} was set twice.`;
            expected[slot] = keyOf(thread, nth);
          }
        }
        return layout.difference(final, expected, 'inserts');
      },
    };
  },
});
