// The running transaction. There is no call to begin an ordinary one: between transactions all is ready for it.

import { Arithmetic, CELL_BYTES, Failure, Standing } from './abi';
import { overflowed, plus } from './arithmetic';
import { ALIVE, blockPages, collectBlock, DEAD, formatBlock } from './blocks';
import { look, seenVersion } from './cells';
import { allocateRun, backlog, closeSnapshot, collectAfterCommit } from './collector';
import { commitWrites } from './commit';
import { committed, forgetCommit } from './decision';
import { startTrusting, stopTrusting, trusting } from './drops';
import { Entry, ENTRY_BYTES, SET } from './entries';
import { reach } from './growth';
import { unpin } from './hazards';
import { fail } from './host';
import { DROPS_CELL } from './layout';
import { Log } from './log';
import { isPlain, LATEST, VALUE } from './meta';
import { openObjectLog, settleObjects, tallyObjects } from './object-log';
import { addressOf, isHeldBy, Kind, kindOf, lengthOf, letGo, pageOf, pageWord } from './pages';
import { addToFootprint, forgetLosses, recordLoss } from './priority';
import { commitQuickly } from './quick-commit';
import {
  addShortRead,
  clearShortReads,
  convertShortReads,
  hasRoomForShortReads,
  isShortRead,
  Range,
  RANGE_BYTES,
  ranges,
  recordRange,
  SHORT_READ_BYTES,
  ShortRead,
  shortReadsEnd,
  shortReadsHold,
  shortReadsPlainlyHold,
  shortReadsStart,
} from './reads';
import { load64 } from './shared';
import { snapshotIn, takeSnapshot } from './snapshots';
import { ABORTS, COMMITS, self, setUntidy, slot, SNAPSHOT, untidy } from './threads';
import { BLOCK_LOG, OBJECT_LOG } from './workspace';
import { finishCommitOf } from './write-back';
import {
  applyAmounts,
  bufferAdd,
  bufferSet,
  clearWrites,
  findWrite,
  mayBeWritten,
  resetWrites,
  writes,
} from './writes';

// Which cells must be unchanged at the commit: those read (serializable), those set (snapshot isolation),
// both (inside `ensure`), or neither (a read-only snapshot).
let checksReads: bool = true;
let checksSets: bool = false;
/** The transaction's own snapshot; zero while it is short. */
export let ownSnapshot: u64 = 0;
let backlogAtSnapshot: u64 = 0;
/** The open snapshot that reads go to instead, bypassing the transaction; or zero. */
let view: u64 = 0;
/** `view`, or else `ownSnapshot`. */
export let readingAt: u64 = 0;
/** Either keeps the attempt from committing. */
let doomed: bool = false;
let abandoned: bool = false;
let dropping: bool = false;
/** The first pages of the blocks that the attempt has made or freed. */
let blocks: Log = changetype<Log>(0);

export function openTransactions(): void {
  blocks = Log.open(BLOCK_LOG, OBJECT_LOG);
  openObjectLog();
}

/**
 * Call before looking a container up. True if the answer will hold for later transactions too, until the thread
 * stops trusting (drops.ts).
 */
export function trustLookups(): bool {
  if (!trusting && readingAt === 0) startTrusting();
  return trusting;
}

export function beginSnapshot(): void {
  takeOwnSnapshot();
  checksReads = false;
}

export function beginIsolated(): void {
  stopTrusting();
  beginSnapshot();
  checksSets = true;
}

/** Makes reads conflict under snapshot isolation. True if that is a change, for `endEnsure` to take back. */
export function beginEnsure(): bool {
  if (checksReads || !checksSets) return false;
  checksReads = true;
  return true;
}

export function endEnsure(): void {
  checksReads = false;
}

/** Sends reads to the open snapshot published in `word`, or with zero, back to the transaction. */
export function setView(word: usize): void {
  view = word === 0 ? 0 : snapshotIn(word);
  readingAt = view !== 0 ? view : ownSnapshot;
  if (word === 0) unpin();
}

