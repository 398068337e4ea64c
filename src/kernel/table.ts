// Where things are in a hash table (table-abi.ts), and in the place where a thread stages the key that it looks for.

import { CELL_BYTES } from './abi';
import { WORD_BYTES } from './layout';
import { EntryField, EntryTag, Link, Probe, Segment } from './table-abi';
import { PROBE, workspace } from './workspace';

export function probeAddress(): usize {
  return workspace + PROBE;
}

export function firstCellOf(link: u32): usize {
  return (link & Link.PageMask) + CELL_BYTES;
}

/** The cell that links to the hash's segment, given what the root cell holds. */
// @inline
export function linkCell(rootCell: usize, root: u32, hash: u32): usize {
  const depth = root & Link.DepthMask;
  return depth === 0 ? rootCell : firstCellOf(root) + (hash & ((1 << depth) - 1)) * CELL_BYTES;
}

export function hashTag(hash: u32): u32 {
  return (hash >> EntryTag.HashShift) & EntryTag.HashMask;
}

export function homeSlot(segment: usize, tag: u32): usize {
  return segment + ((tag * Segment.Homes) >> EntryTag.HashShift) * CELL_BYTES;
}

// @inline
export function stagedBytes(): usize {
  return (
    EntryField.Key +
    min<u32>(load<u32>(probeAddress() + Probe.Staged + EntryField.KeyLength), Probe.MostKeyBytes)
  );
}

/** The first word holds the key's length, so the words after it are within the entry. The last may overlap. */
// @inline
export function startsAsStaged(entry: usize): bool {
  const staged = probeAddress() + Probe.Staged;
  const last = stagedBytes() - WORD_BYTES;
  for (let offset: usize = 0; offset < last; offset += WORD_BYTES) {
    if (load<u64>(entry + offset) !== load<u64>(staged + offset)) return false;
  }
  return load<u64>(entry + last) === load<u64>(staged + last);
}
