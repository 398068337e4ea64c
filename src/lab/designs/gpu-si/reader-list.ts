// The Scalable Reader List of section 4.2: exactly which running transactions have read each word. One entry holds up
// to three ids. With more, a word has a root entry with a bit for each leaf, and a leaf entry for each 32 ids in use.

const INLINE_IDS = 3;
const FAN_OUT = 32;

/** How many transactions the two levels can tell apart. */
export const TRANSACTION_IDS = FAN_OUT * FAN_OUT;

class Bitmap {
  root = 0;
  size = 0;
  readonly leaves = new Int32Array(FAN_OUT);
}

export const leafOf = (id: number): number => Math.floor(id / FAN_OUT);
export const bitOf = (id: number): number => 1 << (id % FAN_OUT);

function positionsIn(bits: number): number[] {
  const positions: number[] = [];
  for (let rest = bits; rest !== 0; rest &= rest - 1) positions.push(31 - Math.clz32(rest & -rest));
  return positions;
}

export class ReaderList {
  /** How many entries are in use. */
  entries = 0;
  readonly #words = new Map<number, number[] | Bitmap>();

  readersOf(item: number): number[] {
    const readers = this.#words.get(item) ?? [];
    if (!(readers instanceof Bitmap)) return [...readers];
    return positionsIn(readers.root).flatMap((leaf) =>
      positionsIn(readers.leaves[leaf]).map((bit) => FAN_OUT * leaf + bit),
    );
  }

  /** Whether the word has more than one reader. */
  isShared(item: number): boolean {
    const readers = this.#words.get(item) ?? [];
    return readers instanceof Bitmap || readers.length > 1;
  }

  /** The id must not be there yet. */
  add(item: number, id: number): void {
    const readers = this.#words.get(item);
    if (readers === undefined) {
      this.#words.set(item, [id]);
      this.entries++;
    } else if (readers instanceof Bitmap) {
      this.#set(readers, id);
    } else if (readers.push(id) > INLINE_IDS) {
      const bitmap = new Bitmap();
      for (const reader of readers) this.#set(bitmap, reader);
      this.#words.set(item, bitmap);
    }
  }

  /** The id must be there. A word left with three readers goes back to one entry, so a lone reader needs no more. */
  remove(item: number, id: number): void {
    const readers = this.#words.get(item) as number[] | Bitmap;
    if (readers instanceof Bitmap) {
      this.#clear(readers, id);
      if (readers.size > INLINE_IDS) return;
      this.entries -= positionsIn(readers.root).length;
      this.#words.set(item, this.readersOf(item));
    } else if (readers.length > 1) {
      readers.splice(readers.indexOf(id), 1);
    } else {
      this.#words.delete(item);
      this.entries--;
    }
  }

  #clear(bitmap: Bitmap, id: number): void {
    bitmap.size--;
    if ((bitmap.leaves[leafOf(id)] &= ~bitOf(id)) !== 0) return;
    bitmap.root &= ~(1 << leafOf(id));
    this.entries--;
  }

  #set(bitmap: Bitmap, id: number): void {
    if (bitmap.leaves[leafOf(id)] === 0) this.entries++;
    bitmap.size++;
    bitmap.root |= 1 << leafOf(id);
    bitmap.leaves[leafOf(id)] |= bitOf(id);
  }
}
