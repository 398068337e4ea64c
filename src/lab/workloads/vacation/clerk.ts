// One thread of the travel agency, and STAMP's three transactions. With locks, each table has one.

import type { Steps } from '../../machine/operation.js';
import type { Client } from '../../run/workload.js';
import { type Agency, drawPrice, KINDS, type Offer } from './agency.js';
import type { Journal } from './audit.js';

export class Clerk {
  readonly journal: Journal = { offers: [], enrolled: [], dismissed: [] };

  constructor(
    private readonly agency: Agency,
    private readonly client: Client,
  ) {}

  /** Looks at some offers, and books the dearest of each kind that has a place. */
  *book(turn: number): Steps {
    const { agency, client, journal } = this;
    const offers = this.#drawOffers();
    const customer = client.random.below(agency.size.customers);
    const { isNew, booked } = yield* client.atomic(
      function* (tx) {
        const dearest = new Map<number, { offer: Offer; price: number }>();
        for (const offer of offers) {
          const price = yield* agency.priceOf(tx, offer);
          if (price !== null && price > (dearest.get(offer.kind)?.price ?? 0))
            dearest.set(offer.kind, { offer, price });
        }
        const outcome = {
          isNew: dearest.size > 0 && (yield* agency.enrol(tx, customer, turn)),
          booked: [] as Offer[],
        };
        for (const { offer } of dearest.values())
          if (yield* agency.book(tx, customer, offer, turn)) outcome.booked.push(offer);
        return outcome;
      },
      { label: 'book', locks: [...this.#locksOf(offers), agency.customers.lockOf()] },
    );
    if (isNew) journal.enrolled.push(customer);
    for (const offer of booked) journal.offers.push({ offer, used: 1, total: 0 });
  }

  /** Deletes a customer, and cancels their bookings. */
  *dismiss(): Steps {
    const { agency, client, journal } = this;
    const customer = client.random.below(agency.size.customers);
    const cancelled = yield* client.atomic((tx) => agency.dismiss(tx, customer), {
      label: 'dismiss',
      locks: [...agency.indexes, agency.customers].map((tree) => tree.lockOf()),
    });
    if (cancelled === null) return;
    journal.dismissed.push(customer);
    for (const offer of cancelled) journal.offers.push({ offer, used: -1, total: 0 });
  }

  /** Adds places to some offers, and takes places from others. */
  *restock(turn: number): Steps {
    const { agency, client, journal } = this;
    const { batch, queries } = agency.size;
    const offers = this.#drawOffers();
    const prices = offers.map(() => (client.random.chance(0.5) ? drawPrice(client.random) : null));
    const changes = yield* client.atomic(
      function* (tx) {
        const made: Journal['offers'] = [];
        for (const [nth, offer] of offers.entries()) {
          const price = prices[nth];
          if (price !== null) {
            yield* agency.supply(tx, offer, price, turn * queries + nth);
            made.push({ offer, used: 0, total: batch });
          } else if (yield* agency.withdraw(tx, offer)) {
            made.push({ offer, used: 0, total: -batch });
          }
        }
        return made;
      },
      { label: 'restock', locks: this.#locksOf(offers) },
    );
    journal.offers.push(...changes);
  }

  #drawOffers(): Offer[] {
    const { random } = this.client;
    const { queries, relations } = this.agency.size;
    return Array.from({ length: 1 + random.below(queries) }, () => ({
      kind: random.below(KINDS.length),
      id: random.below(relations),
    }));
  }

  #locksOf(offers: readonly Offer[]): number[] {
    return offers.map(({ kind }) => this.agency.indexes[kind].lockOf());
  }
}
