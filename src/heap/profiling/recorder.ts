// One thread's part in a running profile: it times each attempt, and enters those that lose in the ledger.

import { PROFILE_ADDRESS } from '../../kernel/abi.js';
import type { Key } from '../../values/keys.js';
import type { Kernel } from '../kernel.js';
import type { Member } from '../member.js';
import type { Store } from '../store.js';
import { type Block, Footprint, NAMES, UNKNOWN } from './footprint.js';
import { Ledger, LEDGER_BYTES, nanoseconds } from './ledger.js';
import { labelOf, Place, type Site } from './site.js';

/** The 32-bit words through which threads find a profile. */
export const enum Beacon {
  /** The number of the running profile, or zero. */
  Running,
  LastNumber,
  /** The last profile whose drop has committed. */
  Announced,
  /** Zero until the heap's first profile, and then the same for good. */
  LedgerAddress,
  Words,
}

/** A transaction that keeps losing gets priority well before this. */
const MOST_UNSETTLED = 32;

/** As much of `Transactions` as a recorder uses. */
interface Runner {
  readonly member: Member;
  readonly kernel: Kernel;
  readonly store: Store;
  readonly beacon: Uint32Array;
  readonly recorder: Recorder | null;
  followProfile(): void;
  renewStandingPass(): void;
  changePass(): void;
}

interface Cause {
  readonly site: Site;
  readonly cell: number;
}

interface Loss extends Cause {
  readonly labels: readonly string[];
  readonly time: bigint;
}

export function beaconIn(memory: WebAssembly.Memory): Uint32Array {
  return new Uint32Array(memory.buffer, PROFILE_ADDRESS, Beacon.Words);
}

export function ledgerOf({ beacon, store, member }: Runner): Ledger {
  const address = Atomics.load(beacon, Beacon.LedgerAddress);
  store.reach(address + LEDGER_BYTES - 1);
  return new Ledger(member.memory.buffer, address);
}

/** Nanoseconds on a clock that all threads share. */
export function sharedTime(now: number): bigint {
  return nanoseconds(performance.timeOrigin) + nanoseconds(now);
}

export class Recorder {
  private readonly ledger: Ledger;
  private readonly footprint: Footprint;
  // A thread may join in the middle of an attempt.
  private start = performance.now();
  private isInBody = true;
  private hasFinishedBody = false;
  private isRetry = false;
  /** Losses of the running transaction, until an attempt gets far enough to show what it writes. */
  private unsettled: Loss[] = [];
  /** A profile starts with a drop of nothing, which is not the program's. */
  private expectsDrop: boolean;

  constructor(
    private readonly transactions: Runner,
    readonly profile: number,
  ) {
    this.expectsDrop =
      transactions.beacon[Beacon.Announced] !== profile || transactions.kernel.hasMissedDrop() !== 0;
    this.ledger = ledgerOf(transactions);
    this.footprint = new Footprint(transactions.kernel);
  }

  /** Makes one attempt. */
  run<T>(body: () => T): T {
    const { transactions } = this;
    transactions.followProfile();
    if (transactions.recorder !== this)
      return transactions.recorder ? transactions.recorder.run(body) : body();
    if (!this.isRetry) this.unsettled = [];
    this.isRetry = this.hasFinishedBody = false;
    this.footprint.clear();
    // Every container then comes to `enter`.
    transactions.renewStandingPass();
    this.isInBody = true;
    this.start = performance.now();
    try {
      const result = body();
      this.hasFinishedBody = true;
      this.settle();
      return result;
    } finally {
      this.isInBody = false;
    }
  }

  /** A flat container has no cells but those of its block. */
  enter(name: string, block: Block, isFlat: boolean): void {
    if (!this.isInBody) return;
    this.footprint.addContainer(name, block);
    if (isFlat) return;
    this.footprint.beginCall(name, block);
    // Brings the container's next call here too.
    this.transactions.changePass();
  }

  noteKey(key: Key, toWrite: boolean): void {
    if (this.isInBody) this.footprint.move(key, toWrite);
  }

  noteStructure(): void {
    if (this.isInBody) this.footprint.move();
  }

  /** Call while the kernel still has the logs of the attempt. */
  noteLoss(): void {
    const { transactions } = this;
    // Each end is rounded as a start is, or on a coarse clock a slice could overlap the next.
    const time = nanoseconds(performance.now()) - nanoseconds(this.start);
    const cause = this.findCause();
    this.isRetry = true;
    if (cause === null || transactions.beacon[Beacon.Running] !== this.profile) return;
    const { name, kind } = cause.site;
    const labels = [cause.site, { name, kind, place: Place.Anywhere }].map(labelOf);
    this.ledger.addLoss(labels, transactions.kernel.ownSlot(), sharedTime(this.start), time);
    if (this.unsettled.length < MOST_UNSETTLED) this.unsettled.push({ ...cause, labels, time });
    if (this.hasFinishedBody) this.settle();
  }

  /** One cause, so that the counts add up. Null if it was the profiler. */
  private findCause(): Cause | null {
    const { kernel, member } = this.transactions;
    const missedDrop = kernel.hasMissedDrop() !== 0;
    if (missedDrop && !this.expectsDrop) return { site: NAMES, cell: 0 };
    if (missedDrop) this.expectsDrop = false;
    const changed = member.transferredHalves.subarray(0, kernel.exportChangedCells());
    const causes = Array.from(changed, (cell) => ({ site: this.footprint.siteOf(cell), cell }));
    if (causes.length === 0) return missedDrop ? null : { site: UNKNOWN, cell: 0 };
    // What was reached through a changed link may have been freed, and only seem to have changed.
    const link = causes.find(({ site }) => isLink(site));
    if (link) return link;
    const picked = causes[Math.floor(Math.random() * causes.length)];
    if (picked.site.place !== Place.Contents) return picked;
    // Taking the first item changes both it and the container's head, which is the place to name.
    return causes.find(({ site }) => site.place === Place.Cell && site.name === picked.site.name) ?? picked;
  }

  private settle(): void {
    if (this.unsettled.length === 0) return;
    for (const { site, cell, labels, time } of this.unsettled.splice(0)) {
      const lead = this.footprint.writes(site, cell) ? time : -time;
      for (const label of labels) this.ledger.addWritersLead(label, lead);
    }
  }
}

function isLink({ place }: Site): boolean {
  return place === Place.Names || place === Place.Structure;
}
