// The fixed part of the heap. The kernel has no static data and no stack in memory: instances would share them.
//
//   0      identity and size       written once
//   128    clock line              read by every commit; written by snapshots, never by an ordinary commit
//   256    allocator counters      slow paths only
//   384    high-water marks        written when a thread or a snapshot takes a slot for the first time
//   512    drops cell              read by every transaction; written when a container is dropped
//   640    graveyard cell          written when a container is dropped or cleared
//   768    profiler's beacon       written when a profile starts or stops
//   4096   open snapshots          MAX_OPEN_SNAPSHOTS words
//   16384  thread descriptors      MAX_THREADS of 128 bytes (threads.ts)
//   49152  root cells              ROOT_CELLS of 16 bytes (meta.ts)
//   65536  page table              one word for each page (pages.ts), one note for each, then the pages themselves

/** What `load64` loads. */
export const WORD_BYTES: usize = 8;

export const MAGIC_WORD: usize = 0;
export const BUILD_WORD: usize = 4;
export const PAGE_LIMIT: usize = 8;

export const CLOCK: usize = 128;
export const PRIORITY: usize = 136;
/** About how many pages wait for the collector. */
export const BACKLOG: usize = 144;
/** A bit for each thread that waits for a change (sleepers.ts). */
export const SLEEPERS: usize = 152;

export const RELEASES: usize = 256;
export const CLOSES_SINCE_COLLECTION: usize = 264;
export const UNIQUE_IDS: usize = 272;
export const PAGE_HIGH_WATER: usize = 280;

export const THREAD_HIGH_WATER: usize = 384;
export const SNAPSHOT_HIGH_WATER: usize = 388;

export const DROPS_CELL: usize = 512;

export const OPEN_SNAPSHOTS: usize = 4096;
export const DESCRIPTORS: usize = 16384;