function takeOwnSnapshot(): void {
  setUntidy(true);
  backlogAtSnapshot = backlog();
  readingAt = ownSnapshot = takeSnapshot(self + SNAPSHOT);
}

function closeOwnSnapshot(): void {
  const snapshot = ownSnapshot;
  if (snapshot === 0) return;
  readingAt = ownSnapshot = 0;
  closeSnapshot(self + SNAPSHOT, snapshot, backlogAtSnapshot);
}

/** The snapshot to read from, taking one if the transaction was short until now. */
export function snapshotForReading(): u64 {
  if (readingAt !== 0) return readingAt;
  takeOwnSnapshot();
  if (!shortReadsHold()) {
    closeOwnSnapshot();
    conflict();
  }
  convertShortReads();
  return readingAt;
}

function conflict(): void {
  setUntidy(true);
  doomed = true;
  fail(Failure.Conflict);
}

export function standing(): Standing {
  if (committed) return Standing.Committed;
  if (doomed) return Standing.Doomed;
  return abandoned ? Standing.Abandoned : Standing.Sound;
}

export function setAbandoned(value: bool): void {
  setUntidy(true);
  abandoned = value;
}

/**
 * Shows that whatever was reached through the attempt's reads is still there, so that what has been loaded from
 * it since is no rubbish. A snapshot keeps it all anyway.
 */
// @inline
export function confirmReads(): void {
  if (readingAt === 0 && !shortReadsPlainlyHold()) confirmReadsSlowly();
}

// @cold
function confirmReadsSlowly(): void {
  if (!shortReadsHold()) conflict();
}

export function seesOwnWrites(): bool {
  return writes.used !== 0 && view === 0;
}

// @inline
export function read(cell: usize): u64 {
  return mayBeWritten(cell) ? readOwnWrite(cell) : readCommitted(cell);
}

// @cold
function readOwnWrite(cell: usize): u64 {
  const entry = view === 0 ? findWrite(cell) : null;
  if (!entry) return readCommittedSlowly(cell);
  return entry.kind === SET ? entry.operand : settleAmounts(entry);
}

/**
 * The read of containers, which come back to the same cells again and again: it takes no second place among the
 * short reads. Adds to the cell stay adds.
 */
export function readOnce(cell: usize): u64 {
  const entry = ownEntry(cell);
  if (entry && entry.kind === SET) return entry.operand;
  const bits = readingAt === 0 && isShortRead(cell) ? glanceCommitted(cell) : readCommitted(cell);
  return entry ? applyAmounts(entry, bits) : bits;
}

/** A read that conflicts under snapshot isolation too: for the cells that hold a container together. */
// @inline
export function readStructure(cell: usize): u64 {
  if (checksSets && view === 0) guardIsolated(cell);
  return readOnce(cell);
}

/**
 * A read that conflicts with nothing, and that a short transaction may see change. The caller must have read
 * something that keeps the cell from being freed, and must not let the value show in any result.
 */
// @inline
export function glance(cell: usize): u64 {
  const entry = ownEntry(cell);
  if (entry && entry.kind === SET) return entry.operand;
  const bits = glanceCommitted(cell);
  return entry ? applyAmounts(entry, bits) : bits;
}

// @inline
function ownEntry(cell: usize): Entry | null {
  return mayBeWritten(cell) && view === 0 ? findWrite(cell) : null;
}

/** A glance past the attempt's own writes. */
// @inline
export function glanceCommitted(cell: usize): u64 {
  const value = loadCommitted(cell);
  confirmReads();
  return value;
}

/** For a cell that is never added to. What it returns may be rubbish, until the next read or `confirmReads`. */
// @inline
export function glanceUnconfirmed(cell: usize): u64 {
  const entry = ownEntry(cell);
  return entry ? entry.operand : loadCommitted(cell);
}

// @inline
function loadCommitted(cell: usize): u64 {
  const snapshot = readingAt !== 0 ? readingAt : LATEST;
  const meta = load64(cell);
  const value = load64(cell + VALUE);
  return !isPlain(meta) || meta >= snapshot || load64(cell) !== meta ? look(cell, snapshot) : value;
}

