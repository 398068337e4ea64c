// A copy of the ledger, taken while threads may be writing it. What is caught half written is left out.

import {
  Entry,
  Event,
  EVENTS,
  FIRST_ENTRY,
  FIRST_EVENT,
  Header,
  type Ledger,
  SLOT_BITS,
  TAG_BITS,
  tagOf,
  UNITS_PER_WORD,
} from '../heap/profiling/ledger.js';
import { LONGEST_LABEL, type Site, siteOf } from '../heap/profiling/site.js';

export interface Tally {
  readonly site: Site;
  readonly lostAttempts: number;
  readonly wastedMs: number;
  /** Below zero if most of the time was lost by transactions that only read the site. */
  readonly writersLeadMs: number;
}

interface LostAttempt {
  /** Only its container, if the site is too cold to be in the ledger. */
  readonly site: Site | undefined;
  readonly slot: number;
  /** Both in nanoseconds. */
  readonly start: bigint;
  readonly time: bigint;
}

export interface Reading {
  readonly lostAttempts: number;
  readonly wastedMs: number;
  readonly tallies: readonly Tally[];
  readonly latest: readonly LostAttempt[];
}

export function readLedger(ledger: Ledger): Reading {
  const { words } = ledger;
  const tallies = readTallies(ledger);
  return {
    tallies: tallies.map(([, tally]) => tally),
    // A loss is counted here first, so these are never less than the sum of the containers'.
    lostAttempts: Number(Atomics.load(words, Header.Attempts)),
    wastedMs: millisecondsAt(words, Header.Time),
    latest: readEvents(words, new Map(tallies.map(([tag, { site }]) => [tag, site]))),
  };
}

function millisecondsAt(words: BigInt64Array, at: number): number {
  return Number(Atomics.load(words, at)) / 1e6;
}

function readTallies({ words, units }: Ledger): [tag: bigint, Tally][] {
  const tallies: [bigint, Tally][] = [];
  for (let entry = FIRST_ENTRY; entry < FIRST_EVENT; entry += Entry.Words) {
    const tag = Atomics.load(words, entry + Entry.Tag);
    const start = (entry + Entry.Label) * UNITS_PER_WORD;
    const length = Math.min(Number(words[entry + Entry.LabelLength]), LONGEST_LABEL);
    const label = String.fromCharCode(...units.subarray(start, start + length));
    const counts = {
      lostAttempts: Number(Atomics.load(words, entry + Entry.Attempts)),
      wastedMs: millisecondsAt(words, entry + Entry.Time),
      writersLeadMs: millisecondsAt(words, entry + Entry.WritersLead),
    };
    if (tagOf(label) === tag && Atomics.load(words, entry + Entry.Tag) === tag) {
      tallies.push([tag, { site: siteOf(label), ...counts }]);
    }
  }
  return tallies;
}

function readEvents(words: BigInt64Array, sites: ReadonlyMap<bigint, Site>): LostAttempt[] {
  const events: LostAttempt[] = [];
  for (let event = FIRST_EVENT; event < FIRST_EVENT + EVENTS * Event.Words; event += Event.Words) {
    const serial = Atomics.load(words, event + Event.Serial);
    if (serial === 0n) continue;
    const [start, timeAndSlot, tags] = [Event.Start, Event.TimeAndSlot, Event.Tags].map((field) =>
      Atomics.load(words, event + field),
    );
    if (Atomics.load(words, event + Event.Serial) !== serial) continue;
    const [siteTag, containerTag] = [tags >> TAG_BITS, tags].map((tag) =>
      BigInt.asUintN(Number(TAG_BITS), tag),
    );
    events.push({
      site: sites.get(siteTag) ?? sites.get(containerTag),
      slot: Number(BigInt.asUintN(Number(SLOT_BITS), timeAndSlot)),
      start,
      time: timeAndSlot >> SLOT_BITS,
    });
  }
  return events.sort((a, b) => Number(a.start - b.start));
}
