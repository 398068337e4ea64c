// A frozen copy of a heap's memory. Copying is the one way that costs later commits nothing, on every engine.

import { WeftError } from '../errors.js';
import { checkBatches } from './batch.js';
import { load } from './bridge/round-trip.js';
import { type Frozen, runBatches } from './run.js';
import type { Store } from './store.js';
import type { GpuSnapshot, Outcome } from './types.js';

/** A buffer of `words` that starts with the memory as the calls so far leave it. The caller releases it. */
export function freeze(store: Store, label: string, words: number): Frozen {
  const { session } = store;
  store.checkUsable();
  let memory!: GPUBuffer;
  const allocated = session.checked(() => {
    memory = store.own(session.createBuffer(label, words));
  });
  const copy = (): void => {
    if (store.bridge) load(store, store.bridge, store.layout.regions);
    session.submit((encoder) => encoder.copyBufferToBuffer(store.memory, 0, memory, 0, store.memory.size));
  };
  const copied = Promise.all([allocated, session.inBriefTurn(() => session.checked(copy))]);
  // A failure is reported to whoever uses the copy.
  copied.catch(() => undefined);
  return { memory, copied };
}

export function openSnapshot(store: Store): GpuSnapshot {
  const { session } = store;
  const { memory, copied } = freeze(store, 'snapshot', store.layout.words);
  let closed = false;

  function checkOpen(): void {
    session.checkUsable();
    if (closed) throw new WeftError('CLOSED', 'This snapshot is closed. Open another.');
  }

  async function run(given: unknown): Promise<Outcome<unknown>> {
    checkOpen();
    const batches = checkBatches(store, given);
    const writer = batches.findIndex(({ kind }) => kind.frozenProgram === null);
    if (writer >= 0) {
      throw new WeftError(
        'READ_ONLY',
        `Batch ${writer} may write, and a snapshot is read-only. Define it with readOnly: true.`,
      );
    }
    return runBatches(store, batches, (results) => results, { memory, copied });
  }

  async function read(name: string): Promise<unknown> {
    checkOpen();
    const region = store.regionOf(name);
    const [, values] = await Promise.all([copied, session.inBriefTurn(() => store.read(memory, region))]);
    return values;
  }

  function close(): void {
    if (!closed) session.afterPendingCalls(() => store.release(memory));
    closed = true;
  }

  return { run, read, close, [Symbol.dispose]: close } as GpuSnapshot;
}
