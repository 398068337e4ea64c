// What the kernel and its JavaScript side agree on. Both compilers read this file, so it holds only integers.

/** Why the kernel gave up on a call; passed to the host's `fail`. */
export const enum Failure {
  Conflict,
  HeapFull,
  ThreadLimit,
  SnapshotLimit,
  Overflow,
  Exhausted,
}

/** Where a transaction stands when an exception reaches its end. */
export const enum Standing {
  Sound,
  /** It has met a conflict, so whatever it threw counts for nothing. */
  Doomed,
  /** The exception was a stack overflow after the commit point. */
  Committed,
  /** Its body has asked to wait for a change. */
  Abandoned,
}

/** The cells that an object has beside its bytes. */
export const enum Form {
  OneCell,
  /** One cell, and the first four bytes are a hint that anybody may overwrite outside any transaction. */
  Hinted,
  TwoCells,
  FourCells,
  SixteenCells,
}

/** How `add` combines an amount with a cell. All but `I64` keep their cells as doubles. */
export const enum Arithmetic {
  F64 = 1,
  F32,
  I32,
  U32,
  I64,
}

export const MAX_THREADS = 256;
export const MAX_OPEN_SNAPSHOTS = 1024;

export const CELL_BYTES = 16;
export const PAGE_BYTES = 4096;
export const WASM_PAGE_BYTES = 65536;

/** Values move between JavaScript and the kernel through a private buffer of this many 64-bit words. */
export const TRANSFER_WORDS = 1024;

/** An object's bytes follow a 32-bit word with their number. */
export const LENGTH_BYTES = 4;

/** A read that a waiting transaction depends on takes this many words of the transfer buffer. */
export const WATCHED_READ_WORDS = 3;
export const MAX_WATCHED_RANGES = 128;

/** The root cell that links to the containers which are still to be taken apart. */
export const GRAVEYARD_ADDRESS = 640;

/** The words through which threads find a running profile. They are no cells. */
export const PROFILE_ADDRESS = 768;
/** The most changed cells that the profiler looks at for one lost attempt. */
export const MOST_BLAMED = 16;

/** Cells at fixed addresses that are never freed. Everything in a heap is reached from one of them. */
export const ROOT_CELLS = 1024;
export const ROOTS_ADDRESS = 49152;

/** The heap's first two 32-bit words: the magic number ("Weft"), and the build that formatted it. */
export const MAGIC = 0x74666557;

/** Two tables follow the fixed part of the heap, each with four bytes for each page. */
export const PAGE_TABLE_ADDRESS = 65536;
export const TABLE_BYTES_PER_PAGE = 8;
