// The commit protocol: lock the write set, read the clock, validate the read set, work out each cell's new
// state, decide with one compare-and-swap, write back. Until that swap nothing but lock words has changed;
// after it, the log holds all that another thread needs to finish the job.

import { CELL_BYTES, Failure } from './abi';
import { overflowed } from './arithmetic';
import { latestVersion } from './cells';
import { collectEverything } from './collector';
import { conclude, decide, hasSerialsLeft, lock, propose, withdraw } from './decision';
import { noDropsUpTo, plainlyNoDrops, trusting } from './drops';
import { Entry, ENTRY_BYTES, SET } from './entries';
import { clears, clearsBriefly, evict, isKnownStalled, MOST_EVICTIONS, stillHaunts } from './eviction';
import { pinRecord } from './hazards';
import { fail } from './host';
import { CLOCK, DROPS_CELL, PRIORITY, SLEEPERS } from './layout';
import { isLocked, isPlain, LAST_CLOCK, LATEST, slotOfLock, TICK, VALUE } from './meta';
import { holdsCells } from './pages';
import { forgetGivingWay, giveWay, mustGiveWay } from './priority';
import {
  Range,
  RANGE_BYTES,
  ranges,
  SHORT_READ_BYTES,
  ShortRead,
  shortReadsEnd,
  shortReadsStart,
} from './reads';
import { keepNeeded, Record, recordIn } from './records';
import { cas64, load64, sharedAccess, store32 } from './shared';
import { allocateRecord, revisitHauntedSlabs } from './slabs';
import { wakeSleepers } from './sleepers';
import { censusSize, readClock } from './snapshots';
import { EVICTIONS, heartbeat, LOG_BYTES, ownerOfLock, self, slot } from './threads';
import { SOLE_VERSION, workspace } from './workspace';
import { writeBack } from './write-back';
import { applyAmounts, findWrite, writes } from './writes';

enum Outcome {
  Done,
  /** Something that the body read has changed. The only outcome that runs the body again. */
  Conflict,
  /** Met `obstacle` on `obstacleCell`, and is the one to step back. */
  Blocked,
  /** The holder of the priority token `obstacle` goes first. */
  Outranked,
  Evicted,
  HeapFull,
  Overflow,
  Exhausted,
}

/** The transaction's own snapshot, or zero. */
let snapshot: u64 = 0;
let obstacle: u64 = 0;
let obstacleCell: usize = 0;
/** What stopped the validation, if not a changed cell. */
let interruption: Outcome = Outcome.Conflict;

/** False if the body has to run again. */
// @inline
export function commitWrites(ownSnapshot: u64): bool {
  snapshot = ownSnapshot;
  const outcome = tryCommit();
  return outcome === Outcome.Done || persist(outcome);
}

/** Removes what stopped the commit, with no lock held, and tries again. */
// @cold
function persist(outcome: Outcome): bool {
  let evictions: u32 = 0;
  let collected = false;
  for (; outcome !== Outcome.Done && outcome !== Outcome.Conflict; outcome = tryCommit()) {
    if (outcome === Outcome.Blocked) {
      clears(obstacleCell, obstacle);
    } else if (outcome === Outcome.Outranked) {
      giveWay(obstacle);
    } else if (outcome === Outcome.Evicted) {
      // Counting it as a loss leads to priority, which others wait for as long as it needs.
      if (evictions === MOST_EVICTIONS) break;
      store32(self + EVICTIONS, ++evictions);
    } else if (outcome === Outcome.HeapFull && !collected) {
      collectEverything();
      collected = true;
    } else {
      break;
    }
  }
  forgetGivingWay();
  if (evictions !== 0) store32(self + EVICTIONS, 0);
  if (outcome === Outcome.HeapFull) fail(Failure.HeapFull);
  if (outcome === Outcome.Overflow) fail(Failure.Overflow);
  if (outcome === Outcome.Exhausted) fail(Failure.Exhausted);
  return outcome === Outcome.Done;
}

