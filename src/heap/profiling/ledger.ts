// The lost attempts of all threads, in a fixed piece of the heap. It is outside transactions and has no lock, so a
// thread may die or pause anywhere in here. It is never freed, so a late store hits nothing but a count.
//
// Sites compete for the entries of a bucket as in Ting's Unbiased Space Saving: one that has none adds its time to
// the lightest entry's weight, and takes that entry with the odds of its share in the sum. So a hot site gets in however
// late it comes. An entry's counts start when its site took it.

import { hashOfText } from '../text-hash.js';

/** 64-bit words. Times are in nanoseconds. */
export const enum Entry {
  /** The hash of the label, stored after it. */
  Tag,
  Weight,
  Attempts,
  Time,
  /** The time lost by transactions that also write the site, less that lost by those that only read it. */
  WritersLead,
  LabelLength,
  /** The rest of the entry, which has room for LONGEST_LABEL. */
  Label,
  Words = 64,
}

export const enum Event {
  /** Its number among the events, from 1, stored last. */
  Serial,
  Start,
  /** The duration, above eight bits for the thread's slot. */
  TimeAndSlot,
  /** The site's tag, above its container's. */
  Tags,
  Words,
}

export const enum Header {
  Attempts,
  Time,
  Words = 8,
}

const enum Tag {
  Vacant = 0,
  Changing = -1,
}

const WAYS = 8;
const BUCKETS = 64;
const WORD_BYTES = 8;
export const UNITS_PER_WORD = 4;
export const SLOT_BITS = 8n;
export const TAG_BITS = 32n;
export const EVENTS = 4096;
export const FIRST_ENTRY = Header.Words;
export const FIRST_EVENT = FIRST_ENTRY + BUCKETS * WAYS * Entry.Words;
const LEDGER_WORDS = FIRST_EVENT + EVENTS * Event.Words;
/** With room to align it. */
export const LEDGER_BYTES = (LEDGER_WORDS + 1) * WORD_BYTES;

const [VACANT, CHANGING] = [Tag.Vacant, Tag.Changing].map(BigInt);

export function tagOf(label: string): bigint {
  return BigInt(hashOfText(label) || 1);
}

export function nanoseconds(milliseconds: number): bigint {
  return BigInt(Math.round(milliseconds * 1e6));
}

export class Ledger {
  readonly words: BigInt64Array;
  readonly units: Uint16Array;

  constructor(buffer: ArrayBufferLike, address: number) {
    const start = Math.ceil(address / WORD_BYTES) * WORD_BYTES;
    this.words = new BigInt64Array(buffer, start, LEDGER_WORDS);
    this.units = new Uint16Array(buffer, start, LEDGER_WORDS * UNITS_PER_WORD);
  }

  /** `labels` are those of the site and of its container. `start` is on the clock that all threads share. */
  addLoss(labels: readonly string[], slot: number, start: bigint, time: bigint): void {
    const { words } = this;
    const serial = Atomics.add(words, Header.Attempts, 1n) + 1n;
    Atomics.add(words, Header.Time, time);
    const [siteTag, containerTag] = labels.map(tagOf);
    this.charge(labels[1], containerTag, time);
    this.charge(labels[0], siteTag, time);

    const event = FIRST_EVENT + (Number(serial) % EVENTS) * Event.Words;
    Atomics.store(words, event + Event.Serial, 0n);
    Atomics.store(words, event + Event.Start, start);
    Atomics.store(words, event + Event.TimeAndSlot, (time << SLOT_BITS) | BigInt(slot));
    Atomics.store(words, event + Event.Tags, (siteTag << TAG_BITS) | containerTag);
    Atomics.store(words, event + Event.Serial, serial);
  }

  addWritersLead(label: string, time: bigint): void {
    const tag = tagOf(label);
    const entry = this.entryFor(tag);
    if (Atomics.load(this.words, entry + Entry.Tag) === tag)
      Atomics.add(this.words, entry + Entry.WritersLead, time);
  }

  private charge(label: string, tag: bigint, time: bigint): void {
    const { words } = this;
    for (let tries = 0; tries < WAYS; tries++) {
      const entry = this.entryFor(tag);
      const holder = Atomics.load(words, entry + Entry.Tag);
      const weight = Atomics.add(words, entry + Entry.Weight, time) + time;
      if (holder !== tag) {
        if (holder !== VACANT && holder !== CHANGING && Math.random() * Number(weight) > time) return;
        if (!this.take(entry, holder, label, tag)) continue;
      }
      Atomics.add(words, entry + Entry.Attempts, 1n);
      Atomics.add(words, entry + Entry.Time, time);
      return;
    }
  }

  /** The entry that has the tag, or else the lightest of its bucket. Two threads may give one site an entry each. */
  private entryFor(tag: bigint): number {
    const { words } = this;
    const first = FIRST_ENTRY + (Number(tag) % BUCKETS) * WAYS * Entry.Words;
    let lightest = first;
    let least: bigint | number = Infinity;
    for (let entry = first; entry < first + WAYS * Entry.Words; entry += Entry.Words) {
      const holder = Atomics.load(words, entry + Entry.Tag);
      if (holder === tag) return entry;
      const weight = Atomics.load(words, entry + Entry.Weight);
      if (holder !== CHANGING && weight < least) [lightest, least] = [entry, weight];
    }
    return lightest;
  }

  private take(entry: number, holder: bigint, label: string, tag: bigint): boolean {
    const { words, units } = this;
    if (
      holder === CHANGING ||
      Atomics.compareExchange(words, entry + Entry.Tag, holder, CHANGING) !== holder
    ) {
      return false;
    }
    words.fill(0n, entry + Entry.Attempts, entry + Entry.LabelLength);
    words[entry + Entry.LabelLength] = BigInt(label.length);
    const start = (entry + Entry.Label) * UNITS_PER_WORD;
    for (let at = 0; at < label.length; at++) units[start + at] = label.charCodeAt(at);
    Atomics.store(words, entry + Entry.Tag, tag);
    return true;
  }
}
