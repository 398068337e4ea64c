// Names. The directory is a hash table in ordinary cells, so making and dropping containers is transactional.
//
// A bucket is two root cells: a stamp, replaced by a fresh one whenever the bucket changes, and a link to the
// first container (listing.ts). The stamp is the only read that a lookup logs.

import { describe, WeftError } from '../errors.js';
import { CELL_BYTES, ROOT_CELLS, ROOTS_ADDRESS } from '../kernel/abi.js';
import { createListing, END, HASH, type Listing, listingAt, NAME, NEXT, type Shape } from './listing.js';
import { hashOfText } from './text-hash.js';
import type { Transactions } from './transactions.js';

/** With the header, a name of this length still fits in the block's first page. */
const LONGEST_NAME = 512;

const BUCKET_BYTES = 2 * CELL_BYTES;
const BUCKETS = ROOT_CELLS / 2;

/** UTF-16 units in each cell of a name. Each is stored plus one, so that the name's end shows. */
const UNITS_PER_CELL = 3;
const UNIT_RADIX = 2 ** 16 + 1;

/** A name's place in the directory. Its calls must be made inside a transaction. */
export class Name {
  readonly #transactions: Transactions;
  readonly #words: number[];
  readonly #hash: number;
  readonly #bucket: number;

  constructor(
    transactions: Transactions,
    readonly text: string,
  ) {
    if (typeof text !== 'string' || text.length > LONGEST_NAME) {
      throw new WeftError(
        'BAD_ARGUMENT',
        `A name must be a string of at most ${LONGEST_NAME} characters, not ${describe(text)}.`,
      );
    }
    this.#transactions = transactions;
    this.#words = encode(text);
    this.#hash = hashOfText(text);
    this.#bucket = (ROOTS_ADDRESS + (this.#hash % BUCKETS) * BUCKET_BYTES) | 0;
  }

  /** The cell whose value stays the same for as long as `find` would give the same answer. */
  get stampCell(): number {
    return this.#bucket;
  }

  find(): Listing | null {
    return this.#listingBehind(this.#linkToContainer());
  }

  /** `find` must have found the name free. The new cells hold zero. */
  create(shape: Shape, mayUseReserve: boolean): Listing {
    const link = this.#bucket + CELL_BYTES;
    const next = this.#transactions.kernel.glanceAt(link);
    const label = { next, hash: this.#hash, name: this.#words, mayUseReserve };
    const listing = createListing(this.#transactions, shape, label);
    this.#relink(link, listing.header);
    return listing;
  }

  /** Returns the container that had this name, if any, for the caller to free. */
  unlist(): Listing | null {
    const { kernel } = this.#transactions;
    const link = this.#linkToContainer();
    const listing = this.#listingBehind(link);
    if (listing === null) return null;
    this.#relink(link, kernel.glanceAt(listing.header + NEXT));
    kernel.announceDrop();
    return listing;
  }

  #relink(link: number, header: number): void {
    const { kernel } = this.#transactions;
    kernel.writeNumber(link, header);
    kernel.writeNumber(this.#bucket, kernel.uniqueId());
  }

  #listingBehind(link: number): Listing | null {
    const header = this.#transactions.kernel.glanceAt(link);
    return header === END ? null : listingAt(this.#transactions, header);
  }

  /** The cell that points to the container of this name, or else the one that ends the bucket. */
  #linkToContainer(): number {
    const { kernel, store } = this.#transactions;
    kernel.readLink(this.#bucket);
    let link = this.#bucket + CELL_BYTES;
    for (let header = kernel.glanceAt(link); header !== END; header = kernel.glanceAt(link)) {
      store.reach(header);
      if (this.#isNameOf(header)) break;
      link = header + NEXT;
    }
    return link;
  }

  #isNameOf(header: number): boolean {
    const { kernel } = this.#transactions;
    return (
      kernel.glanceAt(header + HASH) === this.#hash &&
      this.#words.every((word, index) => kernel.glanceAt(header + NAME + index * CELL_BYTES) === word)
    );
  }
}

/** The last word always has room to spare, so no name's words begin with those of another. */
function encode(text: string): number[] {
  const words = new Array<number>(Math.floor(text.length / UNITS_PER_CELL) + 1).fill(0);
  for (let index = 0; index < text.length; index++) {
    const at = Math.floor(index / UNITS_PER_CELL);
    words[at] = words[at] * UNIT_RADIX + text.charCodeAt(index) + 1;
  }
  return words;
}
