// Calls on ranges of cells. Values pass through the transfer buffer.
//
// A bulk read copies or sums the values with plain vector loads, and looks at the meta words afterwards. A cell
// that is then plain and older than the snapshot had that value throughout, given two things: no commit from
// before the snapshot is still writing back (`quietSince`), and any store that the loads saw has its lock
// visible to the check (`orderLoads`). Other cells are read again one by one.

import { CELL_BYTES, TRANSFER_WORDS } from './abi';
import { look } from './cells';
import { CLOCK, WORD_BYTES } from './layout';
import { VALUE } from './meta';
import { add64, load64, sharedAccess } from './shared';
import { descriptor, Phase, phaseOf, serialOf, slotsInUse, STATUS } from './threads';
import { noteRead, read, seesOwnWrites, snapshotForReading, write } from './transaction';
import { BRIEF_SPINS } from './waiting';
import { GATHERED, GATHERED_BYTES, TRANSFER, workspace } from './workspace';

/** Fewer cells than this are not worth a snapshot. */
const FEWEST_IN_BULK: u32 = 16;
/** Sums are taken over groups, so that a few new cells spoil only a few groups. */
const GROUP_BYTES: usize = GATHERED_BYTES;
const PASS_BYTES: usize = GROUP_BYTES * TRANSFER_WORDS;
const UNROLLED_BYTES: usize = 8 * CELL_BYTES;

/** Every commit with a version below this has ended. */
let quietUpTo: u64 = 0;

export function transferBuffer(): usize {
  return workspace + TRANSFER;
}

function quietSince(snapshot: u64): bool {
  if (snapshot <= quietUpTo) return true;
  const slots = slotsInUse();
  for (let other: u32 = 0; other < slots; other++) if (!endsBriefly(descriptor(other))) return false;
  quietUpTo = snapshot;
  return true;
}

function endsBriefly(thread: usize): bool {
  const first = load64(thread + STATUS);
  for (let status = first, spins = 0; spins <= BRIEF_SPINS; spins++) {
    if (phaseOf(status) === Phase.Idle || serialOf(status) !== serialOf(first)) return true;
    status = load64(thread + STATUS);
  }
  return false;
}

/**
 * A commit reads the clock between locking and storing. If it reads it after this, the plain loads before this
 * happen before its stores, and cannot have seen them. If before, the atomic loads after this see its locks.
 */
function orderLoads(): void {
  add64(CLOCK, 0);
}

/** The snapshot to read the range from with vector loads, or zero if it has to be read cell by cell. */
function beginBulkRead(first: usize, count: u32): u64 {
  if (count < FEWEST_IN_BULK || seesOwnWrites()) return 0;
  const snapshot = snapshotForReading();
  if (!quietSince(snapshot)) return 0;
  noteRead(first, first + count * CELL_BYTES);
  return snapshot;
}

/** The values of two neighbouring cells. */
function valuePair(cell: usize): v128 {
  return v128.shuffle<u64>(v128.load(cell), v128.load(cell, CELL_BYTES), 1, 3);
}

/** Copies up to TRANSFER_WORDS values to the transfer buffer. */
export function readRange(first: usize, count: u32): void {
  const end = first + count * CELL_BYTES;
  const snapshot = beginBulkRead(first, count);
  let target = transferBuffer();
  if (snapshot === 0) {
    for (let cell = first; cell < end; cell += CELL_BYTES, target += WORD_BYTES)
      store<u64>(target, read(cell));
    return;
  }
  let cell = first;
  for (; cell + CELL_BYTES < end; cell += 2 * CELL_BYTES, target += 2 * WORD_BYTES) {
    sharedAccess();
    v128.store(target, valuePair(cell));
  }
  if (cell < end) store<u64>(target, load64(cell + VALUE));
  orderLoads();
  for (cell = first, target = transferBuffer(); cell < end; cell += CELL_BYTES, target += WORD_BYTES) {
    if (load64(cell) >= snapshot) store<u64>(target, look(cell, snapshot));
  }
}

