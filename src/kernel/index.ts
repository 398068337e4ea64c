// The kernel's exports. src/heap/kernel.ts describes them to TypeScript.

import { Arithmetic } from './abi';
import { backlog, closeSnapshot } from './collector';
import { memoryBytes } from './growth';
import { UNIQUE_IDS } from './layout';
import { add64 } from './shared';
import { claimSnapshotWord, snapshotIn, takeSnapshot } from './snapshots';
import { ABORTS, COMMITS, descriptor, slot, slotsInUse } from './threads';
import {
  add,
  glance,
  glanceCommitted,
  read,
  readOnce,
  readStructure,
  snapshotForReading,
  write,
} from './transaction';
import { bufferSet } from './writes';

export {
  endOfRead,
  exportChangedCells,
  hasMissedDrop,
  isWritten,
  loggedReads,
  logsRanges,
  startOfRead,
} from './blame';
export { fillRange, readRange, sumFloats, sumIntegers, transferBuffer, writeRange } from './bulk';
export { reach } from './growth';
export { attach, detach, format, ownerOf, reap, succeed } from './membership';
export { shelveObjectSlabs } from './object-slabs';
export { bytesOf, createObject, fetchObject, freeObject, hintOf, setHint } from './objects';
export { bytesInUse } from './pages';
export { createStaged, findStaged, hashStaged, locateSegment } from './probe';
export { findQuickly } from './quick-probe';
export { probeAddress } from './table';
export { signalAddress, startSleeping, wakeUp } from './sleepers';
export { slotsInUse } from './threads';
export {
  add as addBigInt,
  allocate,
  announceDrop,
  beginEnsure,
  beginIsolated,
  beginSnapshot,
  commit,
  discountCommit,
  end,
  endEnsure,
  free,
  retry,
  rollBack,
  setAbandoned,
  setView,
  standing,
  trustLookups,
} from './transaction';
export { anyChanged, exportReads } from './watched-reads';
export { beginScope, keepScope, undoScope } from './writes';

export function readNumber(cell: usize): f64 {
  return reinterpret<f64>(read(cell));
}

export function readBigInt(cell: usize): u64 {
  return read(cell);
}

export function readLink(cell: usize): f64 {
  return reinterpret<f64>(readStructure(cell));
}

export function readWord(cell: usize): f64 {
  return reinterpret<f64>(readOnce(cell));
}

export function glanceAt(cell: usize): f64 {
  return reinterpret<f64>(glance(cell));
}

export function glanceAtCommitted(cell: usize): f64 {
  return reinterpret<f64>(glanceCommitted(cell));
}

/** From here on the attempt reads one snapshot, which keeps all that it sees from being freed. */
export function holdSnapshot(): void {
  snapshotForReading();
}

/** The first write to a cell of an object that this attempt has made. */
export function writeNew(cell: usize, value: f64): void {
  bufferSet(cell, reinterpret<u64>(value));
}

export function ownSlot(): u32 {
  return slot;
}

export function writeNumber(cell: usize, value: f64): void {
  write(cell, reinterpret<u64>(value));
}

export function writeBigInt(cell: usize, value: u64): void {
  write(cell, value);
}

export function addNumber(cell: usize, arithmetic: Arithmetic, amount: f64): void {
  add(cell, arithmetic, reinterpret<u64>(amount));
}

/** Returns the word in which the snapshot is published. */
export function openView(): usize {
  const word = claimSnapshotWord();
  takeSnapshot(word);
  return word;
}

export function closeView(word: usize, backlogBefore: f64): void {
  closeSnapshot(word, snapshotIn(word), backlogBefore as u64);
}

export function backlogPages(): f64 {
  return backlog() as f64;
}

/** Never zero, and never the same twice in one heap. */
export function uniqueId(): f64 {
  return (add64(UNIQUE_IDS, 1) + 1) as f64;
}

export function bytesReserved(): f64 {
  return memoryBytes() as f64;
}

export function commits(): f64 {
  return totalOf(COMMITS);
}

export function aborts(): f64 {
  return totalOf(ABORTS);
}

function totalOf(counter: usize): f64 {
  let total: u64 = 0;
  for (let slot = slotsInUse(); slot > 0; slot--) total += load<u64>(descriptor(slot - 1) + counter);
  return total as f64;
}
