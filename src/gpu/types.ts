// The public types of weft-stm/gpu.

/// <reference types="@webgpu/types" />
/// <reference lib="esnext.disposable" preserve="true" />

import type { SharedArray } from '../collections/shared-array.js';
import type { ArrayOf, Scalar, ScalarArray } from './scalars.js';

export type Arrays = Record<string, ScalarArray>;
/** A heap's arrays are all its own, or all those of a threads' heap. */
export type HeapArrays = Arrays | Record<string, SharedArray<Scalar>>;
export type ArgumentTypes = Record<string, Scalar>;
export type ResultType = Scalar | undefined;

/** The class of typed array, whatever memory the given one was in. */
export type CopyOf<T> = T extends Int32Array | SharedArray<'i32'>
  ? Int32Array
  : T extends Uint32Array | SharedArray<'u32'>
    ? Uint32Array
    : Float32Array;

export interface TransactionOptions<
  Args extends ArgumentTypes = ArgumentTypes,
  Result extends ResultType = ResultType,
> {
  /** The body reads them as `args.NAME`. */
  args?: Args;
  returns?: Result;
  /** The statements of a WGSL function. */
  body: string;
  /** A read-only body has no limit on its reads. On the default engine it keeps no log, and never runs twice. */
  readOnly?: boolean;
  /** WGSL declarations that the body may use. They may call the accessors too. */
  functions?: string;
  /** Constant arrays, copied now. Each gives the body `NAME_get` and `NAME_length`. */
  inputs?: Arrays;
  /** How many different words one transaction may read; 32 if not given. */
  maxReads?: number;
  /** How many different words one transaction may write; 16 if not given. */
  maxWrites?: number;
}

/** For each argument, its value in every transaction: on the host, or already on the GPU. */
export type Columns<Args extends ArgumentTypes> = {
  [Name in keyof Args]: ArrayOf<Args[Name]> | GPUBuffer | GPUBufferBinding;
};

export interface BatchOptions {
  /** How many transactions there are. Needed if there is no argument, or a buffer is longer than its values. */
  count?: number;
}

export interface EncodeOptions extends BatchOptions {
  /** How many rounds to record. By default, enough for `count` transactions that seldom conflict. */
  rounds?: number;
}

export type Results<Result extends ResultType> = Result extends Scalar ? ArrayOf<Result> : undefined;

export interface RunStats {
  /** Runs of a body, those that lost a conflict included. */
  attempts: number;
  /** Parallel rounds. */
  rounds: number;
  /** Transactions that ran one at a time. */
  serialized: number;
  /** How often the host waited for the GPU. */
  readbacks: number;
  /** Only on arrays that threads share: how often the batch ran. The other counts are totals over those runs. */
  runs?: number;
}

/** Totals over all the calls of `encode` that have been submitted. */
export interface EncodeStats extends Omit<RunStats, 'readbacks' | 'runs'> {
  finished: number;
  /** Those of the finished that were discarded for a bad index or a full log. */
  failed: number;
  /** The remainder, which the next `encode` or `flush` goes on with. */
  pending: number;
}

export interface Outcome<R> {
  results: R;
  /** The transactions' indices. Run one by one in this order, they give the same results and the same memory. */
  order: Uint32Array;
  stats: RunStats;
}

/** An index that several transactions need, or with a null `index`, the sum over an array's other such indices. */
export interface HotIndex {
  readonly array: string;
  readonly index: number | null;
  /** How many transactions only read it, set it, and only add to it. */
  readonly reads: number;
  readonly sets: number;
  readonly adds: number;
  /** What usually helps, in words that may change. */
  readonly remedy: string;
}

export interface BatchProfile {
  readonly transactions: number;
  /** The most used first, and the sums last. */
  readonly hotSpots: readonly HotIndex[];
  /** A table for a terminal. */
  toString(): string;
}

declare const resultType: unique symbol;

/** Transactions of one kind with their arguments, for `gpu.run`. The columns are read when it runs. */
export interface Batch<Result extends ResultType = ResultType> {
  readonly count: number;
  /** For the compiler only. */
  readonly [resultType]: Result;
}

export type ResultsOf<Batches extends readonly Batch[]> = {
  -readonly [Index in keyof Batches]: Batches[Index] extends Batch<infer Result> ? Results<Result> : never;
};

export interface Transaction<
  Args extends ArgumentTypes = ArgumentTypes,
  Result extends ResultType = ResultType,
> {
  /** Runs one transaction for each row of the columns. */
  run(columns: Columns<Args>, options?: BatchOptions): Promise<Outcome<Results<Result>>>;
  batch(columns: Columns<Args>, options?: BatchOptions): Batch<Result>;
  /**
   * Records the transactions and a bounded number of rounds, with no read-back. What those rounds leave over
   * goes first in the next call; without columns, only that runs. Results are not kept.
   */
  encode(encoder: GPUCommandEncoder, columns?: Columns<Args>, options?: EncodeOptions): void;
  /** Reads back how far the encoded transactions have got. */
  progress(): Promise<EncodeStats>;
  /** Finishes the encoded transactions. Rejects if any has failed since the last flush. */
  flush(): Promise<EncodeStats>;
}

/** The heap's arrays as they were at one moment. It holds a copy of them on the GPU until it is closed. */
export interface GpuSnapshot<A extends HeapArrays = HeapArrays> {
  /** Runs batches of read-only transactions on the frozen arrays. */
  run<const Batches extends readonly Batch[]>(batches: Batches): Promise<Outcome<ResultsOf<Batches>>>;
  read<Name extends keyof A & string>(name: Name): Promise<CopyOf<A[Name]>>;
  close(): void;
  [Symbol.dispose](): void;
}
