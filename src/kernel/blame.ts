// What the profiler asks about an attempt: which cells it has read, which of them have changed, and which it writes.
// Nothing here is called unless a profile is running.

import { CELL_BYTES, MOST_BLAMED } from './abi';
import { latestVersion } from './cells';
import { trusting, versionSeen } from './drops';
import { DROPS_CELL } from './layout';
import {
  Range,
  RANGE_BYTES,
  ranges,
  SHORT_READ_BYTES,
  ShortRead,
  shortReadsEnd,
  shortReadsStart,
} from './reads';
import { ownSnapshot } from './transaction';
import { TRANSFER, workspace } from './workspace';
import { findWrite, mayBeWritten } from './writes';

let changedCells: u32 = 0;
let random: u32 = 0;

/** An attempt's reads are all short, or all ranges. */
export function logsRanges(): bool {
  return ranges.used !== 0;
}

export function loggedReads(): u32 {
  return (
    logsRanges() ? ranges.used / RANGE_BYTES : (shortReadsEnd - shortReadsStart) / SHORT_READ_BYTES
  ) as u32;
}

export function startOfRead(index: u32): usize {
  return logsRanges() ? rangeAt(index).start : shortReadAt(index).cell;
}

export function endOfRead(index: u32): usize {
  return logsRanges() ? rangeAt(index).end : shortReadAt(index).cell + CELL_BYTES;
}

export function isWritten(cell: usize): bool {
  return mayBeWritten(cell) && findWrite(cell) !== null;
}

export function hasMissedDrop(): bool {
  return trusting && latestVersion(DROPS_CELL) !== versionSeen;
}

/**
 * For an attempt that has lost. Fills the transfer buffer with the addresses of the cells that have changed since it
 * read them, or with a fair sample of MOST_BLAMED, and returns how many it holds.
 */
export function exportChangedCells(): u32 {
  changedCells = 0;
  for (let index: u32 = 0; index < loggedReads(); index++) {
    for (let cell = startOfRead(index), end = endOfRead(index); cell < end; cell += CELL_BYTES) {
      const version = latestVersion(cell);
      if (logsRanges() ? version >= ownSnapshot : version !== shortReadAt(index).version) sample(cell);
    }
  }
  return min<u32>(changedCells, MOST_BLAMED);
}

function sample(cell: usize): void {
  random = random * 1664525 + 1013904223;
  const seen = changedCells++;
  const place = seen < (MOST_BLAMED as u32) ? seen : ((((random as u64) * changedCells) >> 32) as u32);
  if (place < (MOST_BLAMED as u32)) store<u32>(workspace + TRANSFER + place * sizeof<u32>(), cell as u32);
}

function rangeAt(index: u32): Range {
  return changetype<Range>(ranges.start + index * RANGE_BYTES);
}

function shortReadAt(index: u32): ShortRead {
  return changetype<ShortRead>(shortReadsStart + index * SHORT_READ_BYTES);
}