/**
 * Handles a plain cell that stands still: the meta word is read again after the value, to see that it did.
 * Written as early returns, which compile to branches where `&&` would compute flags.
 */
// @inline
function readCommitted(cell: usize): u64 {
  const meta = load64(cell);
  const value = load64(cell + VALUE);
  if (load64(cell) !== meta) return readCommittedSlowly(cell);
  if (readingAt !== 0) {
    if (meta >= readingAt) return readCommittedSlowly(cell);
    noteRead(cell, cell + CELL_BYTES);
    return value;
  }
  if (!isPlain(meta)) return readCommittedSlowly(cell);
  if (!hasRoomForShortReads(1)) return readCommittedSlowly(cell);
  if (!shortReadsPlainlyHold()) return readCommittedSlowly(cell);
  addShortRead(cell, meta);
  return value;
}

// @cold
function readCommittedSlowly(cell: usize): u64 {
  if (readingAt !== 0 || !hasRoomForShortReads(1)) {
    const snapshot = snapshotForReading();
    noteRead(cell, cell + CELL_BYTES);
    return look(cell, snapshot);
  }
  const value = look(cell, LATEST);
  const version = seenVersion;
  if (!shortReadsHold()) conflict();
  addShortRead(cell, version);
  return value;
}

/** Notes cells read from `snapshotForReading()`. */
// @inline
export function noteRead(start: usize, end: usize): void {
  if (!checksReads) return;
  if (view === 0) recordRange(start, end);
}

/** Reading a cell that was added to makes the result depend on it, so the adds become a set. */
function settleAmounts(entry: Entry): u64 {
  const bits = applyAmounts(entry, readCommittedSlowly(entry.cell));
  if (overflowed) fail(Failure.Overflow);
  write(entry.cell, bits);
  return bits;
}

// @inline
export function write(cell: usize, bits: u64): void {
  if (checksSets) writeIsolated(cell, bits);
  else bufferSet(cell, bits);
}

// @cold
function writeIsolated(cell: usize, bits: u64): void {
  guardIsolated(cell);
  bufferSet(cell, bits);
}

/** A cell that has been set is guarded already, unless it is a new object's, whose past is of no concern. */
// @cold
function guardIsolated(cell: usize): void {
  const entry = ownEntry(cell);
  if (!entry || entry.kind !== SET) recordRange(cell, cell + CELL_BYTES);
}

export function add(cell: usize, arithmetic: Arithmetic, amount: u64): void {
  const entry = mayBeWritten(cell) ? findWrite(cell) : null;
  if (entry && entry.kind === SET) {
    const bits = plus(arithmetic, entry.operand, amount);
    if (overflowed) fail(Failure.Overflow);
    bufferSet(cell, bits);
  } else {
    bufferAdd(cell, entry, arithmetic as u8, amount);
  }
}

/** Returns the first of `cells` new cells, all zero. They are freed again unless the write survives to a commit. */
export function allocate(cells: u32, mayUseReserve: bool): usize {
  const note = noteBlock(0);
  const pages = blockPages(cells);
  const block = allocateRun(pages, mayUseReserve);
  store<u32>(note, pageOf(block));
  formatBlock(block, pages);
  // The pages may be those of a block that this attempt wrote to, and another has freed since. It would then
  // find its old writes in the new cells. A snapshot would have kept that block.
  confirmReads();
  bufferSet(block, ALIVE);
  return block + CELL_BYTES;
}

/** Frees what `allocate` returned, as of the commit. The same commit must make the cells unreachable. */
export function free(firstCell: usize): void {
  const block = firstCell - CELL_BYTES;
  reach(block);
  noteBlock(pageOf(block));
  write(block, DEAD);
}

/** Must accompany the freeing of a container. This thread stops trusting when the transaction ends. */
export function announceDrop(): void {
  setUntidy(true);
  dropping = true;
  write(DROPS_CELL, 0);
}

