// The public face of a heap on the GPU.

/// <reference types="@webgpu/types" />

import { checkOneOf, checkOptions, describe, WeftError } from '../errors.js';
import { checkBatches } from './batch.js';
import { bridgeFor } from './bridge/bridge.js';
import { createEngine, type EngineName, type EngineOptions } from './engines/index.js';
import { layOut } from './layout.js';
import { profileBatches } from './profile/profile.js';
import { runBatches } from './run.js';
import { copyAs, WORD_BYTES } from './scalars.js';
import { Session } from './session.js';
import { openSnapshot } from './snapshot.js';
import { Store } from './store.js';
import { defineTransaction } from './transaction.js';
import type {
  ArgumentTypes,
  Arrays,
  Batch,
  BatchProfile,
  CopyOf,
  GpuSnapshot,
  HeapArrays,
  Outcome,
  ResultsOf,
  ResultType,
  Transaction,
  TransactionOptions,
} from './types.js';

export interface GpuHeapOptions<A extends HeapArrays = Arrays, Name extends EngineName = EngineName> {
  /**
   * The arrays by name. Typed arrays give the first contents, and are copied. Arrays of a threads' heap stay there:
   * each run starts from a snapshot of them, and commits back as one transaction.
   */
  arrays: A;
  /** For arrays of a threads' heap: how often a batch may run before it gives way to the threads. 8 if not given. */
  maxRuns?: number;
  /** `'auto'` if not given. */
  engine?: Name;
  engineOptions?: EngineOptions[Name];
  /** Invocations in a workgroup: 32, 64, 128 or 256. It is 128 if not given. */
  workgroupSize?: number;
}

const WORKGROUP_SIZES = [32, 64, 128, 256];

/** Arrays on the GPU that batches of transactions change. Calls that overlap run in the order they were made. */
export class GpuHeap<A extends HeapArrays = HeapArrays> {
  readonly #store: Store;

  private constructor(store: Store) {
    this.#store = store;
  }

  static async create<A extends HeapArrays, Name extends EngineName = 'auto'>(
    device: GPUDevice,
    options: GpuHeapOptions<A, Name>,
  ): Promise<GpuHeap<A>> {
    const session = new Session(device);
    checkOptions(options, 'GpuHeap.create', [
      'arrays',
      'maxRuns',
      'engine',
      'engineOptions',
      'workgroupSize',
    ]);
    const { arrays, engine: name = 'auto', engineOptions, workgroupSize = 128 } = options;
    const sizes = WORKGROUP_SIZES.filter((size) => size <= device.limits.maxComputeInvocationsPerWorkgroup);
    checkOneOf(workgroupSize, 'workgroupSize', sizes);
    const bridge = bridgeFor(arrays, options.maxRuns);
    const layout = bridge?.layout ?? layOut(arrays, 'arrays');
    session.checkFits(
      layout.words,
      'The arrays',
      'Make them smaller, or request a device with higher limits.',
    );
    const setting = {
      words: layout.words,
      largestBufferWords: session.largestBuffer / WORD_BYTES,
      workgroupSize,
      hasSubgroups: device.features.has('subgroups'),
    };
    const engine = createEngine(name, setting, engineOptions);
    const source = bridge ? { bridge } : { arrays: arrays as Arrays };
    return new GpuHeap(
      await session.checked(() => new Store(session, layout, engine, workgroupSize, source)),
    );
  }

  /** @internal Lets tests start a heap with its counters about to wrap. */
  static storeOf(heap: GpuHeap): Store {
    return heap.#store;
  }

  /** Compiles a kind of transaction. */
  define<const Args extends ArgumentTypes = Record<string, never>, Result extends ResultType = undefined>(
    options: TransactionOptions<Args, Result>,
  ): Promise<Transaction<Args, Result>> {
    return defineTransaction(this.#store, options) as Promise<Transaction<Args, Result>>;
  }

  /** Runs batches of different kinds together. `order` counts their transactions across them. */
  async run<const Batches extends readonly Batch[]>(batches: Batches): Promise<Outcome<ResultsOf<Batches>>> {
    return runBatches(
      this.#store,
      checkBatches(this.#store, batches),
      (results) => results as ResultsOf<Batches>,
    );
  }

  /** Finds the indices on which the transactions of these batches conflict. It changes nothing. */
  async profile(batches: readonly Batch[]): Promise<BatchProfile> {
    return profileBatches(this.#store, checkBatches(this.#store, batches, 'profile'));
  }

  async read<Name extends keyof A & string>(name: Name): Promise<CopyOf<A[Name]>> {
    const store = this.#store;
    store.checkUsable();
    const region = store.regionOf(name);
    return store.session.inBriefTurn(async () =>
      store.bridge ? store.bridge.read([region])[0] : store.read(store.memory, region),
    ) as Promise<CopyOf<A[Name]>>;
  }

  /** Replaces part of an array. `values` is copied at once. */
  async write<Name extends keyof A & string>(
    name: Name,
    values: CopyOf<A[Name]> | readonly number[],
    offset = 0,
  ): Promise<void> {
    const { session, memory, bridge } = this.#store;
    this.#store.checkUsable();
    const region = this.#store.regionOf(name);
    const { type, base, length } = region;
    const copy = copyAs(type, values, `The array ${name}`);
    if (!Number.isInteger(offset) || offset < 0 || offset + copy.length > length) {
      throw new WeftError(
        'BAD_INDEX',
        `${copy.length} values do not fit at offset ${describe(offset)} of ${name}, which has ${length}.`,
      );
    }
    if (bridge) return session.inBriefTurn(async () => bridge.write(region, copy, offset));
    return session.inBriefTurn(() => session.checked(() => session.upload(memory, base + offset, copy)));
  }

  /** Where an array is, for the application's own shaders to read as `array<i32>`, `array<u32>` or `array<f32>`. */
  binding(name: keyof A & string): GPUBufferBinding {
    this.#store.session.checkUsable();
    this.#store.checkOwnsArrays('binding', 'Upload a slice() of the array to a buffer of your own.');
    const { base, length } = this.#store.regionOf(name);
    // A binding may not be empty.
    return { buffer: this.#store.memory, offset: base * WORD_BYTES, size: Math.max(length, 1) * WORD_BYTES };
  }

  /** Freezes the arrays as the calls so far leave them. */
  openSnapshot(): GpuSnapshot<A> {
    return openSnapshot(this.#store) as GpuSnapshot<A>;
  }

  /** Frees the heap's buffers once the earlier calls are over. The device stays the application's. */
  destroy(): void {
    this.#store.session.close(() => this.#store.releaseAll());
  }
}
