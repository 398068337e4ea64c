// The clock, and who is looking at the past.
//
// A snapshot is a clock value S, and sees the versions below S. It is published before the clock reaches S,
// and the clock advances again when it closes. So a list of the snapshots (the census) taken after reading
// the clock as C holds every open one up to C, and needs no refreshing until the clock moves.

import { Failure, MAX_OPEN_SNAPSHOTS } from './abi';
import { fail } from './host';
import { CLOCK, OPEN_SNAPSHOTS, SNAPSHOT_HIGH_WATER, WORD_BYTES } from './layout';
import { LAST_CLOCK, LATEST, TICK } from './meta';
import { add64, cas64, load32, load64, raise32, store64 } from './shared';
import { sortWords } from './sort';
import { descriptor, slot, slotsInUse, SNAPSHOT } from './threads';
import { CENSUS, workspace } from './workspace';

/** A published snapshot keeps its thread's slot in the bits below a tick. */
const SLOT_MASK: u64 = TICK - 1;

export let censusSize: u32 = 0;
let censusClock: u64 = 0;

/** Publishes a new snapshot in `word`, which this thread owns, and returns it. */
export function takeSnapshot(word: usize): u64 {
  while (true) {
    const clock = load64(CLOCK);
    if (clock >= LAST_CLOCK) {
      store64(word, 0);
      fail(Failure.Exhausted);
    }
    store64(word, (clock + TICK) | slot);
    if (cas64(CLOCK, clock, clock + TICK)) return clock + TICK;
  }
}

export function snapshotIn(word: usize): u64 {
  return load64(word) & ~SLOT_MASK;
}

export function withdrawSnapshot(word: usize): void {
  store64(word, 0);
  add64(CLOCK, TICK);
}

/** Claims a word in the table of snapshots that outlive a transaction. */
export function claimSnapshotWord(): usize {
  for (let index: u32 = 0; index < (MAX_OPEN_SNAPSHOTS as u32); index++) {
    const word = OPEN_SNAPSHOTS + index * WORD_BYTES;
    if (load64(word) !== 0) continue;
    raise32(SNAPSHOT_HIGH_WATER, index + 1);
    if (cas64(word, 0, (LATEST & ~SLOT_MASK) | slot)) return word;
  }
  fail(Failure.SnapshotLimit);
  return 0;
}

export function withdrawSnapshotsOf(owner: u32): void {
  const end = OPEN_SNAPSHOTS + load32(SNAPSHOT_HIGH_WATER) * WORD_BYTES;
  for (let word = OPEN_SNAPSHOTS; word < end; word += WORD_BYTES) {
    const published = load64(word);
    if (published !== 0 && (published & SLOT_MASK) === owner) store64(word, 0);
  }
  withdrawSnapshot(descriptor(owner) + SNAPSHOT);
}

/** For when the workspace has changed. */
export function forgetCensus(): void {
  censusClock = 0;
  censusSize = 0;
}

/** Reads the clock, and brings the census up to it. */
// @inline
export function readClock(): u64 {
  const clock = load64(CLOCK);
  if (clock !== censusClock) takeCensus(clock);
  return clock;
}

// @cold
function takeCensus(clock: u64): void {
  forgetCensus();
  const end = OPEN_SNAPSHOTS + load32(SNAPSHOT_HIGH_WATER) * WORD_BYTES;
  for (let word = OPEN_SNAPSHOTS; word < end; word += WORD_BYTES) enlist(snapshotIn(word), clock);
  const slots = slotsInUse();
  for (let other: u32 = 0; other < slots; other++) enlist(snapshotIn(descriptor(other) + SNAPSHOT), clock);
  sortCensus();
  censusClock = clock;
}

function enlist(snapshot: u64, clock: u64): void {
  if (snapshot !== 0 && snapshot <= clock) store<u64>(censusAt(censusSize++), snapshot);
}

/** The table is often in the order of opening already. */
function sortCensus(): void {
  for (let index: u32 = 1; index < censusSize; index++) {
    if (census(index - 1) > census(index)) return sortWords(censusAt(0), censusSize);
  }
}

function censusAt(index: u32): usize {
  return workspace + CENSUS + index * WORD_BYTES;
}

/** The open snapshots, oldest first. */
export function census(index: u32): u64 {
  return load<u64>(censusAt(index));
}

export function oldestSnapshot(): u64 {
  return censusSize === 0 ? LATEST : census(0);
}

/** Whether the census is that of `clock`, and empty. */
// @inline
export function noSnapshotsAt(clock: u64): bool {
  return ((clock ^ censusClock) | censusSize) === 0;
}

/** Whether the census is recent enough to hold every snapshot that cannot see `version`. */
export function censusCovers(version: u64): bool {
  return version < censusClock + TICK;
}

/** Whether every snapshot, open or yet to open, sees `version` or something later. */
export function everyoneSees(version: u64): bool {
  return censusCovers(version) && version < oldestSnapshot();
}
