// GPU-STM's read set, which is validated by comparing the values in it with those in memory.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { Abort, type Attempt } from '../../run/design.js';
import type { GpuStm } from './gpu-stm-shared.js';
import { Log, Logged } from '../parts/logs.js';

export class ValueLog extends Log {
  /** For the history only: the later writes of equal values that the last comparison met, by item. */
  readonly #rewrites = new Map<number, number>();

  constructor(
    lane: Lane,
    private readonly shared: GpuStm,
  ) {
    super(lane, shared.spaces.reads);
  }

  /** Returns why the attempt must abort, if a value differs. */
  *compare(): Steps<Abort | null> {
    const { heap, context } = this.shared;
    context.count('valueValidations');
    this.#rewrites.clear();
    for (let entry = 0; entry < this.length; entry++) {
      const item = yield this.load(entry, Logged.Item);
      const logged = yield this.load(entry, Logged.Value);
      const present = yield this.lane.load(heap.data + item);
      if (present === logged) continue;
      if (!Object.is(context.valueOf(item, present), context.valueOf(item, logged)))
        return new Abort('value', `${heap.describeWrite(item)}, which it had read`);
      this.#rewrites.set(item, present);
    }
    return null;
  }

  /** Tells the history what the last comparison saw. Call it only once that is known to have been one state of memory. */
  confirm(attempt: Attempt): ReadonlyMap<number, number> {
    for (const [item, present] of this.#rewrites) attempt.reread(item, present);
    return this.#rewrites;
  }
}
