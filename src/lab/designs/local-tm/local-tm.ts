// GPU-LocalTM: Villegas, Asenjo, Navarro, Plata, Ubal and Kaeli, "Hardware Support for Scratchpad Memory Transactions on
// GPU Architectures" (2017).
//
// A lane owns each word of the scratchpad from its first access to its commit, and writes in place. Whoever asks for
// another's word loses. That is two-phase locking with no waiting, so it is opaque. A wavefront that gets nowhere runs
// one lane alone, and if that fails too it stops the rest of the work-group.

import type { Steps } from '../../machine/operation.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Options, ValuesOf } from '../../options.js';
import { type Abort, type Attempt, defineDesign, type Protocol } from '../../run/design.js';
import { CANCELLED } from '../../run/recorded-attempt.js';
import type { Rules } from './directory.js';
import { demandsOf, MOST_WORK_ITEMS, refuseExcess } from './footprint.js';
import { LocalDataShare } from './local-data-share.js';
import { ShadowArea } from './shadow-area.js';
import { WorkGroup } from './work-group.js';
import type { WorkItem } from './work-item.js';

const ERRATA = ['missing-backup', 'forgotten-readers'] as const;

const OPTIONS = {
  localDetection: {
    default: 'smdcd',
    choices: ['dcd', 'smdcd'],
    help: 'Under dcd any two accesses to a word conflict; smdcd lets readers share it',
  },
  stretchWorkGroup: {
    default: true,
    help: 'Runs what does not fit in one work-group, as no GPU could: the scratchpad grows, and all blocks share it',
  },
  printed: { default: false, help: "Follows the paper's table for smdcd, with both its flaws" },
  erratum: { default: 'none', choices: ['none', ...ERRATA], help: 'Leaves just this flaw of the table in' },
} as const satisfies Options;

/** V, or S and M. */
const STATE_BITS = { dcd: 1, smdcd: 2 };

function rulesOf({ localDetection, printed, erratum }: ValuesOf<typeof OPTIONS>): Rules {
  const repairs = (flaw: (typeof ERRATA)[number]): boolean => !printed && erratum !== flaw;
  return {
    sharesReads: localDetection === 'smdcd',
    backsUpAfterRead: repairs('missing-backup'),
    countsReaders: repairs('forgotten-readers'),
  };
}

class LocalTmThread implements Protocol {
  /** That of the region which holds all the attempts of the present transaction. */
  #depth = 0;

  constructor(
    private readonly self: WorkItem,
    private readonly group: WorkGroup,
    private readonly count: (name: string) => void,
  ) {}

  *around<T>(attempts: Steps<T>): Steps<T> {
    this.#depth = this.self.lane.depth;
    return yield* attempts;
  }

  /** A lane that a serial mode masks has not begun. It waits until the chosen lane's transaction is over. */
  *begin({ retries }: Attempt): Steps {
    const { group } = this;
    const { lane } = this.self;
    yield lane.together(retries === 0 ? group.txBegin : group.txRetry);
    while (!group.isRunning(this.self)) {
      yield lane.defer(this.#depth);
      yield lane.together(group.txRetry);
    }
  }

  *read(item: number): Steps<number> {
    const version = yield this.self.lane.together(this.group.load, item);
    this.self.throwIfDisabled();
    return version;
  }

  *write(item: number, version: number): Steps {
    this.self.version = version;
    yield this.self.lane.together(this.group.store, item);
    this.self.throwIfDisabled();
  }

  *commit(attempt: Attempt): Steps {
    const { self, group } = this;
    yield self.lane.together(group.txCommit);
    self.throwIfDisabled();
    attempt.decide();
    this.count(`commits.${self.wavefront.mode}`);
    group.endAttempt(self);
  }

  /** The hardware has already undone what it aborted, but not what the body did. */
  *abort(_: Attempt, abort: Abort): Steps {
    const { self, group } = this;
    if (self.held.size > 0) yield self.lane.together(group.undo);
    if (abort === CANCELLED) self.wavefront.dismiss(self.lane.index);
    else self.disable(abort);
    group.endAttempt(self);
  }
}

export const localTm = defineDesign<typeof OPTIONS, Simt>({
  id: 'local-tm',
  summary:
    "Hardware transactions in one work-group's scratchpad, which write in place and serialize when stuck",
  paper:
    'Villegas, Asenjo, Navarro, Plata, Ubal and Kaeli, "Hardware Support for Scratchpad Memory Transactions on GPU Architectures", 2017',
  machine: 'simt',
  guarantee: 'opacity',
  options: OPTIONS,
  // Threads beyond one work-group take turns at its scratchpad, so a stretched run has no more lanes than a real one.
  defaults: { cores: 1, coreBlocks: 1, blockThreads: MOST_WORK_ITEMS },
  // One work-group, in which no two transactions are in lockstep.
  playDefaults: { warpSize: 1 },
  isFlawed(options) {
    const { sharesReads, backsUpAfterRead, countsReaders } = rulesOf(options);
    return sharesReads && !(backsUpAfterRead && countsReaders);
  },
  needsHardware: () => true,
  create(context) {
    const { machine, items, threads, options, count } = context;
    const rules = rulesOf(options);
    const area = new ShadowArea(items, machine.options.banks, threads);
    const stateBits = items * (rules.sharesReads ? STATE_BITS.smdcd : STATE_BITS.dcd);
    const demands = demandsOf(machine, area.words, stateBits);
    if (!options.stretchWorkGroup) refuseExcess(demands);
    for (const { counter, needed, limit } of demands) count(counter, Math.max(needed - limit, 0));
    const group = new WorkGroup(context, new LocalDataShare(context, area, rules));
    return (lane) => new LocalTmThread(group.workItems[lane.id], group, count);
  },
});