// The hot loops keep what they use in locals, because engines load a global again after every store.
function tryCommit(): Outcome {
  if (!hasSerialsLeft()) return Outcome.Exhausted;
  const start = writes.start;
  const end = writes.end;
  const ownLock = propose();
  const outcome = prepare(start, end, ownLock);
  // An evicted commit may have computed on rubbish, so no other verdict of its own stands.
  if (outcome !== Outcome.Done || !decide()) return withdraw() ? outcome : Outcome.Evicted;
  let at = start;
  do {
    writeBack(changetype<Entry>(at), ownLock);
    heartbeat(at, ENTRY_BYTES);
  } while ((at += ENTRY_BYTES) < end);
  conclude();
  return Outcome.Done;
}

/** The log from `start` to `end` is not empty. */
// @inline
function prepare(start: usize, end: usize, ownLock: u64): Outcome {
  let newest: u64 = 0;
  let at = start;
  do {
    const entry = changetype<Entry>(at);
    const cell = entry.cell;
    // From here on the published log pins the block.
    if (!holdsCells(cell)) return Outcome.Conflict;
    const meta = load64(cell);
    entry.oldMeta = meta;
    entry.newMeta = meta;
    if (!isPlain(meta) || !cas64(cell, meta, ownLock)) {
      const outcome = lockSlowly(entry);
      if (outcome !== Outcome.Done) return outcome;
    }
    newest = max(newest, entry.newMeta);
    heartbeat(at, ENTRY_BYTES);
  } while ((at += ENTRY_BYTES) < end);

  // The commit takes its place in the serial order here. Its version has to lie within the current tick.
  let clock = readClock();
  if (newest + 1 >= clock + TICK) {
    if (clock >= LAST_CLOCK) return Outcome.Exhausted;
    cas64(CLOCK, clock, clock + TICK);
    clock = readClock();
  }
  const version = max(newest + 1, clock);

  const token = load64(PRIORITY);
  if (token !== 0 && mustGiveWay(token, start, end)) {
    obstacle = token;
    return Outcome.Outranked;
  }
  interruption = Outcome.Conflict;
  if (!readsStillHold(ownLock)) return interruption;
  if (load64(SLEEPERS) !== 0) wakeSleepers(start, end);

  at = start;
  do {
    const entry = changetype<Entry>(at);
    entry.value = entry.operand;
    entry.newMeta = version;
    entry.haunted = false;
    if (censusSize !== 0 || entry.kind !== SET || !isPlain(entry.oldMeta)) {
      const outcome = deriveFromOldState(entry, version);
      if (outcome !== Outcome.Done) return outcome;
    }
    heartbeat(at, ENTRY_BYTES);
  } while ((at += ENTRY_BYTES) < end);
  return Outcome.Done;
}

// @cold
function lockSlowly(entry: Entry): Outcome {
  const cell = entry.cell;
  // Nobody removes a lock from a block that has been freed.
  while (holdsCells(cell)) {
    const meta = load64(cell);
    if (isLocked(meta)) {
      if (!standsGround(cell, meta)) return Outcome.Blocked;
      if (!evict(cell, meta)) return Outcome.HeapFull;
      continue;
    }
    entry.oldMeta = entry.newMeta = meta;
    if (!cas64(cell, meta, lock)) continue;
    if (isPlain(meta)) return Outcome.Done;
    if (!pinRecord(cell, meta, lock)) return Outcome.Conflict;
    entry.newMeta = recordIn(meta).current.version;
    return Outcome.Done;
  }
  return Outcome.Conflict;
}

/**
 * Whether to deal with another commit's lock while holding our own. Of two commits in each other's way, the
 * smaller steps back, so they do not deadlock and a stream of small ones cannot starve a large one.
 */
