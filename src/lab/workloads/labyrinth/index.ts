// Routes wires through a grid, as in STAMP, at the size of LB in Xu and others (2014). A thread plans a route outside any
// transaction, claims its cells in one, and plans again if one has been taken meanwhile.
//
// Invariant: each wire that was laid joins its ends through cells of its own, no other cell is taken, and a wire that was
// given up has no route. A claim writes all that it reads or nothing, so there is no write skew.

import type { Steps } from '../../machine/operation.js';
import { defineWorkload, type Transaction } from '../../run/workload.js';
import { distinctBelow, onSimt, requireThat, transactionsOption } from '../choices.js';
import { Layout } from '../layout.js';
import { Router } from './router.js';

/** Any other cell holds the number of its wire, from 1. */
const FREE = 0;

/** To pop and mark a cell (6), and bound, load and push each of six neighbours (4); to load a route's next cell. */
const INSTRUCTIONS = { expand: 30, step: 2 };

interface Outcome {
  readonly wire: number;
  readonly route: readonly number[] | null;
}

export const labyrinth = defineWorkload({
  id: 'labyrinth',
  summary: 'Routes wires through a grid, and claims the cells of each in one transaction',
  options: {
    side: { default: 32, paper: 512, min: 2, max: 4096, help: 'How many cells wide and long the grid is' },
    layers: { default: 3, paper: 7, min: 1, max: 64, help: 'How many layers it has' },
    transactions: { ...transactionsOption(6), help: 'Wires for each thread; a claim that fails is repeated' },
  },
  // One thread of each of the paper's blocks runs transactions.
  on: onSimt({ threads: 48, transactions: 1, blockThreads: 1 }, { threads: 512 }),
  create({ options: { side, layers, transactions }, threads, random, lineWords, instructionCycles }) {
    const layout = new Layout(lineWords);
    // The only table, so a cell's number is its item.
    const cells = layout.table('cell', ['wire'], side * side * layers, false).rows;
    const wires = threads * transactions;
    requireThat(
      2 * wires <= cells,
      `The ends of ${wires} wires do not fit the grid. Raise side or layers, or lower threads or transactions.`,
    );
    const ends = distinctBelow(random, 2 * wires, cells);
    const endsOf = (wire: number): [number, number] => [ends[2 * wire - 2], ends[2 * wire - 1]];
    const initial = layout.newItems();
    for (const [nth, cell] of ends.entries()) initial[cell] = 1 + (nth >>> 1);
    const router = new Router(side, layers);
    // Stands for a planner's plain loads of the grid. It is only a hint, so on real threads each may have its own.
    const looksTaken = Uint8Array.from(initial, (wire) => (wire === FREE ? 0 : 1));

    return {
      initial,
      itemName: layout.itemName,
      *program(client) {
        /** Gives the cells that were taken already, and claims none unless there are none. */
        function* claim(tx: Transaction, wire: number, route: readonly number[]): Steps<number[]> {
          const taken: number[] = [];
          for (const cell of route) {
            yield client.work(INSTRUCTIONS.step * instructionCycles);
            if ((yield* tx.read(cell, 'inspect')) !== FREE) taken.push(cell);
          }
          for (const cell of taken.length === 0 ? route : []) {
            yield client.work(INSTRUCTIONS.step * instructionCycles);
            yield* tx.write(cell, wire, 'claim');
          }
          return taken;
        }

        function* lay(wire: number): Steps<Outcome> {
          for (;;) {
            const { route, expanded } = router.search(...endsOf(wire), (cell) => looksTaken[cell] === 0);
            yield client.work(expanded * INSTRUCTIONS.expand * instructionCycles);
            if (route === null) return { wire, route };
            const taken = yield* client.atomic((tx) => claim(tx, wire, route), {
              label: 'claim',
              locks: route,
            });
            for (const cell of taken.length === 0 ? route : taken) looksTaken[cell] = 1;
            if (taken.length === 0) return { wire, route };
          }
        }

        const outcomes: Outcome[] = [];
        for (let wire = client.id + 1; wire <= wires; wire += threads) outcomes.push(yield* lay(wire));
        return outcomes;
      },
      check(final, summaries: readonly Outcome[][]) {
        const expected = initial.slice();
        for (const { wire, route } of summaries.flat()) {
          const [source, target] = endsOf(wire);
          if (route === null) {
            if (router.search(source, target, (cell) => final[cell] === FREE).route === null) continue;
            return `wire ${wire} was given up, but has a route.`;
          }
          const whole = [source, ...route, target];
          if (whole.slice(1).some((cell, nth) => router.distance(whole[nth], cell) !== 1))
            return `wire ${wire} has a gap.`;
          for (const cell of route) {
            if (expected[cell] !== FREE) return `wires ${expected[cell]} and ${wire} both have cell ${cell}.`;
            expected[cell] = wire;
          }
        }
        return layout.difference(final, expected, 'routes');
      },
    };
  },
});
