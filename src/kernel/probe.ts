// Finding a key in a hash table, which is the one part of a container that is worth having in the kernel. It uses only
// the reads that JavaScript has too. src/collections/hash describes the table, and why these reads are enough.

import { CELL_BYTES, Form, LENGTH_BYTES } from './abi';
import { reach } from './growth';
import { WORD_BYTES } from './layout';
import { bytesOf, createObject, fetchObject } from './objects';
import { cellOf, tagOf, withTag } from './references';
import { sipHash } from './siphash';
import { firstCellOf, hashTag, homeSlot, linkCell, probeAddress, stagedBytes, startsAsStaged } from './table';
import { EntryField, EntryTag, Found, Probe, Segment, Slot } from './table-abi';
import { confirmReads, glanceUnconfirmed, readingAt, readOnce, readStructure } from './transaction';

/** Hashes the staged bytes. A long key is staged piece by piece, each with the hash of those before as `chain`. */
export function hashStaged(bytes: u32, seed0: f64, seed1: f64, chain: u32): u32 {
  const k0 = reinterpret<u64>(seed0) ^ (chain as u64);
  return sipHash(probeAddress() + Probe.Staged + EntryField.Key, bytes, k0, reinterpret<u64>(seed1)) as u32;
}

/** The first slot of the hash's segment, or zero. If `toWrite`, the reads conflict under snapshot isolation too. */
// @inline
export function locateSegment(rootCell: usize, hash: u32, toWrite: bool): usize {
  let link = linkIn(rootCell, toWrite);
  if (link === 0) return Segment.None;
  const cell = linkCell(rootCell, link, hash);
  if (cell !== rootCell) {
    reach(cell);
    link = linkIn(cell, toWrite);
  }
  reach(link);
  return firstCellOf(link);
}

// @inline
function linkIn(cell: usize, toWrite: bool): u32 {
  return reinterpret<f64>(toWrite ? readStructure(cell) : readOnce(cell)) as i32;
}

/**
 * Looks for an entry that starts as the staged one does, after `hintBytes`, and passes over the first `skipped` such.
 * Returns what `fetchObject` did for it, or `Found.Nothing`. The rest of the answer is in the fields of `Probe`.
 */
export function findStaged(rootCell: usize, hash: u32, hintBytes: u32, toWrite: bool, skipped: u32): usize {
  const answer = probeAddress();
  store<u32>(answer + Probe.Staged + EntryField.Hash, hash);
  const segment = locateSegment(rootCell, hash, toWrite);
  store<usize>(answer + Probe.Segment, segment);
  if (segment === Segment.None) return Found.Nothing;
  const tag = hashTag(hash);
  const home = homeSlot(segment, tag);
  let end: usize = 0;
  let tombstone: usize = 0;
  let matches: u32 = 0;
  let slot = home - CELL_BYTES;
  while (true) {
    slot += CELL_BYTES;
    // Only rubbish has no empty slot.
    if (slot === segment + Segment.Slots * CELL_BYTES) confirmReads();
    const bits = glanceUnconfirmed(slot);
    const word = reinterpret<f64>(bits);
    if (word === Slot.Tombstone) {
      if (tombstone === 0) tombstone = slot;
      continue;
    }
    if (word !== Slot.Empty && (tagOf(word) & EntryTag.HashMask) !== tag) continue;
    store<usize>(answer + Probe.Slot, slot);
    store<usize>(answer + Probe.Tombstone, tombstone);
    if (slot === end) {
      confirmReads();
      return Found.Nothing;
    }
    if (readOnce(slot) === bits) {
      if (word !== Slot.Empty) {
        // Read here, its cache miss overlaps that of the entry's bytes.
        if ((tagOf(word) & EntryTag.ValueInCell) !== 0) store<u64>(answer + Probe.Value, valueInCell(word));
        const storage = fetchObject(word);
        reach(storage + LENGTH_BYTES + hintBytes + stagedBytes() - 1);
        if (!startsAsStaged(storage + LENGTH_BYTES + hintBytes) || matches++ < skipped) continue;
        store<f64>(answer + Probe.Entry, word);
        return storage;
      }
      if (slot === home) return Found.Nothing;
      end = slot;
      // The end guards only the slots that are joined to it, which only a pass backwards can show.
      while (readingAt === 0 && slot !== home)
        if (glanceUnconfirmed((slot -= CELL_BYTES)) === Slot.Empty) end = 0;
    }
    // The run may have changed before its end was read, but a joined one not since, so one more pass is the last.
    slot = home - CELL_BYTES;
    tombstone = matches = 0;
  }
}

function valueInCell(entry: f64): u64 {
  reach(cellOf(entry));
  return readOnce(cellOf(entry));
}

/** Makes an entry of `length` bytes that starts as the staged one, and leaves it in `Probe.Entry`. Returns its bytes. */
export function createStaged(form: Form, hintBytes: u32, length: u32, life: f64): usize {
  const staged = probeAddress() + Probe.Staged;
  const reference = createObject(form, length, life);
  const entry = bytesOf(reference) + hintBytes;
  const last = stagedBytes() - WORD_BYTES;
  for (let offset: usize = 0; offset < last; offset += WORD_BYTES) {
    store<u64>(entry + offset, load<u64>(staged + offset));
  }
  store<u64>(entry + last, load<u64>(staged + last));
  const tag = hashTag(load<u32>(staged + EntryField.Hash));
  store<f64>(probeAddress() + Probe.Entry, withTag(reference, tag));
  return bytesOf(reference);
}
