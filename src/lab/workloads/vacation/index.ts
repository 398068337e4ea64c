// STAMP's travel agency, with the inputs of Chen, Peng and Irving, "Accelerating GPU Hardware Transactional Memory with
// Snapshot Isolation" (2017). Cars, flights, rooms and customers each have a red-black tree, and each customer has a
// sorted list of bookings.

import { defineWorkload } from '../../run/workload.js';
import { ACCESS_WORK, withAccessWork } from '../arithmetic.js';
import { onSimt, requireThat, transactionsOption } from '../choices.js';
import { GUARD, isGuarded } from '../sets/key-set.js';
import { Agency } from './agency.js';
import { audit, type Journal } from './audit.js';
import { Clerk } from './clerk.js';

export const vacation = defineWorkload({
  id: 'vacation',
  summary: 'A travel agency, which books cars, flights and rooms and changes its tables',
  options: {
    relations: { default: 500, min: 1, help: 'How many rows each table has at first' },
    customers: { default: 0, help: 'How many of the customers are active; 0 is all' },
    queries: { default: 4, min: 1, max: 256, help: 'The most offers that a transaction looks at or changes' },
    bookings: {
      default: 80,
      max: 100,
      help: 'The percentage of transactions that book; half of the rest delete a customer, and half change offers',
    },
    batch: { default: 100, min: 1, max: 2 ** 16, help: 'How many places of an offer come or go at once' },
    transactions: transactionsOption(30),
    guard: GUARD,
    accessWork: ACCESS_WORK,
  },
  on: onSimt({ threads: 64, transactions: 1, accessWork: 2 }, { threads: 150, bookings: 0 }),
  create(context) {
    const { options, threads, random, lineWords, instructionCycles } = context;
    const { relations, transactions } = options;
    requireThat(options.customers <= relations, 'There are more customers than rows. Raise relations.');
    const size = { ...options, customers: options.customers || relations, turns: threads * transactions };
    const agency = new Agency(size, lineWords, isGuarded(context));
    const initial = agency.open(random);
    return {
      initial,
      itemName: agency.layout.itemName,
      *program(client) {
        const clerk = new Clerk(agency, withAccessWork(client, options.accessWork * instructionCycles));
        for (let turn = client.id; turn < size.turns; turn += threads) {
          if (client.random.chance(options.bookings / 100)) yield* clerk.book(turn);
          else yield* client.random.chance(0.5) ? clerk.dismiss() : clerk.restock(turn);
        }
        return clerk.journal;
      },
      check: (final, journals: readonly Journal[]) => audit(agency, initial, final, journals),
    };
  },
});
