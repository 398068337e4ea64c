// The versioned boxes (section 4.2.1): for each item, a ring of its last few versions and their commit stamps.
//
// Head and tail count the item's writes, so they never wrap, and zeros are a ring with only the initial value.
// A box has one writer at a time, which moves the tail before it reuses a place. Readers take no lock.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';

const enum Box {
  Head,
  Tail,
  Ring,
}

const enum Place {
  Stamp,
  Version,
  Words,
}

export class VersionBoxes {
  /** By item. Each is allocated when it is first used, or those of a large table would not fit in the machine. */
  readonly #boxes = new Map<number, number>();

  constructor(
    private readonly machine: Simt,
    private readonly depth: number,
  ) {}

  /** The newest version that is no later than `snapshot`, or null if the ring has lost it. */
  *read(lane: Lane, item: number, snapshot: number): Steps<number | null> {
    const box = this.#boxOf(item);
    const head = yield lane.load(box + Box.Head);
    for (let position = head; position >= 0 && position > head - this.depth; position--) {
      const place = this.#placeOf(box, position);
      if ((yield lane.load(place + Place.Stamp)) > snapshot) continue;
      const version = yield lane.load(place + Place.Version);
      // The tail comes last: only that shows that the place was not reused between the two loads.
      return (yield lane.load(box + Box.Tail)) <= position ? version : null;
    }
    return null;
  }

  *add(lane: Lane, item: number, version: number, stamp: number): Steps {
    const box = this.#boxOf(item);
    const position = (yield lane.load(box + Box.Head)) + 1;
    yield lane.store(box + Box.Tail, Math.max(position - this.depth + 1, 0));
    yield lane.fence();
    const place = this.#placeOf(box, position);
    yield lane.store(place + Place.Version, version);
    yield lane.store(place + Place.Stamp, stamp);
    yield lane.fence();
    yield lane.store(box + Box.Head, position);
  }

  #boxOf(item: number): number {
    let box = this.#boxes.get(item);
    if (box === undefined) {
      box = this.machine.allocate('a box (see boxVersions)', Box.Ring + this.depth * Place.Words);
      this.#boxes.set(item, box);
    }
    return box;
  }

  #placeOf(box: number, position: number): number {
    return box + Box.Ring + (position % this.depth) * Place.Words;
  }
}
