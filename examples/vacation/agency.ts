// The travel agency of STAMP's vacation (Cao Minh, Chung, Kozyrakis and Olukotun, IISWC 2008), on four sorted maps.
import type { Heap } from 'weft-stm';
import type { Random } from '../workloads/random.js';

export const KINDS = ['cars', 'flights', 'rooms'] as const;
type Kind = (typeof KINDS)[number];

/** Stock comes and goes in lots of this many. */
const LOT = 100;

export interface Item {
  readonly kind: Kind;
  readonly id: number;
}

interface Stock {
  readonly total: number;
  readonly used: number;
  readonly price: number;
}

interface Booking extends Item {
  readonly price: number;
}

/** With a price, adds a lot at that price. Without, withdraws one. */
interface Change extends Item {
  readonly price?: number;
}

export function drawPrice(random: Random): number {
  return 50 + 10 * random.below(5);
}

/** Invariant: an item's `used` is the number of customers who have booked it, and at most its `total`. */
export class Agency {
  readonly heap;
  readonly stocks;
  readonly customers;

  constructor(heap: Heap) {
    this.heap = heap;
    this.stocks = {
      cars: heap.sortedMap<number, Stock>('cars'),
      flights: heap.sortedMap<number, Stock>('flights'),
      rooms: heap.sortedMap<number, Stock>('rooms'),
    };
    this.customers = heap.sortedMap<number, Booking[]>('customers');
  }

  /** Gives each table its rows. Returns the units of stock. */
  populate(rows: number, random: Random): number {
    let units = 0;
    for (let id = 0; id < rows; id++) {
      this.customers.set(id, []);
      for (const kind of KINDS) {
        const total = LOT * (1 + random.below(5));
        this.stocks[kind].set(id, { total, used: 0, price: drawPrice(random) });
        units += total;
      }
    }
    return units;
  }

  /** Books the dearest of each kind among the items, unless it is sold out or already theirs. Returns how many. */
  reserve(customer: number, items: Item[]): number {
    return this.heap.atomic(() => {
      const dearest = new Map<Kind, { id: number; stock: Stock }>();
      for (const { kind, id } of items) {
        const stock = this.stocks[kind].get(id);
        if (stock && stock.price > (dearest.get(kind)?.stock.price ?? 0)) dearest.set(kind, { id, stock });
      }
      if (dearest.size === 0) return 0;

      const bookings = this.customers.get(customer) ?? [];
      const before = bookings.length;
      for (const [kind, { id, stock }] of dearest) {
        if (stock.used === stock.total || bookings.some((held) => held.kind === kind && held.id === id))
          continue;
        this.stocks[kind].set(id, { ...stock, used: stock.used + 1 });
        bookings.push({ kind, id, price: stock.price });
      }
      this.customers.set(customer, bookings);
      return bookings.length - before;
    });
  }

  /** Removes a customer, and frees what they had booked. Returns their bill and the number of bookings. */
  checkOut(customer: number): { bill: number; bookings: number } {
    return this.heap.atomic(() => {
      const bookings = this.customers.get(customer) ?? [];
      for (const { kind, id } of bookings) {
        const stock = this.stocks[kind].get(id) as Stock;
        this.stocks[kind].set(id, { ...stock, used: stock.used - 1 });
      }
      this.customers.delete(customer);
      return { bill: bookings.reduce((sum, { price }) => sum + price, 0), bookings: bookings.length };
    });
  }

  /** Returns the units of stock gained, less those withdrawn. */
  restock(changes: Change[]): number {
    return this.heap.atomic(() => changes.reduce((units, change) => units + this.#apply(change), 0));
  }

  #apply({ kind, id, price }: Change): number {
    const table = this.stocks[kind];
    const stock = table.get(id);
    if (price !== undefined) {
      table.set(id, { total: (stock?.total ?? 0) + LOT, used: stock?.used ?? 0, price });
      return LOT;
    }
    if (stock === undefined) return 0;
    // A flight goes whole or not at all.
    const units = kind === 'flights' ? stock.total : LOT;
    if (stock.total - stock.used < units) return 0;
    if (stock.total === units) table.delete(id);
    else table.set(id, { ...stock, total: stock.total - units });
    return -units;
  }
}