function noteBlock(page: u32): usize {
  const note = blocks.append(sizeof<u32>());
  store<u32>(note, page);
  setUntidy(true);
  return note;
}

/** The end of the block around `cell`, if this attempt has made it; otherwise `cell`. */
export function pastOwnBlock(cell: usize): usize {
  if (kindOf(pageWord(pageOf(cell))) !== Kind.CellTail) return pastBlockAt(pageOf(cell), cell);
  let past = cell;
  for (let at = blocks.start; at < blocks.end && past === cell; at += sizeof<u32>()) {
    past = pastBlockAt(load<u32>(at), cell);
  }
  return past;
}

function pastBlockAt(page: u32, cell: usize): usize {
  const word = pageWord(page);
  return isOwnBlock(word) && pageOf(cell) - page < lengthOf(word) ? addressOf(page + lengthOf(word)) : cell;
}

function isOwnBlock(word: u32): bool {
  return kindOf(word) === Kind.Cells && isHeldBy(word, slot);
}

function releaseBlocks(): void {
  for (; blocks.used !== 0; blocks.used -= sizeof<u32>()) {
    const page = load<u32>(blocks.end - sizeof<u32>());
    if (isOwnBlock(pageWord(page))) letGo(page);
    collectBlock(page);
  }
  blocks.reset();
}

/** False if the attempt lost: call `retry`, and run the body again. */
export function commit(): bool {
  if (untidy) return commitInFull();
  if (writes.used !== 0) {
    if (!commitQuickly()) return commitInFull();
  }
  count(COMMITS);
  inline.always(end());
  return true;
}

// @cold
function commitInFull(): bool {
  if (doomed || abandoned) return false;
  if (writes.used !== 0 && !commitWrites(ownSnapshot)) return false;
  count(COMMITS);
  end();
  return true;
}

/** Takes the last commit out of the statistics: it was housekeeping, and not the program's. */
export function discountCommit(): void {
  store<u64>(self + COMMITS, load<u64>(self + COMMITS) - 1);
}

/** Ends a transaction that is not in the middle of a commit, discarding any writes. */
export function end(): void {
  clearShortReads();
  if (untidy) {
    forgetLosses();
    tidy();
  }
  clearWrites();
  forgetCommit();
}

/** Ends a transaction after an exception, which may have been a stack overflow in the middle of its commit. */
export function rollBack(): void {
  finishCommitOf(slot);
  view = readingAt = 0;
  setUntidy(true);
  end();
}

export function retry(): void {
  count(ABORTS);
  stopTrusting();
  measureFootprint();
  clearShortReads();
  tidy();
  // Whoever ends the transaction has the losses to forget.
  setUntidy(true);
  recordLoss();
}

// @cold
function tidy(): void {
  if (dropping) stopTrusting();
  dropping = doomed = abandoned = false;
  checksReads = true;
  checksSets = false;
  ranges.reset();
  tallyObjects(committed);
  resetWrites();
  collectAfterCommit();
  closeOwnSnapshot();
  releaseBlocks();
  settleObjects();
  unpin();
  setUntidy(false);
}

function measureFootprint(): void {
  for (let at = shortReadsStart; at < shortReadsEnd; at += SHORT_READ_BYTES) {
    addToFootprint(changetype<ShortRead>(at).cell, changetype<ShortRead>(at).cell + CELL_BYTES);
  }
  for (let at = ranges.start; at < ranges.end; at += RANGE_BYTES) {
    addToFootprint(changetype<Range>(at).start, changetype<Range>(at).end);
  }
  for (let at = writes.start; at < writes.end; at += ENTRY_BYTES) {
    addToFootprint(changetype<Entry>(at).cell, changetype<Entry>(at).cell + CELL_BYTES);
  }
}

/** A plain word in this thread's own cache line: nothing but `stats` depends on it. */
function count(counter: usize): void {
  store<u64>(self + counter, load<u64>(self + counter) + 1);
}
