// The retry loop of Fung and others (2011), Example 2. The critical section is inside the loop, so no lane waits at the
// loop's end with a lock in hand.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Obstacle } from './obstacle.js';

/** Repeats `acquire` until it meets no obstacle, and then runs `section`. A warp of which no lane got in waits. */
export function lockLoop(
  lane: Lane,
  acquire: () => Steps<Obstacle | null>,
  section: () => Steps,
  count: (name: string) => void,
): Steps {
  return lane.loop(function* () {
    const obstacle = yield* lane.region('lock', acquire(), true);
    const anyEntered = (yield lane.ballot(obstacle === null)) !== 0;
    yield* lane.when(obstacle === null, section);
    if (obstacle === null) return false;
    count('lockRetries');
    if (!anyEntered) yield lane.waitAny(obstacle.address, obstacle.value);
    return true;
  });
}
