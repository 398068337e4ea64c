// Inserts at the head of the chains of a hash table: HT in Fung and others (2011), with the three sizes of Fung and
// Aamodt, "Energy Efficient GPU Transactional Memory via Space-Time Optimizations" (2013).
//
// Invariant: every entry that was inserted is in its own bucket, once, with its key and value. An insert writes the
// one word that it reads, so there is no write skew.

import { mix } from '../random.js';
import { defineWorkload } from '../run/workload.js';
import { onSimt, transactionsOption } from './choices.js';
import { Layout } from './layout.js';

const FIELDS = ['key', 'value', 'next'];
const [KEY, VALUE, NEXT] = FIELDS.keys();
/** The buckets come first among the items, so no entry is here. */
const NIL = 0;
const BUCKETS: Readonly<Record<string, number>> = { high: 8000, medium: 80_000, low: 800_000 };
const KEY_RANGE = 2 ** 30;

/** To load a key and a value, hash the key (8), take the remainder (3), and find the bucket and the entry. */
const INSTRUCTIONS_PER_KEY = 15;

export const hashtable = defineWorkload({
  id: 'hashtable',
  summary: 'Inserts at the heads of the chains of a hash table',
  options: {
    contention: { default: 'high', choices: Object.keys(BUCKETS), help: '8,000, 80,000 or 800,000 buckets' },
    buckets: { default: 0, help: 'How many buckets there are, if not as contention says' },
    inserts: { default: 1, min: 1, max: 4096, help: 'How many entries a transaction inserts' },
    transactions: transactionsOption(100),
  },
  on: onSimt({ threads: 384, transactions: 1 }, { threads: 23_040, blockThreads: 192 }),
  create({ options, threads, lineWords, instructionCycles }) {
    const { transactions, inserts } = options;
    const layout = new Layout(lineWords);
    const buckets = layout.table('bucket', ['head'], options.buckets || BUCKETS[options.contention], false);
    const entries = layout.table('entry', FIELDS, threads * transactions * inserts, false);
    const bucketOf = (key: number): number => buckets.at(mix(key) % buckets.rows);
    // Neighbouring threads have neighbouring entries, so that their stores coalesce.
    const entryOf = (thread: number, nth: number): number => entries.at(nth * threads + thread);
    return {
      initial: layout.newItems(),
      itemName: layout.itemName,
      *program(client) {
        const inserted: number[] = [];
        for (let done = 0; done < transactions; done++) {
          const keys = Array.from({ length: inserts }, () => client.random.below(KEY_RANGE));
          const heads = keys.map(bucketOf);
          yield client.work(inserts * INSTRUCTIONS_PER_KEY * instructionCycles);
          yield* client.post(
            function* (tx) {
              for (const [index, head] of heads.entries()) {
                const entry = entryOf(client.id, done * inserts + index);
                const next = yield* tx.read(head, 'head');
                yield* tx.write(entry + KEY, keys[index], 'key');
                yield* tx.write(entry + VALUE, client.id + 1, 'value');
                yield* tx.write(entry + NEXT, next, 'next');
                yield* tx.write(head, entry, 'link in');
              }
            },
            { label: 'insert', locks: [...new Set(heads)] },
          );
          inserted.push(...keys);
        }
        return inserted;
      },
      check(final, summaries: readonly number[][]) {
        const homes = new Map<number, number>();
        for (let row = 0; row < buckets.rows; row++) {
          for (let link = buckets.at(row); final[link] !== NIL; link = final[link] + NEXT) {
            if (!entries.has(final[link])) return `${layout.itemName(link)} leads to no entry.`;
            if (homes.has(final[link])) return `${layout.itemName(link)} is a second link to its entry.`;
            homes.set(final[link], buckets.at(row));
          }
        }
        for (const [thread, keys] of summaries.entries()) {
          for (const [nth, key] of keys.entries()) {
            const entry = entryOf(thread, nth);
            if (homes.get(entry) !== bucketOf(key)) return `key ${key} is not in its bucket.`;
            if (final[entry + KEY] !== key || final[entry + VALUE] !== thread + 1)
              return `the entry for key ${key} holds something else.`;
          }
        }
        return undefined;
      },
    };
  },
});
