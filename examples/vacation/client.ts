import { Heap, type HeapHandle } from 'weft-stm';
import { Random } from '../workloads/random.js';
import { Agency, drawPrice, KINDS, type Item } from './agency.js';

/** STAMP's -r for its smaller runs. */
export const DEFAULT_ROWS = 16_384;

/** STAMP's -n, -q and -u: the most items in a task, the share of rows in use, and of tasks that are reservations. */
const CONTENTIONS = {
  low: { mostItems: 2, percentOfRows: 90, percentReserving: 98 },
  high: { mostItems: 4, percentOfRows: 60, percentReserving: 90 },
};
export type Contention = keyof typeof CONTENTIONS;

export interface ClientSetting {
  readonly handle: HeapHandle;
  readonly seed: number;
  readonly rows: number;
  readonly contention: Contention;
}

/** What a client has added to the tables, less what it has removed. */
export interface Tally {
  bookings: number;
  units: number;
}

/** Draws tasks and carries them out. Every draw comes before its transaction, which may run more than once. */
export class Client {
  readonly #tally: Tally = { bookings: 0, units: 0 };
  readonly #agency;
  readonly #random;
  readonly #mix;
  readonly #rowsInUse;

  constructor({ handle, seed, rows, contention }: ClientSetting) {
    this.#agency = new Agency(Heap.attach(handle));
    this.#random = new Random(seed);
    this.#mix = CONTENTIONS[contention];
    this.#rowsInUse = Math.round((rows * this.#mix.percentOfRows) / 100);
  }

  /** Returns the tally of all its tasks so far. */
  serve(tasks: number): Tally {
    const [agency, random, tally] = [this.#agency, this.#random, this.#tally];
    for (let task = 0; task < tasks; task++) {
      if (random.below(100) < this.#mix.percentReserving) {
        tally.bookings += agency.reserve(random.below(this.#rowsInUse), this.#drawItems());
      } else if (random.below(2) === 0) {
        tally.bookings -= agency.checkOut(random.below(this.#rowsInUse)).bookings;
      } else {
        const changes = this.#drawItems().map((item) =>
          random.below(2) === 0 ? item : { ...item, price: drawPrice(random) },
        );
        tally.units += agency.restock(changes);
      }
    }
    return tally;
  }

  #drawItems(): Item[] {
    const random = this.#random;
    const items: Item[] = [];
    for (let left = 1 + random.below(this.#mix.mostItems); left > 0; left--) {
      items.push({ kind: KINDS[random.below(KINDS.length)], id: random.below(this.#rowsInUse) });
    }
    return items;
  }
}
