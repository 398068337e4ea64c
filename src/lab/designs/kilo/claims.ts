// The six orderings on which Fung, Singh and Aamodt rest their proof, in "Kilo TM Correctness: ABA Tolerance and
// Validation-Commit Indivisibility" (2012). Every run's trace is held to them as it happens. This file knows nothing of
// how the commit units keep them.

const CLAIMS = [
  "an older transaction's write precedes a younger one's last validation of the word",
  "an older transaction's write precedes a younger one's write to the word",
  'a unit writes only once it has the verdict',
  'a verdict follows all the votes',
  "a vote follows all the unit's validations",
  'a unit writes only once it has the verdicts of all its older transactions',
];

class BrokenClaim extends Error {
  constructor(
    readonly claim: number,
    cid: number,
  ) {
    super(`Commit ${cid} has broken claim ${claim} of Kilo TM's proof, that ${CLAIMS[claim - 1]}.`);
  }
}

/** What one unit has done for one transaction. */
interface Part {
  /** For each word, the transaction that had last written it when it was last validated. */
  readonly validated: Map<number, number>;
  validatedAt: number;
  hasVoted: boolean;
}

export class Claims {
  /** By unit, and then by commit ID from the oldest on. A part leaves when its verdict arrives. */
  readonly #undecided: Map<number, Part>[];
  readonly #votesDue = new Map<number, number>();
  // By item: the last transaction to write it, and the youngest to pass with a read of it.
  readonly #writer: Int32Array;
  readonly #reader: Int32Array;

  constructor(units: number, items: number) {
    this.#undecided = Array.from({ length: units }, () => new Map());
    this.#writer = new Int32Array(items);
    this.#reader = new Int32Array(items);
  }

  /** The transaction has words at the unit. Call in the order of commit IDs. */
  entered(cid: number, unit: number): void {
    this.#undecided[unit].set(cid, { validated: new Map(), validatedAt: 0, hasVoted: false });
    this.#votesDue.set(cid, (this.#votesDue.get(cid) ?? 0) + 1);
  }

  validated(cid: number, unit: number, item: number, doneAt: number): void {
    const part = this.#undecided[unit].get(cid);
    if (part === undefined || part.hasVoted) throw new BrokenClaim(5, cid);
    part.validated.set(item, this.#writer[item]);
    part.validatedAt = Math.max(part.validatedAt, doneAt);
  }

  voted(cid: number, unit: number, passes: boolean, time: number): void {
    const part = this.#undecided[unit].get(cid);
    if (part === undefined) throw new BrokenClaim(4, cid);
    if (time < part.validatedAt) throw new BrokenClaim(5, cid);
    part.hasVoted = true;
    if (!passes) return;
    for (const [item, writer] of part.validated) {
      if (this.#writer[item] !== writer) throw new BrokenClaim(1, cid);
      this.#reader[item] = Math.max(this.#reader[item], cid);
    }
  }

  voteArrived(cid: number): void {
    this.#votesDue.set(cid, (this.#votesDue.get(cid) ?? 0) - 1);
  }

  verdictSent(cid: number): void {
    if ((this.#votesDue.get(cid) ?? 0) !== 0) throw new BrokenClaim(4, cid);
    this.#votesDue.delete(cid);
  }

  verdictArrived(cid: number, unit: number): void {
    this.#undecided[unit].delete(cid);
  }

  wrote(cid: number, unit: number, item: number): void {
    const undecided = this.#undecided[unit];
    if (undecided.has(cid)) throw new BrokenClaim(3, cid);
    const [oldest = Infinity] = undecided.keys();
    if (oldest < cid) throw new BrokenClaim(6, cid);
    if (this.#reader[item] > cid) throw new BrokenClaim(1, cid);
    if (this.#writer[item] > cid) throw new BrokenClaim(2, cid);
    this.#writer[item] = cid;
  }
}
