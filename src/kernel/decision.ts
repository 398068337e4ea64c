// The status word's part in a commit: undecided, then committed or aborted, then idle again.

import { LAST_SERIAL, lockOf } from './meta';
import { cas64, load64, swap64 } from './shared';
import { Phase, self, serialOf, slot, STATUS, statusOf } from './threads';
import { unlock } from './write-back';
import { describeWrites, writes } from './writes';

let serial: u64 = 0;
/** The lock word of this thread's latest commit. */
export let lock: u64 = 0;
/** Set at the commit point, and cleared when the transaction has been tidied away. */
export let committed: bool = false;

export function forgetCommit(): void {
  committed = false;
}

/** Lock words must not repeat, so a slot's next thread carries on from the last one's serial. */
export function resumeSerials(): void {
  serial = serialOf(load64(self + STATUS));
}

export function hasSerialsLeft(): bool {
  return serial < LAST_SERIAL;
}

/** Publishes the log, which from here on pins the blocks that it names. Returns the commit's lock word. */
// @inline
export function propose(): u64 {
  const ownSerial = serial + 1;
  const ownLock = lockOf(slot, ownSerial);
  serial = ownSerial;
  lock = ownLock;
  describeWrites();
  swap64(self + STATUS, statusOf(ownSerial, Phase.Undecided));
  return ownLock;
}

/** The commit point. False if another thread has aborted the commit. */
// @inline
export function decide(): bool {
  if (!cas64(self + STATUS, statusOf(serial, Phase.Undecided), statusOf(serial, Phase.Committed)))
    return false;
  committed = true;
  return true;
}

// @inline
export function conclude(): void {
  swap64(self + STATUS, statusOf(serial, Phase.Idle));
}

/** Gives back the locks of a proposed commit. False if another thread had aborted it already. */
// @cold
export function withdraw(): bool {
  const wasUndecided = cas64(
    self + STATUS,
    statusOf(serial, Phase.Undecided),
    statusOf(serial, Phase.Aborted),
  );
  unlock(writes.start, writes.end, lock);
  conclude();
  return wasUndecided;
}
