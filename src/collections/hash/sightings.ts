// Where the running attempt has found its first few keys, so that setting one of them takes no second probe.
//
// A sighting is of committed state, by reads that the attempt has logged. So it holds until the attempt ends, or itself
// adds, moves or frees an entry, or changes that slot.

import type { Reference } from '../../heap/store.js';
import type { Transactions } from '../../heap/transactions.js';
import type { Key } from '../../values/keys.js';

export const enum Sighting {
  None = -1,
  /** About as many keys as a short transaction can read. */
  Most = 4,
}

const byThread = new WeakMap<Transactions, Sightings>();

export class Sightings {
  readonly slots = new Int32Array(Sighting.Most);
  readonly entries = new Float64Array(Sighting.Most);
  private readonly rootCells = new Int32Array(Sighting.Most);
  private readonly keys: Key[] = Array.from({ length: Sighting.Most }, () => '');

  /** Tables share them, because a container may have been opened twice. */
  static of(transactions: Transactions): Sightings {
    const sightings = byThread.get(transactions) ?? new Sightings(transactions);
    byThread.set(transactions, sightings);
    return sightings;
  }

  private constructor(private readonly transactions: Transactions) {}

  note(rootCell: number, key: Key, slot: number, entry: Reference): void {
    const index = this.transactions.sightings;
    if (index === Sighting.Most) return;
    this.rootCells[index] = rootCell;
    this.keys[index] = key;
    this.slots[index] = slot;
    this.entries[index] = entry;
    this.transactions.sightings = index + 1;
  }

  indexOf(rootCell: number, key: Key): number {
    for (let index = 0; index < this.transactions.sightings; index++) {
      if (this.rootCells[index] === rootCell && this.keys[index] === key) return index;
    }
    return Sighting.None;
  }

  forgetSlot(slot: number): void {
    for (let index = 0; index < this.transactions.sightings; index++) {
      if (this.slots[index] === slot) this.rootCells[index] = Sighting.None;
    }
  }

  forget(): void {
    this.transactions.sightings = 0;
  }
}
