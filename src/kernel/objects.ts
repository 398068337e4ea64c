// Making, reading and freeing objects within a transaction. references.ts says what an object is.

import { Form, LENGTH_BYTES, PAGE_BYTES } from './abi';
import { DEAD } from './blocks';
import { allocateRun, collectEverything, tryAllocateRun } from './collector';
import { reach } from './growth';
import { pinCell } from './hazards';
import { WORD_BYTES } from './layout';
import { FREED, MADE, reserveItem } from './object-log';
import { adopt, formatSlab, isPlaceInSlab, refill, retire, supplyOf, takeVacancy } from './object-slabs';
import { addressOf, heapBytes, pagesFor } from './pages';
import {
  cellOf,
  classFor,
  classOf,
  isOutsize,
  mostObjects,
  referenceTo,
  storageOf,
  strideOf,
} from './references';
import { load32, load64, store32 } from './shared';
import { confirmReads, readingAt, snapshotForReading, write } from './transaction';
import { TRANSFER, workspace } from './workspace';
import { bufferSet } from './writes';

/** Every thread keeps a slab of each class that it uses, so in a small heap they are small. */
const SLABS_PER_HEAP: usize = 256;
const MOST_SLAB_BYTES: usize = 65536;
/** Copying more than this costs more than the snapshot under which it can be read in place. */
const MOST_COPIED: usize = 2048;

/**
 * Returns a reference to a new object, with `life` in its first cell. The caller fills in its bytes, and any other
 * cell that it will use. It is freed again unless the write survives to a commit.
 */
export function createObject(form: Form, length: u32, life: f64): f64 {
  const item = reserveItem();
  const objectClass = classFor(form, LENGTH_BYTES + length);
  const slab = supplyOf(objectClass).slab;
  let cell = slab !== 0 ? takeVacancy(slab, objectClass) : 0;
  if (cell === 0) cell = takeFromAnotherSlab(objectClass, LENGTH_BYTES + length, item);
  store<usize>(item, cell + MADE);
  const reference = referenceTo(cell, objectClass);
  store<u32>(storageOf(reference), length);
  bufferSet(cell, reinterpret<u64>(life));
  return reference;
}

/** Fills in the log's `item` before it may fail, or the place would never be counted as vacant again. */
// @cold
function takeFromAnotherSlab(objectClass: u32, bytes: usize, item: usize): usize {
  const supply = supplyOf(objectClass);
  const usedUp = supply.slab;
  supply.slab = 0;
  const outsize = isOutsize(objectClass);
  let slab = usedUp;
  if (outsize) slab = smallestSlab(objectClass, bytes);
  else if (usedUp === 0 || !refill(usedUp)) slab = findSlab(objectClass);
  const cell = takeVacancy(slab, objectClass);
  store<usize>(item, cell + MADE);
  if (outsize) retire(slab);
  else supply.slab = slab;
  // The vacancies may be objects that this attempt wrote to, and another has freed since.
  confirmReads();
  return cell;
}

function findSlab(objectClass: u32): usize {
  let slab = adopt(objectClass, false);
  if (slab !== 0) return slab;
  const stride = strideOf(objectClass);
  const wanted = min(min(heapBytes() / SLABS_PER_HEAP, MOST_SLAB_BYTES), mostObjects(objectClass) * stride);
  const pages = pagesFor(max<usize>(wanted / stride, 1) * stride);
  slab = tryAllocateRun(1 + pages, false);
  if (slab !== 0) return formatted(slab, objectClass, addressOf(pages));
  collectEverything();
  slab = adopt(objectClass, true);
  return slab !== 0 ? slab : smallestSlab(objectClass, stride);
}

function smallestSlab(objectClass: u32, bytes: usize): usize {
  return formatted(allocateRun(1 + pagesFor(bytes), false), objectClass, max<usize>(bytes, PAGE_BYTES));
}

function formatted(slab: usize, objectClass: u32, bytes: usize): usize {
  const fitting = isOutsize(objectClass) ? 1 : ((bytes / strideOf(objectClass)) as u32);
  formatSlab(slab, objectClass, min(fitting, mostObjects(objectClass)));
  return slab;
}

/** Frees the object, as of the commit. The same commit must make it unreachable. */
export function freeObject(reference: f64): void {
  reach(cellOf(reference));
  store<usize>(reserveItem(), cellOf(reference) + FREED);
  write(cellOf(reference), DEAD);
}

/** Where to put the bytes of an object that this attempt has made. */
export function bytesOf(reference: f64): usize {
  return storageOf(reference) + LENGTH_BYTES;
}

/**
 * Returns the address of the object's length and bytes, or of a copy in the transfer buffer. The reference must
 * come from a read, or from a glance under a snapshot.
 */
export function fetchObject(reference: f64): usize {
  const storage = storageOf(reference);
  const stride = strideOf(classOf(reference));
  if (readingAt !== 0 || stride > MOST_COPIED) {
    snapshotForReading();
    return storage;
  }
  // The object may be freed and its place reused at any moment, so even its length counts only afterwards.
  reach(storage + stride - 1);
  const copy = workspace + TRANSFER;
  const head = load64(storage);
  store<u64>(copy, head);
  const length = min<usize>(head as u32, stride - LENGTH_BYTES);
  for (let offset = WORD_BYTES; offset < length + LENGTH_BYTES; offset += WORD_BYTES) {
    store<u64>(copy + offset, load64(storage + offset));
  }
  confirmReads();
  return copy;
}

/** May be rubbish, if the object has been freed. */
export function hintOf(reference: f64): u32 {
  reach(bytesOf(reference));
  return load32(bytesOf(reference));
}

/**
 * For a Hinted object that has been fetched. The pin keeps the slab, so however late the store comes, the worst
 * that it can hit is another object's hint. Checking the reads instead of the slab might move the pin.
 */
export function setHint(reference: f64, hint: u32): void {
  pinCell(cellOf(reference));
  if (isPlaceInSlab(cellOf(reference), classOf(reference))) store32(bytesOf(reference), hint);
}
