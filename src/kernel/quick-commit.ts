// The commit of a short transaction that sets a few plain cells while no snapshot is open, which is nearly every
// commit. It takes the same steps as commit.ts, but works out the cells' new states first, so that little is left to do
// between its locked instructions. Whatever is unusual, it leaves to commit.ts.

import { conclude, decide, hasSerialsLeft, propose, withdraw } from './decision';
import { plainlyNoDrops } from './drops';
import { Entry, ENTRY_BYTES, findEntry, SET } from './entries';
import { CLOCK, PRIORITY, SLEEPERS } from './layout';
import { TICK } from './meta';
import { holdsCells } from './pages';
import { SHORT_READ_BYTES, ShortRead, shortReadsEnd, shortReadsStart } from './reads';
import { cas64, load64 } from './shared';
import { wakeSleepers } from './sleepers';
import { noSnapshotsAt } from './snapshots';
import { writeBack } from './write-back';
import { writes } from './writes';

/**
 * For a tidy transaction that has written, whose log is too short to need a heartbeat. If false, nothing has changed,
 * and no lock is held.
 */
// @inline
export function commitQuickly(): bool {
  const clock = load64(CLOCK);
  if (!noSnapshotsAt(clock)) return false;
  if (!hasSerialsLeft()) return false;
  const start = writes.start;
  const end = writes.end;

  // Taking a lock validates a read of the same version, and cells are mostly written in the order that they were read.
  // This may pass the end of the reads, into old ones, which only shows that none is left.
  let unlockedReads = shortReadsStart;
  let at = start;
  do {
    const entry = changetype<Entry>(at);
    const cell = entry.cell;
    const meta = load64(cell);
    // The new version has to lie within the tick. Boxed and locked words exceed that too (meta.ts).
    if (meta >= clock + TICK - 1) return false;
    if (entry.kind !== SET) return false;
    entry.oldMeta = meta;
    entry.newMeta = max(meta + 1, clock);
    entry.value = entry.operand;
    entry.haunted = false;
    const read = changetype<ShortRead>(unlockedReads);
    if (read.cell === cell && read.version === meta) unlockedReads += SHORT_READ_BYTES;
  } while ((at += ENTRY_BYTES) < end);

  const lock = propose();
  at = start;
  do {
    const entry = changetype<Entry>(at);
    if (!holdsCells(entry.cell)) return giveUp();
    if (!cas64(entry.cell, entry.oldMeta, lock)) return giveUp();
  } while ((at += ENTRY_BYTES) < end);

  // The commit takes its place in the serial order here.
  if (load64(CLOCK) !== clock) return giveUp();
  if (load64(PRIORITY) !== 0) return giveUp();
  for (at = shortReadsEnd; at > unlockedReads;) {
    at -= SHORT_READ_BYTES;
    const read = changetype<ShortRead>(at);
    let meta = load64(read.cell);
    if (meta === lock) {
      const entry = findEntry(read.cell, start, end - start, 0, 0);
      if (entry) meta = entry.oldMeta;
    }
    if (meta !== read.version) return giveUp();
  }
  if (!plainlyNoDrops()) return giveUp();
  if (load64(SLEEPERS) !== 0) wakeSleepers(start, end);

  if (!decide()) return giveUp();
  at = start;
  do writeBack(changetype<Entry>(at), lock);
  while ((at += ENTRY_BYTES) < end);
  conclude();
  return true;
}

// @inline
function giveUp(): bool {
  withdraw();
  return false;
}