/** The order of the additions depends only on `count`, so equal states have equal sums, by whichever path. */
export function sumFloats(first: usize, count: u32): f64 {
  const end = first + count * CELL_BYTES;
  const snapshot = beginBulkRead(first, count);
  let total: f64 = 0;
  for (let pass = first; pass < end;) {
    const passEnd = pass + min(PASS_BYTES, end - pass);
    if (snapshot !== 0) sumGroupsUnchecked(pass, passEnd);
    for (let partial = transferBuffer(); pass < passEnd; partial += WORD_BYTES) {
      const groupEnd = pass + min(GROUP_BYTES, passEnd - pass);
      const valid = snapshot !== 0 && allOlderThan(snapshot, pass, groupEnd);
      total += valid ? load<f64>(partial) : sumGroupExactly(pass, groupEnd, snapshot);
      pass = groupEnd;
    }
  }
  return total;
}

function sumGroupsUnchecked(start: usize, end: usize): void {
  for (let group = start, partial = transferBuffer(); group < end; partial += WORD_BYTES) {
    const groupEnd = group + min(GROUP_BYTES, end - group);
    store<f64>(partial, sumGroup(group, groupEnd));
    group = groupEnd;
  }
  orderLoads();
}

function sumGroup(cell: usize, end: usize): f64 {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (; cell + UNROLLED_BYTES <= end; cell += UNROLLED_BYTES) {
    sharedAccess();
    a = f64x2.add(a, valuePair(cell));
    b = f64x2.add(b, valuePair(cell + 2 * CELL_BYTES));
    c = f64x2.add(c, valuePair(cell + 4 * CELL_BYTES));
    d = f64x2.add(d, valuePair(cell + 6 * CELL_BYTES));
  }
  const lanes = f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
  let total = f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
  for (; cell < end; cell += CELL_BYTES) total += load<f64>(cell + VALUE);
  return total;
}

function allOlderThan(snapshot: u64, cell: usize, end: usize): bool {
  for (; cell + UNROLLED_BYTES <= end; cell += UNROLLED_BYTES) {
    if (load64(cell) >= snapshot || load64(cell + CELL_BYTES) >= snapshot) return false;
    if (load64(cell + 2 * CELL_BYTES) >= snapshot || load64(cell + 3 * CELL_BYTES) >= snapshot) return false;
    if (load64(cell + 4 * CELL_BYTES) >= snapshot || load64(cell + 5 * CELL_BYTES) >= snapshot) return false;
    if (load64(cell + 6 * CELL_BYTES) >= snapshot || load64(cell + 7 * CELL_BYTES) >= snapshot) return false;
  }
  for (; cell < end; cell += CELL_BYTES) if (load64(cell) >= snapshot) return false;
  return true;
}

function sumGroupExactly(start: usize, end: usize, snapshot: u64): f64 {
  const copy = workspace + GATHERED;
  for (let cell = start; cell < end; cell += CELL_BYTES) {
    store<u64>(copy + (cell - start) + VALUE, snapshot !== 0 ? look(cell, snapshot) : read(cell));
  }
  return sumGroup(copy, copy + (end - start));
}

/** Sums up to TRANSFER_WORDS cells without overflow: leaves the sums of their low and high halves in the buffer. */
export function sumIntegers(first: usize, count: u32): void {
  readRange(first, count);
  const start = transferBuffer();
  const end = start + count * WORD_BYTES;
  if (count % 2 === 1) store<u64>(end, 0);
  let low = i64x2.splat(0);
  let high = low;
  for (let at = start; at < end; at += 2 * WORD_BYTES) {
    const pair = v128.load(at);
    low = i64x2.add(low, v128.and(pair, i64x2.splat(u32.MAX_VALUE)));
    high = i64x2.add(high, i64x2.shr_s(pair, 32));
  }
  store<i64>(start, i64x2.extract_lane(low, 0) + i64x2.extract_lane(low, 1));
  store<i64>(start + WORD_BYTES, i64x2.extract_lane(high, 0) + i64x2.extract_lane(high, 1));
}

/** Writes up to TRANSFER_WORDS values from the transfer buffer. */
export function writeRange(first: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++)
    write(first + i * CELL_BYTES, load<u64>(transferBuffer() + i * WORD_BYTES));
}

/** Writes the transfer buffer's first value to every cell. */
export function fillRange(first: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) write(first + i * CELL_BYTES, load<u64>(transferBuffer()));
}
