// Runs batches to their end, and reports what happened.

import type { CheckedBatch } from './batch.js';
import { finishAndCommit } from './bridge/round-trip.js';
import { checkStillWhole } from './columns.js';
import { Lane, type LaneStatus, totalOf } from './lane.js';
import { failuresIn, orderOf, TransactionsFailedError } from './outcome.js';
import type { Program } from './program.js';
import { type Finished, finishLanes } from './rounds.js';
import { type ScalarArray, viewAs, WORD_BYTES } from './scalars.js';
import type { Store } from './store.js';
import type { Outcome } from './types.js';

type BatchResults = (ScalarArray | undefined)[];

/** A snapshot's memory, and the copy that fills it. */
export interface Frozen {
  readonly memory: GPUBuffer;
  readonly copied: Promise<unknown>;
}

/** Reads the host's columns at once, and runs when the earlier calls are over. `present` shapes the results. */
export async function runBatches<R>(
  store: Store,
  batches: readonly CheckedBatch[],
  present: (results: BatchResults) => R,
  frozen?: Frozen,
): Promise<Outcome<R>> {
  const { session } = store;
  // A frozen copy no longer needs the threads' heap that it came from.
  (frozen ? session : store).checkUsable();
  for (const { kind, columns } of batches) checkStillWhole(kind.program.definition.args, columns);
  const busy = batches.filter(({ count }) => count > 0);
  const programs = busy.map(({ kind }) => (frozen ? (kind.frozenProgram as Program) : kind.program));
  const lanes: Lane[] = [];
  const onGpu: ReturnType<Lane['upload']>[] = [];
  const uploaded = session.checked(() => {
    busy.forEach(({ count, columns }, index) => {
      lanes.push(new Lane(store, programs[index], count, { memory: frozen?.memory }));
      onGpu.push(lanes[index].upload(columns.columns));
    });
  });
  uploaded.catch(() => store.logs.forget());

  return session.inTurn(async () => {
    try {
      const appended = session.checked(() =>
        session.submit((encoder) =>
          lanes.forEach((lane, index) => lane.append(encoder, onGpu[index], lane.rows)),
        ),
      );
      // No round starts until the device has accepted all the input.
      const accepted = Promise.all([uploaded, appended, frozen?.copied]);
      if (store.bridge && !frozen)
        return report(batches, await finishAndCommit(store, store.bridge, lanes, accepted), present);
      await accepted;
      const counts = lanes.map((lane) => lane.rows);
      const spans = lanes.map((lane) => lane.outcomes);
      return report(batches, await finishLanes(store, lanes, counts, spans), present);
    } finally {
      for (const lane of lanes) lane.destroy();
    }
  });
}

function report<R>(
  batches: readonly CheckedBatch[],
  { statuses, contents, readbacks, runs }: Finished,
  present: (results: BatchResults) => R,
): Outcome<R> {
  const verdicts = new Uint32Array(batches.reduce((sum, { count }) => sum + count, 0));
  let lane = 0;
  let first = 0;
  const results = batches.map(({ count, kind }) => {
    const content = count === 0 ? new ArrayBuffer(0) : contents[lane++];
    verdicts.set(new Uint32Array(content, 0, count), first);
    first += count;
    const { returns } = kind.program.definition;
    return returns && viewAs(returns, content.slice(count * WORD_BYTES));
  });

  const total = (field: keyof LaneStatus): number => totalOf(statuses, field);
  const stats = {
    attempts: total('attempts'),
    rounds: total('rounds'),
    serialized: total('serialized'),
    readbacks,
    ...(runs !== undefined && { runs }),
  };
  const outcome = { results: present(results), order: orderOf(verdicts), stats };
  if (total('failed') > 0) throw new TransactionsFailedError(failuresIn(verdicts), outcome);
  return outcome;
}
