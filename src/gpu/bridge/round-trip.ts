// A run on arrays that threads share: from a snapshot to the GPU and back, until it commits or may not run again.

import { WeftError } from '../../errors.js';
import type { Lane, LaneStatus } from '../lane.js';
import type { Region } from '../layout.js';
import type { Program } from '../program.js';
import { type Finished, finishLanes } from '../rounds.js';
import { type ScalarArray, viewAs, WORD_BYTES } from '../scalars.js';
import type { Span } from '../session.js';
import { spanOf, type Store } from '../store.js';
import type { Bridge, StaleWord } from './bridge.js';
import { Footprint, footprintWords } from './footprint.js';

/** Brings these arrays from one snapshot to the GPU. Gives their values. */
export function load(store: Store, bridge: Bridge, regions: readonly Region[]): ScalarArray[] {
  const values = bridge.read(regions);
  regions.forEach(({ base }, at) => store.session.upload(store.memory, base, values[at]));
  return values;
}

/**
 * As `finishLanes`, and then commits to the threads' heap. `accepted` says when the lanes hold their columns.
 * The contents are those of the run that committed, and the statuses count the work of all.
 */
export async function finishAndCommit(
  store: Store,
  bridge: Bridge,
  lanes: readonly Lane[],
  accepted: Promise<unknown>,
): Promise<Finished> {
  const { session, layout } = store;
  const programs = [...new Set(lanes.map(({ program }) => program))];
  const used = layout.regions.filter((region) =>
    programs.some(({ definition }) => definition.uses.has(region)),
  );
  const writable = used.filter((region) => programs.some(({ definition }) => definition.changes.has(region)));
  const marks = programs.map((program) => marksOf(store, program));
  const spans = [
    ...lanes.map((lane) => lane.outcomes),
    ...marks,
    ...writable.map((region) => spanOf(store.memory, region)),
  ];
  const counts = lanes.map((lane) => lane.rows);
  const discarded: LaneStatus[] = [];
  let readbacks = 0;

  for (let runs = 1; ; runs++) {
    const loaded = session.checked(() => {
      if (runs > 1) for (const lane of lanes) lane.rewind();
      session.submit((encoder) => {
        for (const { buffer, offset, size } of marks) encoder.clearBuffer(buffer, offset, size);
      });
      return load(store, bridge, used);
    });
    const [snapshot] = await Promise.all([loaded, accepted]);
    const { statuses, contents, readbacks: waits } = await finishLanes(store, lanes, counts, spans);
    readbacks += waits;

    const footprint = new Footprint(contents.slice(lanes.length, lanes.length + marks.length));
    const arrays = contents.slice(lanes.length + marks.length);
    const changes = used.map((region, at) => {
      const before = snapshot[at];
      const after = writable.includes(region)
        ? viewAs(region.type, arrays[writable.indexOf(region)])
        : before;
      return { region, before, after };
    });
    const stale = bridge.commit(changes, footprint);
    if (!stale) return { statuses: [...discarded, ...statuses], contents, readbacks, runs };
    if (runs === bridge.maxRuns) throw conflictError(stale, runs);
    // A transaction that failed on stale values has not failed.
    discarded.push(...statuses.map((status) => ({ ...status, failed: 0 })));
  }
}

function marksOf({ layout }: Store, { inputs, definition }: Program): Span {
  return {
    buffer: inputs,
    offset: definition.inputs.words * WORD_BYTES,
    size: footprintWords(layout) * WORD_BYTES,
  };
}

function conflictError({ name, index }: StaleWord, runs: number): WeftError {
  return new WeftError(
    'CONFLICT',
    `The batch ran ${runs === 1 ? 'once' : `${runs} times`}, and nothing was applied: threads kept changing words that it used, ` +
      `last ${name}[${index}]. Run a smaller batch, only add to busy words, or raise maxRuns.`,
  );
}
