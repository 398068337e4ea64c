// Transactions that read and write random words of arrays, in a random order.

import type { Steps } from '../../machine/operation.js';
import type { Random } from '../../random.js';
import type { Scenario, Transaction, WorkloadContext } from '../../run/workload.js';
import { DRAW_INSTRUCTIONS, withAccessWork } from '../arithmetic.js';
import { shuffled } from '../choices.js';
import { Layout, type Table } from '../layout.js';
import { type Footprint, type Read, stampProblem } from './stamps.js';

/** To draw an action and an index, and to find the word. */
const INSTRUCTIONS_PER_ACCESS = 2 * DRAW_INSTRUCTIONS + 1;
/** How many of its latest words in an array a transaction may go back to. */
const RECENT_WORDS = 8;

interface Share {
  readonly name: string;
  readonly words: number;
  /** Whether each thread has that many words of its own. */
  readonly isPrivate: boolean;
  readonly reads: number;
  readonly writes: number;
}

interface Pattern {
  readonly arrays: readonly Share[];
  /** The chance that an access goes back to a recent word. */
  readonly locality: number;
  /** Instructions that touch nothing shared: with each access, and between transactions. */
  readonly inside: number;
  readonly outside: number;
}

interface Action {
  readonly item: number;
  readonly writes: boolean;
  readonly isPrivate: boolean;
}

function* perform(tx: Transaction, actions: readonly Action[], stamp: number): Steps<Footprint> {
  const written: number[] = [];
  const reads: Read[] = [];
  for (const { item, writes } of actions) {
    if (writes) {
      yield* tx.write(item, stamp, 'write');
      written.push(item);
    } else {
      reads.push({ item, seen: yield* tx.read(item, 'read'), isOwn: written.includes(item) });
    }
  }
  return { stamp, written, reads };
}

export function scatteredScenario(
  { options, threads, lineWords, instructionCycles }: WorkloadContext<{ readonly transactions: number }>,
  { arrays, locality, inside, outside }: Pattern,
): Scenario<Footprint[]> {
  const layout = new Layout(lineWords);
  const tables: Table[] = arrays.map(({ name, words, isPrivate, reads, writes }) =>
    layout.table(name, ['value'], reads + writes === 0 ? 0 : words * (isPrivate ? threads : 1), false),
  );
  const kinds = arrays.flatMap(({ reads, writes }, array) =>
    Array.from({ length: reads + writes }, (_, nth) => ({ array, writes: nth >= reads })),
  );

  function drawActions(random: Random, thread: number): Action[] {
    const used = arrays.map((): number[] => []);
    return Array.from(shuffled(random, kinds.length), (kind) => {
      const { array, writes } = kinds[kind];
      const { words, isPrivate } = arrays[array];
      const item =
        used[array].length > 0 && random.chance(locality)
          ? random.pick(used[array].slice(-RECENT_WORDS))
          : tables[array].at((isPrivate ? thread * words : 0) + random.below(words));
      used[array].push(item);
      return { item, writes, isPrivate };
    });
  }

  return {
    initial: layout.newItems(),
    itemName: layout.itemName,
    *program(thread) {
      const client = withAccessWork(thread, (INSTRUCTIONS_PER_ACCESS + inside) * instructionCycles);
      const footprints: Footprint[] = [];
      for (let done = 0; done < options.transactions; done++) {
        const actions = drawActions(client.random, client.id);
        const stamp = done * threads + client.id + 1;
        const locks = actions.filter(({ isPrivate }) => !isPrivate).map(({ item }) => item);
        const readOnly = !actions.some(({ writes }) => writes);
        footprints.push(
          yield* client.atomic((tx) => perform(tx, actions, stamp), { label: 'scatter', readOnly, locks }),
        );
        if (outside > 0) yield client.work(outside * instructionCycles);
      }
      return footprints;
    },
    check: (final, summaries) => stampProblem(final, summaries.flat(), layout.itemName),
  };
}
