// Runs batches one transaction at a time on a copy of the memory, and counts who uses each word. Counting the losers
// of a real run would miss the worst hot spots, since those are drained serially and lose nothing.

import { hasCode } from '../../errors.js';
import { CheckedBatch, type Kind } from '../batch.js';
import { serialEngine } from '../engines/serial/index.js';
import { compileProgram } from '../program.js';
import { runBatches } from '../run.js';
import { WORD_BYTES } from '../scalars.js';
import { freeze } from '../snapshot.js';
import type { Store } from '../store.js';
import censusFile from './census.wgsl.js';

/** The copy, then the three counts. */
const PLANES = 4;

/** For each word of the memory, how many of the transactions that write anything use it in each way. */
export interface Census {
  readonly readers: Uint32Array;
  readonly setters: Uint32Array;
  readonly adders: Uint32Array;
}

const countingKinds = new WeakMap<Kind, Promise<Kind>>();

export async function takeCensus(store: Store, batches: readonly CheckedBatch[]): Promise<Census> {
  const { session, layout } = store;
  const planeBytes = layout.words * WORD_BYTES;
  session.checkFits(PLANES * layout.words, 'A profile of the arrays', 'Profile with smaller arrays.');
  const frozen = freeze(store, 'census', PLANES * layout.words);
  const { memory: buffer, copied } = frozen;
  try {
    const writers = batches.filter(({ kind }) => !kind.program.definition.readOnly);
    const [counting] = await Promise.all([Promise.all(writers.map(countingBatch)), copied]);
    await runBatches(store, counting, () => undefined, frozen).catch((error: unknown) => {
      // A transaction that fails writes nothing, so it is in nobody's way.
      if (!hasCode(error, 'TRANSACTIONS_FAILED')) throw error;
    });
    const spans = [1, 2, 3].map((plane) => ({ buffer, offset: plane * planeBytes, size: planeBytes }));
    const [readers, setters, adders] = await session.readBack(spans, (copyOf) =>
      spans.map((span) => new Uint32Array(copyOf(span))),
    );
    return { readers, setters, adders };
  } finally {
    session.afterPendingCalls(() => store.release(buffer));
  }
}

async function countingBatch({ kind, columns }: CheckedBatch): Promise<CheckedBatch> {
  const counting = countingKinds.get(kind) ?? compileCounting(kind);
  countingKinds.set(kind, counting);
  return new CheckedBatch(await counting, columns);
}

async function compileCounting({ store, program: { definition, inputs } }: Kind): Promise<Kind> {
  const program = await compileProgram(store, definition, inputs, {
    ...serialEngine().planFor(definition),
    storeFiles: [censusFile],
    constants: { PLANE_WORDS: store.layout.words },
  });
  return { store, program, frozenProgram: program };
}
