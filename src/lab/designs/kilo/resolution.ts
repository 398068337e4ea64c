// WarpTM's ways to settle the conflicts within a warp. Afterwards no survivor reads or writes what a lower one writes.

import { WORD_BYTES } from '../../machine/simt/options.js';
import { h3, type Hash, subArrays } from './hashing.js';
import type { Logged, Logs, Transaction } from './transaction.js';

interface Loss {
  readonly item: number;
  /** The step that found it, counted from 1. */
  readonly step: number;
}

export interface Step {
  /** The words of the scratchpad that the lanes look at. */
  readonly words: readonly number[];
  /** How many accesses it takes, one after the other. */
  readonly accesses: number;
}

interface Resolution {
  readonly losers: ReadonlyMap<Transaction, Loss>;
  readonly steps: readonly Step[];
}

/** `transactions` are from the lowest lane on. */
export type Resolve = (transactions: readonly Transaction[], logs: Logs) => Resolution;

const BLOOM_HASHES = 4;
const WORD_BITS = 8 * WORD_BYTES;

/** All the lanes first mark a table of one-byte owners with their writes, and then all check it. A loser's marks stay. */
export function inTwoPhases(slotOf: Hash, tableBytes: number): Resolve {
  const clearing: Step = {
    words: Array.from({ length: Math.ceil(tableBytes / WORD_BYTES) }, (_, word) => word),
    accesses: 1,
  };
  const wordOf = ({ item }: Logged): number => Math.floor(slotOf(item) / WORD_BYTES);
  return (_, { reads, writes }) => {
    const owners = new Map<number, number>();
    const losers = new Map<Transaction, Loss>();
    const steps = [clearing];
    for (const row of writes) {
      steps.push({ words: row.map(wordOf), accesses: 2 });
      for (const { transaction, item } of row) {
        const slot = slotOf(item);
        owners.set(slot, Math.min(owners.get(slot) ?? Infinity, transaction.lane.index));
      }
    }
    for (const row of [...reads, ...writes]) {
      const left = row.filter(({ transaction }) => !losers.has(transaction));
      const step = steps.push({ words: left.map(wordOf), accesses: 1 });
      for (const { transaction, item } of left) {
        if ((owners.get(slotOf(item)) ?? Infinity) < transaction.lane.index)
          losers.set(transaction, { item, step });
      }
    }
    return { losers, steps };
  };
}

/** One lane after the other checks its logs against a Bloom filter of the survivors' writes, an entry a step. */
export function inSequence(hashes: readonly Hash[]): Resolve {
  return (transactions, { reads, writes }) => {
    const filter = new Set<number>();
    const losers = new Map<Transaction, Loss>();
    const steps: Step[] = [];
    const [allReads, allWrites] = [reads.flat(), writes.flat()];
    for (const transaction of transactions) {
      const isOwn = (logged: Logged): boolean => logged.transaction === transaction;
      const ownWrites = allWrites.filter(isOwn);
      for (const { item } of [...allReads.filter(isOwn), ...ownWrites]) {
        const bits = hashes.map((hash) => hash(item));
        const step = steps.push({ words: bits.map((bit) => Math.floor(bit / WORD_BITS)), accesses: 1 });
        if (!losers.has(transaction) && bits.every((bit) => filter.has(bit)))
          losers.set(transaction, { item, step });
      }
      if (losers.has(transaction)) continue;
      for (const { item } of ownWrites) for (const hash of hashes) filter.add(hash(item));
    }
    return { losers, steps };
  };
}

/** The same with no false conflicts, and in no time. */
function ideal(): Resolve {
  const exact = inSequence([(item) => item]);
  return (transactions, logs) => ({ ...exact(transactions, logs), steps: [] });
}

export const RESOLUTIONS: Readonly<Record<string, (tableBytes: number) => Resolve>> = {
  '2pcr': (bytes) => inTwoPhases(h3(0, bytes), bytes),
  scr: (bytes) => inSequence(subArrays(8 * bytes, BLOOM_HASHES)),
  ideal,
};
