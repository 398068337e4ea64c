// CSMV, from Nunes, "Debunking the CPU+GPU Processing with Transactional Memory" (2021), chapter 4. It gives opacity.
//
// Transactions read a snapshot from rings of versions, so one that writes nothing keeps no log and has no commit.
// Updates are decided by a server, which has a core to itself and the record of commits in its scratchpad.
//
// Departures: a blind write is logged in the read set; a write set that is larger than an entry takes several; and a
// batch's mask stands for its dummy messages. docs/designs/csmv.md has the rest, and the errata.

import { WeftError } from '../../../errors.js';
import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import { defineDesign } from '../../run/design.js';
import { BatchCommit } from './batch-commit.js';
import { Channel } from './channel.js';
import type { Update } from './sets.js';
import { CSMV_OPTIONS, CSMV_PAPER, type CsmvOptions } from './options.js';
import { inPhase } from './phases.js';
import { Prevalidator } from './prevalidation.js';
import { CommitRecord } from './record.js';
import { Scratchpad } from '../parts/scratchpad.js';
import { SingleCommit } from './single-commit.js';
import { type CommitUpdate, REFUSED, Store } from './store.js';
import { Validator } from './validation.js';

/** How a variant divides a commit between a lane of a client warp and a lane of a worker warp. */
interface Roles {
  readonly client: CommitUpdate;
  worker(lane: Lane, request: Update | null): Steps<number>;
}

function inBatches(store: Store, askServer: CommitUpdate, { ablation, printed }: CsmvOptions): Roles {
  const prevalidator = new Prevalidator(store, printed);
  const validator = new Validator(store, false);
  const validate = ablation === 'noCV' ? validator.apart : validator.together;
  const batch = new BatchCommit(store, validate.bind(validator));
  return {
    *client(lane, update) {
      if (!(yield* inPhase(lane, 'pre-validation', prevalidator.survives(lane, update)))) return REFUSED;
      const stamp = yield* askServer(lane, update);
      if (stamp !== REFUSED) yield* batch.finish(lane, update, stamp);
      return stamp;
    },
    worker: (lane, request) => batch.decide(lane, request),
  };
}

/** `onlyCS`: the server does all that a thread of JVSTM-GPU would. */
function oneByOne(store: Store, askServer: CommitUpdate): Roles {
  const single = new SingleCommit(store);
  return {
    client: askServer,
    *worker(lane, request) {
      if (request === null) return REFUSED;
      const stamp = yield* lane.region('serve', single.commit(lane, request));
      // The client's next transaction must see the clock that this one has moved.
      yield lane.fence();
      return stamp;
    },
  };
}

/** `onlyCS` has neither of the flawed listings, and keeps the write-write check of section 3.2. */
function isFlawed({ printed, ablation }: CsmvOptions): boolean {
  return printed && ablation !== 'onlyCS';
}

export const csmv = defineDesign<typeof CSMV_OPTIONS, Simt>({
  id: 'csmv',
  summary: 'Rings of versions, and a server that validates and records commits a warp at a time',
  paper: CSMV_PAPER,
  machine: 'simt',
  guarantee: 'opacity',
  options: CSMV_OPTIONS,
  isFlawed,
  create(context) {
    const { machine, options, count } = context;
    const { warpSize } = machine.options;
    // The receiver has a lane for each worker.
    const workers = Math.min(options.workerWarps, warpSize);
    const scratchpad = new Scratchpad();
    const channel = new Channel(machine, scratchpad, options.queueBatches, workers);
    const record = new CommitRecord(machine, options, { placement: options.recordPlacement, scratchpad });
    const store = new Store(context, record, !isFlawed(options));

    const askServer: CommitUpdate = (lane, update) =>
      inPhase(lane, 'await-reply', channel.request(lane, update));
    const roles =
      options.ablation === 'onlyCS' ? oneByOne(store, askServer) : inBatches(store, askServer, options);

    function* serve(lane: Lane): Steps {
      const worker = Math.floor(lane.rank / warpSize);
      yield lane.mark('server');
      if (worker === workers) return yield* channel.receive(lane);
      for (;;) {
        const request = yield* channel.take(lane, worker);
        if (lane.index === 0) count('batches');
        yield* channel.reply(lane, worker, request, yield* roles.worker(lane, request));
      }
    }

    try {
      machine.startServer((workers + 1) * warpSize, scratchpad.words, serve);
    } catch (error) {
      if (!(error instanceof WeftError) || error.code !== 'TOO_LARGE') throw error;
      throw new WeftError(
        error.code,
        `${error.message} That block is CSMV's server, whose size follows from workerWarps and recordEntries.`,
      );
    }
    return (lane) => store.protocolOf(lane, roles.client);
  },
});
