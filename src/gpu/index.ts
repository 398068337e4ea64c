export { WeftError } from '../errors.js';
export { requestDevice } from './device.js';
export type { EngineName } from './engines/index.js';
export { GpuHeap, type GpuHeapOptions } from './gpu-heap.js';
export { type Failure, TransactionsFailedError } from './outcome.js';
export type {
  Batch,
  BatchProfile,
  Columns,
  EncodeStats,
  GpuSnapshot,
  Outcome,
  RunStats,
  Transaction,
  TransactionOptions,
} from './types.js';
