// Where backups and owners lie. Each bank has a shadow area of its own, so banks never wait for each other: after its
// N words of data come N backups, and then the owners, four to a word.

const WORD_BITS = 32;
/** The published byte, and the widths that a stretched work-group needs. */
const OWNER_BITS = [8, 16, 32];

/** Addresses count words from the start of the scratchpad, and an item's data is at its own number. */
export class ShadowArea {
  /** The data and its shadow. */
  readonly words: number;
  /** N: the words of data in each bank. */
  readonly #rows: number;
  readonly #ownerBits: number;
  readonly #ownersPerWord: number;

  constructor(
    items: number,
    private readonly banks: number,
    workItems: number,
  ) {
    this.#rows = Math.ceil(items / banks);
    this.#ownerBits = OWNER_BITS.find((bits) => workItems <= 2 ** bits) ?? WORD_BITS;
    this.#ownersPerWord = WORD_BITS / this.#ownerBits;
    this.words = banks * (2 * this.#rows + Math.ceil(this.#rows / this.#ownersPerWord));
  }

  backupOf(item: number): number {
    return this.#rows * this.banks + item;
  }

  ownerWordOf(item: number): number {
    const row = 2 * this.#rows + Math.floor(this.#rowOf(item) / this.#ownersPerWord);
    return row * this.banks + (item % this.banks);
  }

  /** The item's owner, given what its owner word holds. */
  ownerIn(word: number, item: number): number {
    return Math.floor(word / this.#placeOf(item)) % 2 ** this.#ownerBits;
  }

  withOwner(word: number, item: number, owner: number): number {
    return word + (owner - this.ownerIn(word, item)) * this.#placeOf(item);
  }

  #rowOf(item: number): number {
    return Math.floor(item / this.banks);
  }

  #placeOf(item: number): number {
    return 2 ** ((this.#rowOf(item) % this.#ownersPerWord) * this.#ownerBits);
  }
}
