// The layout of a hash table, on which probe.ts and src/collections/hash agree. Both compilers read this file.

export const enum Slot {
  Empty = 0,
  /** Its entry was deleted, but probes must go on past it. */
  Tombstone = 1,
}

export const enum Segment {
  None = 0,
  /** A page, less its life cell. */
  Slots = 255,
  /** Probes start in this many, and run towards the end without wrapping. The last slot stays empty. */
  Homes = 224,
}

/** The address of a page, plus a depth. */
export const enum Link {
  PageMask = ~0xfff,
  DepthMask = 0x1f,
}

/** An entry's bytes, which in a cache follow a hint. The value comes after the key. */
export const enum EntryField {
  Hash = 0,
  KeyLength = 4,
  Key = 8,
}

/** The tag of a reference to an entry: the top bits of the key's hash, and a flag. */
export const enum EntryTag {
  HashShift = 16,
  HashMask = 0xfffe,
  /** The value is the number in the entry's life cell, and not what its bytes say. */
  ValueInCell = 1,
}

/** What a probe returns, if not the address of an entry. */
export const enum Found {
  Nothing = 0,
  Unsure = 1,
}

/** A thread's place for the key that it is looking for, and for what it found. */
export const enum Probe {
  Entry = 0,
  /** If it is in the entry's cell. */
  Value = 8,
  Segment = 16,
  /** The key's slot, or else the empty one that ends its run. */
  Slot = 20,
  /** The first tombstone on the way there, or zero. */
  Tombstone = 24,
  /** An entry, as far as its key or the first `MostKeyBytes` of it. */
  Staged = 32,
  MostKeyBytes = 512,
  Bytes = 560,
}
