// The read set, in its two forms. A short transaction keeps each cell with its version, and rechecks them all
// after every read. A long one reads from a snapshot, and keeps only ranges of cells: each must still be older
// than that snapshot at the commit.

import { CELL_BYTES } from './abi';
import { latestVersion } from './cells';
import { noDropsUpTo, plainlyNoDrops } from './drops';
import { DROPS_CELL } from './layout';
import { Log } from './log';
import { heapBytes } from './pages';
import { load64 } from './shared';
import { sortWords } from './sort';
import {
  AMOUNT_LOG,
  READ_FILTER,
  READ_FILTER_SLOTS,
  READ_LOG,
  SHORT_READS,
  SHORT_READS_BYTES,
  workspace,
} from './workspace';

@unmanaged
export class ShortRead {
  version: u64 = 0;
  cell: usize = 0;
}

/** `start` is the high half, so ranges sort as 64-bit words. */
@unmanaged
export class Range {
  end: usize = 0;
  start: usize = 0;
}

export const SHORT_READ_BYTES: usize = 16;
export const RANGE_BYTES: usize = offsetof<Range>();

/** Merging costs more than appending, so the ranges may first take this much, or one part in this many of the heap. */
const MOST_UNMERGED_BYTES: usize = 16 << 20;
const UNMERGED_SHARE: usize = 32;

export let shortReadsStart: usize = 0;
export let shortReadsEnd: usize = 0;
export let ranges: Log = changetype<Log>(0);

export function openReads(): void {
  shortReadsStart = shortReadsEnd = workspace + SHORT_READS;
  ranges = Log.open(READ_LOG, AMOUNT_LOG);
}

export function clearShortReads(): void {
  shortReadsEnd = shortReadsStart;
}

export function hasRoomForShortReads(count: usize): bool {
  return shortReadsEnd - shortReadsStart <= SHORT_READS_BYTES - count * SHORT_READ_BYTES;
}

/**
 * Read sets are always checked newest first. A cell in a freed block can show any version, but the older read
 * through which the block was reached is checked after it, and gives it away.
 */
export function shortReadsHold(): bool {
  for (let at = shortReadsEnd; at > shortReadsStart;) {
    at -= SHORT_READ_BYTES;
    const read = changetype<ShortRead>(at);
    if (latestVersion(read.cell) !== read.version) return false;
  }
  return noDropsUpTo(latestVersion(DROPS_CELL));
}

/** If false, `shortReadsHold` has the last word. */
// @inline
export function shortReadsPlainlyHold(): bool {
  for (let at = shortReadsEnd, start = shortReadsStart; at > start;) {
    at -= SHORT_READ_BYTES;
    const read = changetype<ShortRead>(at);
    if (load64(read.cell) !== read.version) return false;
  }
  return plainlyNoDrops();
}

// @inline
export function isShortRead(cell: usize): bool {
  for (let at = shortReadsStart, end = shortReadsEnd; at < end; at += SHORT_READ_BYTES) {
    if (changetype<ShortRead>(at).cell === cell) return true;
  }
  return false;
}

// @inline
export function addShortRead(cell: usize, version: u64): void {
  const end = shortReadsEnd;
  changetype<ShortRead>(end).cell = cell;
  changetype<ShortRead>(end).version = version;
  shortReadsEnd = end + SHORT_READ_BYTES;
}

/** For when a snapshot has been taken, and the short reads have been found to hold since. */
export function convertShortReads(): void {
  for (let at = shortReadsStart; at < shortReadsEnd; at += SHORT_READ_BYTES) {
    const cell = changetype<ShortRead>(at).cell;
    recordRange(cell, cell + CELL_BYTES);
  }
  clearShortReads();
}

export function recordRange(start: usize, end: usize): void {
  if (ranges.used !== 0) {
    const last = changetype<Range>(ranges.end - RANGE_BYTES);
    if (start >= last.start && start <= last.end) {
      last.end = max(last.end, end);
      return;
    }
  }
  // Catches most repeats. The filter is never cleared: it is only a hint.
  const hint = workspace + READ_FILTER + ((start / CELL_BYTES) % READ_FILTER_SLOTS) * sizeof<usize>();
  const offset = load<usize>(hint);
  if (offset < ranges.used) {
    const earlier = changetype<Range>(ranges.start + offset);
    if (start >= earlier.start && end <= earlier.end) return;
  }
  if (ranges.used === ranges.capacity) makeRoomForRange();
  store<usize>(hint, ranges.used);
  const range = changetype<Range>(ranges.append(RANGE_BYTES));
  range.start = start;
  range.end = end;
}

/**
 * Keeps a loop over the same cells from growing the log for ever. Order does not matter here: the snapshot keeps
 * every block that was read.
 */
// @cold
function makeRoomForRange(): void {
  if (ranges.capacity < min(heapBytes() / UNMERGED_SHARE, MOST_UNMERGED_BYTES)) return;
  sortWords(ranges.start, ranges.used / RANGE_BYTES);
  let merged = changetype<Range>(ranges.start);
  for (let at = ranges.start + RANGE_BYTES; at < ranges.end; at += RANGE_BYTES) {
    const range = changetype<Range>(at);
    if (range.start <= merged.end) {
      merged.end = max(merged.end, range.end);
    } else {
      merged = changetype<Range>(changetype<usize>(merged) + RANGE_BYTES);
      store<u64>(changetype<usize>(merged), load<u64>(at));
    }
  }
  ranges.used = changetype<usize>(merged) + RANGE_BYTES - ranges.start;
  if (ranges.used > ranges.capacity / 2) ranges.grow(ranges.capacity);
}
