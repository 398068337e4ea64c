// A travel agency's tables, and what a transaction can do to them.
//
// Under snapshot isolation the trees and lists guard themselves. Beyond that, all that change an offer write its `free`.

import type { Steps } from '../../machine/operation.js';
import type { Random } from '../../random.js';
import type { Transaction } from '../../run/workload.js';
import { shuffled } from '../choices.js';
import { Layout, type Table } from '../layout.js';
import { Chains } from '../sets/chains.js';
import { RedBlackTree } from '../sets/red-black-tree.js';

export const KINDS: readonly string[] = ['car', 'flight', 'room'];
const FIELDS = ['used', 'free', 'total', 'price'];
export const [USED, FREE, TOTAL, PRICE] = FIELDS.keys();

/** Offers begin with up to this many batches. */
const MOST_BATCHES = 5;
const PRICES = [50, 60, 70, 80, 90];

interface Size {
  readonly relations: number;
  readonly customers: number;
  readonly queries: number;
  /** How many places come or go at once. */
  readonly batch: number;
  /** How many transactions the run has. Each has spare nodes of its own, so allocation never conflicts. */
  readonly turns: number;
}

export interface Offer {
  readonly kind: number;
  readonly id: number;
}

export function drawPrice(random: Random): number {
  return random.pick(PRICES);
}

export class Agency {
  readonly layout: Layout;
  /** For each kind, the ids that are on offer. */
  readonly indexes: readonly RedBlackTree[];
  readonly customers: RedBlackTree;
  /** A list for each customer. */
  readonly bookings: Chains;
  readonly #offers: readonly Table[];

  constructor(
    readonly size: Size,
    lineWords: number,
    guarded: boolean,
  ) {
    const { relations, customers, queries, turns } = size;
    const layout = (this.layout = new Layout(lineWords));
    const build = { layout, padded: false, guarded };
    this.indexes = KINDS.map(
      (kind) => new RedBlackTree(`the ${kind} tree`, { ...build, nodes: relations + turns * queries }),
    );
    this.customers = new RedBlackTree('the customer tree', { ...build, nodes: relations + turns });
    this.bookings = new Chains('customer', customers, { ...build, nodes: turns * KINDS.length });
    this.#offers = KINDS.map((kind) => layout.table(kind, FIELDS, relations, false));
  }

  /** Every id is in every table, and nothing is booked. */
  open(random: Random): Float64Array {
    const { relations, batch } = this.size;
    const items = this.layout.newItems();
    const ids = Array.from({ length: relations }, (_, id) => id);
    for (const tree of [...this.indexes, this.customers]) {
      const rows = shuffled(random, relations);
      tree.fill(items, ids, (id) => tree.nodes.at(rows[id]));
    }
    for (const table of this.#offers) {
      for (const id of ids) {
        const places = batch * (1 + random.below(MOST_BATCHES));
        items.set([0, places, places, drawPrice(random)], table.at(id));
      }
    }
    return items;
  }

  recordOf({ kind, id }: Offer): number {
    return this.#offers[kind].at(id);
  }

  /** The offer in a key of `bookings`. */
  offerOf(key: number): Offer {
    const number = Math.floor(key / this.size.customers);
    return { kind: number % KINDS.length, id: Math.floor(number / KINDS.length) };
  }

  /** Null if there is no such offer, or it is sold out. */
  *priceOf(tx: Transaction, offer: Offer): Steps<number | null> {
    if (!(yield* this.indexes[offer.kind].contains(tx, offer.id))) return null;
    const record = this.recordOf(offer);
    return (yield* tx.read(record + FREE, 'query')) > 0 ? yield* tx.read(record + PRICE, 'query') : null;
  }

  /** False if the customer was there. */
  enrol(tx: Transaction, customer: number, turn: number): Steps<boolean> {
    return this.customers.insert(tx, customer, this.customers.nodes.at(this.size.relations + turn));
  }

  /** The offer must have a free place. False if the customer has booked it already. */
  *book(tx: Transaction, customer: number, offer: Offer, turn: number): Steps<boolean> {
    const key = (offer.id * KINDS.length + offer.kind) * this.size.customers + customer;
    const node = this.bookings.nodes.at(turn * KINDS.length + offer.kind);
    if (!(yield* this.bookings.insert(tx, key, node))) return false;
    yield* this.#occupy(tx, offer, 1);
    return true;
  }

  /** Gives the bookings that it has cancelled, or null if there is no such customer. */
  *dismiss(tx: Transaction, customer: number): Steps<Offer[] | null> {
    if (!(yield* this.customers.remove(tx, customer))) return null;
    const offers = (yield* this.bookings.clear(tx, customer)).map((key) => this.offerOf(key));
    for (const offer of offers) yield* this.#occupy(tx, offer, -1);
    return offers;
  }

  /** Adds a batch of places, at a new price for all. `spare` is below `turns * queries`, and is used once. */
  *supply(tx: Transaction, offer: Offer, price: number, spare: number): Steps {
    const index = this.indexes[offer.kind];
    yield* index.insert(tx, offer.id, index.nodes.at(this.size.relations + spare));
    yield* this.#resize(tx, offer, this.size.batch);
    yield* tx.write(this.recordOf(offer) + PRICE, price, 'price');
  }

  /** Takes away a batch of places, and with the last the offer. False if too few are free. */
  *withdraw(tx: Transaction, offer: Offer): Steps<boolean> {
    const index = this.indexes[offer.kind];
    if (!(yield* index.contains(tx, offer.id))) return false;
    if ((yield* tx.read(this.recordOf(offer) + FREE, 'query')) < this.size.batch) return false;
    if ((yield* this.#resize(tx, offer, -this.size.batch)) === 0) yield* index.remove(tx, offer.id);
    return true;
  }

  *#occupy(tx: Transaction, offer: Offer, places: number): Steps {
    yield* add(tx, this.recordOf(offer) + USED, places, 'occupy');
    yield* add(tx, this.recordOf(offer) + FREE, -places, 'occupy');
  }

  /** Gives the new total. */
  *#resize(tx: Transaction, offer: Offer, places: number): Steps<number> {
    yield* add(tx, this.recordOf(offer) + FREE, places, 'resize');
    return yield* add(tx, this.recordOf(offer) + TOTAL, places, 'resize');
  }
}

function* add(tx: Transaction, item: number, amount: number, site: string): Steps<number> {
  const sum = (yield* tx.read(item, site)) + amount;
  yield* tx.write(item, sum, site);
  return sum;
}
