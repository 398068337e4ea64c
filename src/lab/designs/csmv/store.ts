// What CSMV and JVSTM-GPU share: their data, and all of a transaction but the commit of an update (section 4.2.2).

import { WeftError } from '../../../errors.js';
import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import { Abort, type DesignContext, type Protocol } from '../../run/design.js';
import { Clock } from './clock.js';
import { itemOf, keyOf, Sets, type Update } from './sets.js';
import { Observer } from './observer.js';
import type { StoreOptions } from './options.js';
import type { CommitRecord } from './record.js';
import { VersionBoxes } from './version-boxes.js';
import { MOST_LANES } from '../parts/votes.js';

/** In place of a commit stamp. */
export const REFUSED = -1;

/** Returns the commit stamp once new transactions see the update, or `REFUSED`. */
export type CommitUpdate = (lane: Lane, update: Update) => Steps<number>;

export class Store {
  readonly clock: Clock;
  readonly sets: Sets;
  readonly observer: Observer;
  readonly #boxes: VersionBoxes;

  constructor(
    readonly context: DesignContext<StoreOptions, Simt>,
    readonly record: CommitRecord,
    coversBlindWrites: boolean = true,
  ) {
    const { machine, options } = context;
    if (machine.options.warpSize > MOST_LANES) {
      throw new WeftError(
        'BAD_ARGUMENT',
        `This design keeps a bit for each lane in one word. Set warpSize to ${MOST_LANES} or less.`,
      );
    }
    this.clock = new Clock(machine);
    this.#boxes = new VersionBoxes(machine, options.boxVersions);
    this.sets = new Sets(machine, options, coversBlindWrites);
    this.observer = new Observer(context);
  }

  protocolOf(lane: Lane, commitUpdate: CommitUpdate): Protocol {
    const { clock, sets, observer, context } = this;
    const boxes = this.#boxes;
    const update: Update = { thread: lane.id, snapshot: 0, reads: 0, writes: 0 };
    return {
      *begin() {
        update.reads = update.writes = 0;
        update.snapshot = yield clock.read(lane);
      },
      *read(item, { readOnly }) {
        if (!readOnly) {
          const index = yield* lane.region('search', sets.findWrite(lane, update, item));
          if (index < update.writes) return yield sets.writtenVersion(lane, lane.id, index);
        }
        const version = yield* boxes.read(lane, item, update.snapshot);
        if (version === null)
          throw new Abort('versions', `${context.itemName(item)} no longer has a version old enough for it`);
        if (!readOnly) yield sets.addRead(lane, update, keyOf(item));
        return version;
      },
      write: (item, version) => sets.addWrite(lane, update, item, version),
      *commit(attempt) {
        if (update.writes === 0) return;
        observer.begin(update, attempt);
        const start = context.machine.cycles;
        const stamp = yield* lane.region('update', commitUpdate(lane, update));
        context.count('commitCalls');
        context.count('commitCycles', context.machine.cycles - start);
        if (stamp === REFUSED) throw observer.refusalOf(update);
      },
    };
  }

  /** Nobody reads the new versions until the clock reaches their stamp. */
  *writeBack(lane: Lane, { thread, writes }: Update, stamp: number): Steps {
    for (let index = 0; index < writes; index++) {
      const item = itemOf(yield this.sets.writtenKey(lane, thread, index));
      yield* this.#boxes.add(lane, item, yield this.sets.writtenVersion(lane, thread, index), stamp);
    }
    yield lane.fence();
  }
}
