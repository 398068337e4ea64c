// The probe of a short transaction among plain cells that it has not written, which is nearly every probe. It reads the
// same cells as probe.ts, but checks them only once, at the end. Until then whatever it has loaded may be rubbish, so it
// stays within the memory and logs nothing. Whatever is unusual, it leaves to probe.ts.

import { CELL_BYTES, LENGTH_BYTES } from './abi';
import { plainlyNoDrops } from './drops';
import { isVisible } from './growth';
import { WORD_BYTES } from './layout';
import { isPlain, VALUE } from './meta';
import {
  addShortRead,
  hasRoomForShortReads,
  SHORT_READ_BYTES,
  ShortRead,
  shortReadsEnd,
  shortReadsStart,
} from './reads';
import { cellOf, classOf, storageOf, strideOf, tagOf } from './references';
import { load64 } from './shared';
import { firstCellOf, hashTag, homeSlot, linkCell, probeAddress, startsAsStaged } from './table';
import { EntryField, EntryTag, Found, Probe, Segment, Slot } from './table-abi';
import { readingAt } from './transaction';
import { TRANSFER, workspace } from './workspace';
import { mayBeWritten } from './writes';

/** The root, the link, the slot and the entry's life cell. */
const MOST_READS: usize = 4;
/** An entry is copied with all its padding, so that the loop does not wait for its length to come from memory. */
const MOST_COPIED: usize = 256;

/**
 * As `findStaged`, but it may return `Found.Unsure`, and it never fails. Unless it `logs` its reads, it is a
 * transaction by itself, and must be called outside any other.
 */
export function findQuickly(rootCell: usize, hash: u32, hintBytes: u32, logs: bool): usize {
  if (readingAt !== 0) return Found.Unsure;
  const answer = probeAddress();
  store<u32>(answer + Probe.Staged + EntryField.Hash, hash);

  const rootMeta = load64(rootCell);
  const root = linkIn(rootCell);
  const link = linkCell(rootCell, root, hash);
  if (root === 0) return Found.Unsure;
  if (!isVisible(link)) return Found.Unsure;
  const linkMeta = load64(link);
  const segment = firstCellOf(linkIn(link));
  if (!isVisible(segment)) return Found.Unsure;

  const tag = hashTag(hash);
  const home = homeSlot(segment, tag);
  let slot = home;
  let slotMeta: u64;
  let word: f64;
  while (true) {
    slotMeta = load64(slot);
    word = reinterpret<f64>(load64(slot + VALUE));
    if (!isPlain(slotMeta)) return Found.Unsure;
    if (mayBeWritten(slot)) return Found.Unsure;
    if (word === Slot.Empty) break;
    if (word !== Slot.Tombstone && (tagOf(word) & EntryTag.HashMask) === tag) break;
    if ((slot += CELL_BYTES) === segment + Segment.Slots * CELL_BYTES) return Found.Unsure;
  }

  let tombstone: usize = 0;
  if (word === Slot.Empty) {
    // The run may have changed before its end was read, so it is passed again. The end guards only the slots that are
    // joined to it, so this pass goes backwards: a gap could fill up ahead of one that went forwards.
    for (let at = slot; at !== home;) {
      at -= CELL_BYTES;
      if (!isPlain(load64(at))) return Found.Unsure;
      const passed = reinterpret<f64>(load64(at + VALUE));
      if (passed === Slot.Empty) return Found.Unsure;
      if (passed === Slot.Tombstone) tombstone = at;
      else if ((tagOf(passed) & EntryTag.HashMask) === tag) return Found.Unsure;
    }
  }

  let found: usize = Found.Nothing;
  let life = slot;
  let lifeMeta = slotMeta;
  if (word !== Slot.Empty) {
    const storage = storageOf(word);
    const stride = strideOf(classOf(word));
    if (stride > MOST_COPIED) return Found.Unsure;
    if (!isVisible(max(max(cellOf(word), storage), storage + stride - 1))) return Found.Unsure;
    // Loaded here, its cache miss overlaps that of the entry's bytes.
    if ((tagOf(word) & EntryTag.ValueInCell) !== 0) {
      life = cellOf(word);
      lifeMeta = load64(life);
      store<u64>(answer + Probe.Value, load64(life + VALUE));
    }
    found = copyOf(storage, stride);
    if (!startsAsStaged(found + LENGTH_BYTES + hintBytes)) return Found.Unsure;
    store<f64>(answer + Probe.Entry, word);
  }

  // Newest first, for the reason given in reads.ts.
  if (!isPlain(rootMeta | linkMeta | lifeMeta)) return Found.Unsure;
  if (load64(life) !== lifeMeta) return Found.Unsure;
  if (load64(slot) !== slotMeta) return Found.Unsure;
  if (load64(link) !== linkMeta) return Found.Unsure;
  if (load64(rootCell) !== rootMeta) return Found.Unsure;
  if (!logs) return plainlyNoDrops() ? found : Found.Unsure;

  // The reads join the attempt's, each cell once, if those still hold too.
  if (mayBeWritten(rootCell)) return Found.Unsure;
  if (mayBeWritten(link)) return Found.Unsure;
  if (mayBeWritten(life)) return Found.Unsure;
  if (!hasRoomForShortReads(MOST_READS)) return Found.Unsure;
  let isNewRoot = true;
  let isNewLink = link !== rootCell;
  let isNewSlot = true;
  let isNewLife = life !== slot;
  for (let at = shortReadsEnd, start = shortReadsStart; at > start;) {
    at -= SHORT_READ_BYTES;
    const read = changetype<ShortRead>(at);
    const cell = read.cell;
    if (load64(cell) !== read.version) return Found.Unsure;
    if (cell === rootCell) isNewRoot = false;
    if (cell === link) isNewLink = false;
    if (cell === slot) isNewSlot = false;
    if (cell === life) isNewLife = false;
  }
  if (!plainlyNoDrops()) return Found.Unsure;
  if (isNewRoot) addShortRead(rootCell, rootMeta);
  if (isNewLink) addShortRead(link, linkMeta);
  if (isNewSlot) addShortRead(slot, slotMeta);
  if (isNewLife) addShortRead(life, lifeMeta);
  store<usize>(answer + Probe.Segment, segment);
  store<usize>(answer + Probe.Slot, slot);
  store<usize>(answer + Probe.Tombstone, tombstone);
  return found;
}

// @inline
function copyOf(storage: usize, stride: usize): usize {
  const copy = workspace + TRANSFER;
  let offset: usize = 0;
  do store<u64>(copy + offset, load64(storage + offset));
  while ((offset += WORD_BYTES) < stride);
  return copy;
}

/** By way of 64 bits, to which engines convert a double with fewer checks. */
// @inline
function linkIn(cell: usize): u32 {
  return reinterpret<f64>(load64(cell + VALUE)) as i64 as u32;
}