function standsGround(cell: usize, theirLock: u64): bool {
  if (isKnownStalled(theirLock) || clearsBriefly(cell, theirLock)) return true;
  sharedAccess();
  const theirBytes = load<usize>(ownerOfLock(theirLock) + LOG_BYTES);
  if (writes.used > theirBytes || (writes.used === theirBytes && slot < slotOfLock(theirLock))) return true;
  obstacleCell = cell;
  obstacle = theirLock;
  return false;
}

/** Newest first, for the reason given in reads.ts. */
// @inline
function readsStillHold(ownLock: u64): bool {
  for (let at = shortReadsEnd, start = shortReadsStart; at > start;) {
    at -= SHORT_READ_BYTES;
    const read = changetype<ShortRead>(at);
    const cell = read.cell;
    const meta = load64(cell);
    if (meta !== read.version && versionBehind(cell, meta, ownLock) !== read.version) return false;
  }
  return (snapshot === 0 || rangesStillHold()) && (plainlyNoDrops() || noDropsBehindLock());
}

// @cold
function noDropsBehindLock(): bool {
  return !trusting || noDropsUpTo(versionBehind(DROPS_CELL, load64(DROPS_CELL), lock));
}

// @cold
function rangesStillHold(): bool {
  for (let at = ranges.end; at > ranges.start;) {
    at -= RANGE_BYTES;
    const range = changetype<Range>(at);
    for (let cell = range.start; cell < range.end; cell += CELL_BYTES) {
      const meta = load64(cell);
      if (meta >= snapshot && versionBehind(cell, meta, lock) >= snapshot) return false;
      heartbeat(cell, CELL_BYTES);
    }
    heartbeat(at, RANGE_BYTES);
  }
  return true;
}

/** The version of a cell that was seen holding `meta`, this commit aside. LATEST fails the validation. */
// @inline
function versionBehind(cell: usize, meta: u64, ownLock: u64): u64 {
  if (meta !== ownLock) return versionBehindOthers(cell, meta);
  const entry = findWrite(cell);
  return entry ? entry.newMeta : LATEST;
}

// @cold
function versionBehindOthers(cell: usize, meta: u64): u64 {
  if (isLocked(meta) && holdsCells(cell) && !standsGround(cell, meta)) {
    interruption = Outcome.Blocked;
    return LATEST;
  }
  return latestVersion(cell);
}

/** For an entry that adds, or whose cell has or needs a record. */
// @cold
function deriveFromOldState(entry: Entry, version: u64): Outcome {
  const cell = entry.cell;
  const boxed = !isPlain(entry.oldMeta);
  if (boxed && !pinRecord(cell, entry.oldMeta, lock)) return Outcome.Conflict;
  const old = boxed ? recordIn(entry.oldMeta) : asRecord(entry.oldMeta, load64(cell + VALUE));

  if (entry.kind !== SET) {
    entry.value = applyAmounts(entry, old.current.value);
    if (overflowed) return Outcome.Overflow;
  }

  // The transaction's own snapshot ends with this commit, and needs nothing kept.
  const kept = keepNeeded(old.current, old.count, version, snapshot, null);
  entry.haunted = stillHaunts(old.haunt);
  if (old.haunt !== 0) revisitHauntedSlabs();
  if (kept === 0 && !entry.haunted) return Outcome.Done;

  const record = allocateRecord(cell, kept + 1);
  if (!record) return Outcome.HeapFull;
  if (boxed && !pinRecord(cell, entry.oldMeta, lock)) return Outcome.Conflict;
  record.haunt = entry.haunted ? old.haunt : 0;
  record.current.version = version;
  record.current.value = entry.value;
  keepNeeded(old.current, old.count, version, snapshot, record.current.older());
  entry.newMeta = record.box;
  return Outcome.Done;
}

/** A plain cell's state in the shape of a record, in private memory. */
function asRecord(version: u64, value: u64): Record {
  const record = changetype<Record>(workspace + SOLE_VERSION);
  record.count = 1;
  record.current.version = version;
  record.current.value = value;
  return record;
}
