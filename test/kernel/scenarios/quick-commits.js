// Scenarios again, with threads whose first commit takes the quick way.

import { freedUnderStalledCommit } from './stalls.js';
import { reuseUnderPass } from './memory.js';
import { derive, update } from './parts.js';
import { snapshotReader } from './snapshots.js';
import { crossedUpdates, tickRunsOut, writeSkew } from './transactions.js';
import { wakeUp } from './waiting.js';

const quickly = (scenario) => ({ ...scenario, name: `${scenario.name}, in quick commits`, warm: true });

export const quickCrossedUpdates = quickly(crossedUpdates);
export const quickWriteSkew = quickly(writeSkew);
export const quickUnderSnapshot = quickly(snapshotReader);
export const quickUnderPass = quickly(reuseUnderPass);
export const quickStalled = quickly(freedUnderStalledCommit);
export const quickWakeUp = quickly(wakeUp);

export const quickTickRunsOut = quickly({
  ...tickRunsOut,
  threads: [
    function* (a, cells) {
      yield* update(a, ...cells);
      yield* a.snapshot((tx) => tx.getEach(cells));
    },
    (b, cells) => derive(b, [], cells),
  ],
});
