// Threads joining and leaving the heap, by their own choice or after their death.

import { Failure, MAGIC, MAX_THREADS } from './abi';
import { collectEverything } from './collector';
import { resumeSerials } from './decision';
import { reach } from './growth';
import { unpin } from './hazards';
import { fail } from './host';
import { BUILD_WORD, CLOCK, MAGIC_WORD, THREAD_HIGH_WATER } from './layout';
import { TICK } from './meta';
import {
  claimRun,
  firstPage,
  forgetSearches,
  formatPageTable,
  isHeldBy,
  Kind,
  kindOf,
  lengthOf,
  letGo,
  openPageTable,
  pagesFor,
  pagesInUse,
  pageWord,
  releaseRun,
} from './pages';
import { releasePriorityOf } from './priority';
import { openReads } from './reads';
import { cas64, load32, load64, raise32, store32, store64 } from './shared';
import { shelveSlab } from './slabs';
import { stopSleeping } from './sleepers';
import { forgetCensus, withdrawSnapshotsOf } from './snapshots';
import { become, descriptor, EVICTIONS, HAZARD, OWNER, self, slot, WORKSPACE } from './threads';
import { openTransactions } from './transaction';
import { borrowWorkspace, useWorkspace, WORKSPACE_BYTES } from './workspace';
import { finishCommitOf } from './write-back';
import { openWrites } from './writes';

/** Makes a heap of at most `pages` pages in zeroed memory. */
export function format(build: u32, pages: u32): void {
  formatPageTable(pages);
  store64(CLOCK, TICK);
  store32(BUILD_WORD, build);
  store32(MAGIC_WORD, MAGIC);
}

/** `identity` is the host's name for this thread, and not zero. */
export function attach(identity: u64): void {
  openPageTable();
  become(claimSlot(identity));
  moveIn();
}

/**
 * Attaches in the slot of a dead thread, for when no slot or no memory is free. False if somebody else got
 * there first.
 */
export function succeed(deadSlot: u32, deadIdentity: u64, identity: u64): bool {
  openPageTable();
  if (!cas64(descriptor(deadSlot) + OWNER, deadIdentity, identity)) return false;
  become(deadSlot);
  // Finishing a commit needs a workspace. A thread that died in one still has its own; no other is touched.
  const theirs = load32(self + WORKSPACE);
  reach(theirs + WORKSPACE_BYTES - 1);
  borrowWorkspace(theirs);
  abandonWorkOf(deadSlot);
  surrenderRuns(deadSlot);
  moveIn();
  collectEverything();
  return true;
}

function moveIn(): void {
  const run = claimRun(pagesFor(WORKSPACE_BYTES), true);
  if (run === 0) {
    store64(self + OWNER, 0);
    fail(Failure.HeapFull);
  }
  store32(self + WORKSPACE, run as u32);
  useWorkspace(run);
  forgetCensus();
  openReads();
  openWrites();
  openTransactions();
  resumeSerials();
}

function claimSlot(identity: u64): u32 {
  for (let candidate: u32 = 0; candidate < (MAX_THREADS as u32); candidate++) {
    if (ownerOf(candidate) !== 0) continue;
    raise32(THREAD_HIGH_WATER, candidate + 1);
    if (cas64(descriptor(candidate) + OWNER, 0, identity)) return candidate;
  }
  fail(Failure.ThreadLimit);
  return 0;
}

export function ownerOf(someSlot: u32): u64 {
  return load64(descriptor(someSlot) + OWNER);
}

/** Nothing else may be called afterwards. */
export function detach(): void {
  abandonWorkOf(slot);
  collectEverything();
  surrenderRuns(slot);
  store64(self + OWNER, 0);
}

/**
 * Gives back what a thread held, which the host knows to be dead. The slot passes to `identity` meanwhile and
 * every step can be repeated, so if this thread dies as well, the slot is simply found dead again.
 */
export function reap(deadSlot: u32, deadIdentity: u64, identity: u64): void {
  if (!cas64(descriptor(deadSlot) + OWNER, deadIdentity, identity)) return;
  abandonWorkOf(deadSlot);
  surrenderRuns(deadSlot);
  collectEverything();
  store64(descriptor(deadSlot) + OWNER, 0);
}

function abandonWorkOf(leaver: u32): void {
  withdrawSnapshotsOf(leaver);
  finishCommitOf(leaver);
  releasePriorityOf(leaver);
  stopSleeping(leaver);
  unpin();
  store64(descriptor(leaver) + HAZARD, 0);
  store32(descriptor(leaver) + EVICTIONS, 0);
}

function surrenderRuns(leaver: u32): void {
  const end = pagesInUse();
  for (let page = firstPage; page < end;) {
    const word = pageWord(page);
    if (isHeldBy(word, leaver)) {
      if (kindOf(word) === Kind.Raw) releaseRun(page);
      else if (kindOf(word) === Kind.Slab) shelveSlab(page);
      else letGo(page);
    }
    page += lengthOf(word);
  }
  forgetSearches();
}
