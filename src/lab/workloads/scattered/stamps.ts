// The invariant of transactions that read and write unrelated words, and write their own number.
//
// No two read one value and both overwrite it. And there is an order of the transactions in which each comes after those
// that it read from, a read gives the last write among those, and each word ends with its last writer's number.
// Snapshot isolation gives this much, so write skew needs no guard.

/** What a word holds before anyone writes it. Transactions are numbered from 1. */
const UNWRITTEN = 0;

export interface Read {
  readonly item: number;
  readonly seen: number;
  /** Whether the transaction had written the item by then. */
  readonly isOwn: boolean;
}

export interface Footprint {
  readonly stamp: number;
  readonly written: readonly number[];
  readonly reads: readonly Read[];
}

type ItemName = (item: number) => string;

/** Which transactions must come before which. */
class Precedence {
  readonly #later: number[][];
  readonly #earlierCounts: Int32Array;

  constructor(stamps: number) {
    this.#later = Array.from({ length: stamps }, () => []);
    this.#earlierCounts = new Int32Array(stamps);
  }

  require(earlier: number, later: number): void {
    if (earlier === later) return;
    this.#later[earlier].push(later);
    this.#earlierCounts[later]++;
  }

  /** One that is on or after a cycle, or -1. */
  unplaceable(): number {
    const counts = this.#earlierCounts.slice();
    const placed = [...counts.keys()].filter((stamp) => counts[stamp] === 0);
    for (const stamp of placed) {
      for (const later of this.#later[stamp]) if (--counts[later] === 0) placed.push(later);
    }
    return counts.findIndex((count) => count > 0);
  }
}

function lostUpdate(footprints: readonly Footprint[], itemName: ItemName): string | undefined {
  const overwriters = new Map<string, number>();
  for (const { stamp, written, reads } of footprints) {
    for (const { item, seen, isOwn } of reads) {
      if (isOwn || !written.includes(item)) continue;
      const first = overwriters.get(`${item} ${seen}`) ?? stamp;
      if (first !== stamp)
        return `transactions ${first} and ${stamp} both replaced ${seen} in ${itemName(item)}.`;
      overwriters.set(`${item} ${seen}`, stamp);
    }
  }
  return undefined;
}

function disorder(
  final: ArrayLike<number>,
  footprints: readonly Footprint[],
  itemName: ItemName,
): string | undefined {
  const byStamp = new Map(footprints.map((footprint) => [footprint.stamp, footprint]));
  const wrote = (stamp: number, item: number): boolean => byStamp.get(stamp)?.written.includes(item) ?? false;
  const couldHold = (item: number, value: number): boolean => value === UNWRITTEN || wrote(value, item);
  for (let item = 0; item < final.length; item++) {
    if (!couldHold(item, final[item]))
      return `${itemName(item)} is ${final[item]}, which nobody wrote there.`;
  }
  const precedence = new Precedence(footprints.reduce((most, { stamp }) => Math.max(most, stamp), 0) + 1);
  for (const { stamp, written, reads } of footprints) {
    for (const item of written) {
      if (final[item] === UNWRITTEN) return `transaction ${stamp}'s write of ${itemName(item)} is lost.`;
      precedence.require(stamp, final[item]);
    }
    const sources = new Set(reads.filter(({ isOwn }) => !isOwn).map(({ seen }) => seen));
    for (const { item, seen, isOwn } of reads) {
      if (isOwn !== (seen === stamp) || !couldHold(item, seen))
        return `transaction ${stamp} read ${seen} from ${itemName(item)}, which it cannot have held.`;
      precedence.require(seen, stamp);
      for (const source of sources) {
        if (!wrote(source, item)) continue;
        if (seen === UNWRITTEN) return `transaction ${stamp} saw only part of transaction ${source}.`;
        precedence.require(source, seen);
      }
    }
  }
  const stamp = precedence.unplaceable();
  return stamp < 0
    ? undefined
    : `transaction ${stamp} has no place in an order that explains the reads and writes.`;
}

export function stampProblem(
  final: ArrayLike<number>,
  footprints: readonly Footprint[],
  itemName: ItemName,
): string | undefined {
  return disorder(final, footprints, itemName) ?? lostUpdate(footprints, itemName);
}
