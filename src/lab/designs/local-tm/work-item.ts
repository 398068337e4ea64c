// What the hardware knows of one lane's transaction.

import type { Lane } from '../../machine/simt/lane.js';
import type { Abort } from '../../run/design.js';
import type { Holder } from './directory.js';
import type { Wavefront } from './wavefront.js';

export class WorkItem implements Holder {
  readonly id: number;
  readonly held = new Set<number>();
  /** Why it has been disabled in this attempt, if it has. */
  abort: Abort | null = null;
  /** What its pending write stores. */
  version = 0;

  constructor(
    readonly lane: Lane,
    readonly wavefront: Wavefront,
  ) {
    this.id = lane.id;
  }

  disable(abort: Abort): void {
    this.abort = abort;
    this.wavefront.markConflict(this.lane.index);
  }

  throwIfDisabled(): void {
    if (this.abort !== null) throw this.abort;
  }
}
