// The WebAssembly kernel, as JavaScript sees it. Each attached thread has an instance of its own.

import { WeftError } from '../errors.js';
import {
  type Arithmetic,
  Failure,
  type Form,
  MAX_OPEN_SNAPSHOTS,
  MAX_THREADS,
  type Standing,
} from '../kernel/abi.js';
import { sleep } from './blocking.js';
import { KERNEL_TEXT } from './kernel-binary.js';
import { textAsBytes } from './text-as-bytes.js';

/** WebAssembly returns addresses as signed numbers, and takes them either way. */
type Address = number;
export type Bool = 0 | 1;

/** The exports of src/kernel/index.ts, which documents them. */
export interface Kernel {
  format(kernelId: number, pages: number): void;
  attach(identity: bigint): void;
  succeed(deadSlot: number, deadIdentity: bigint, identity: bigint): Bool;
  detach(): void;
  reap(deadSlot: number, deadIdentity: bigint, identity: bigint): void;
  slotsInUse(): number;
  ownSlot(): number;
  ownerOf(slot: number): bigint;
  reach(address: Address): Bool;

  readNumber(cell: Address): number;
  readBigInt(cell: Address): bigint;
  readLink(cell: Address): number;
  readWord(cell: Address): number;
  glanceAt(cell: Address): number;
  glanceAtCommitted(cell: Address): number;
  holdSnapshot(): void;
  writeNumber(cell: Address, value: number): void;
  writeBigInt(cell: Address, value: bigint): void;
  addNumber(cell: Address, arithmetic: Arithmetic, amount: number): void;
  addBigInt(cell: Address, arithmetic: Arithmetic, amount: bigint): void;
  allocate(cells: number, mayUseReserve: Bool): Address;
  free(firstCell: Address): void;
  uniqueId(): number;

  createObject(form: Form, length: number, life: number): number;
  writeNew(cell: Address, value: number): void;
  bytesOf(reference: number): Address;
  fetchObject(reference: number): Address;
  freeObject(reference: number): void;
  hintOf(reference: number): number;
  setHint(reference: number, hint: number): void;
  shelveObjectSlabs(): void;

  probeAddress(): Address;
  hashStaged(bytes: number, seed0: number, seed1: number, chain: number): number;
  locateSegment(rootCell: Address, hash: number, toWrite: Bool): Address;
  findQuickly(rootCell: Address, hash: number, hintBytes: number, logs: Bool): Address;
  findStaged(rootCell: Address, hash: number, hintBytes: number, toWrite: Bool, skipped: number): Address;
  createStaged(form: Form, hintBytes: number, length: number, life: number): Address;

  transferBuffer(): Address;
  readRange(first: Address, count: number): void;
  writeRange(first: Address, count: number): void;
  fillRange(first: Address, count: number): void;
  sumFloats(first: Address, count: number): number;
  sumIntegers(first: Address, count: number): void;

  trustLookups(): Bool;
  announceDrop(): void;
  beginSnapshot(): void;
  beginIsolated(): void;
  beginEnsure(): Bool;
  endEnsure(): void;
  beginScope(): void;
  keepScope(): void;
  undoScope(): void;
  commit(): Bool;
  retry(): void;
  end(): void;
  rollBack(): void;
  standing(): Standing;
  discountCommit(): void;

  setAbandoned(value: Bool): void;
  exportReads(skipped: number): number;
  anyChanged(count: number): Bool;
  startSleeping(ranges: number): number;
  wakeUp(): void;
  signalAddress(): Address;

  openView(): Address;
  closeView(view: Address, backlogBefore: number): void;
  backlogPages(): number;
  setView(view: Address): void;

  logsRanges(): Bool;
  loggedReads(): number;
  startOfRead(index: number): Address;
  endOfRead(index: number): Address;
  isWritten(cell: Address): Bool;
  hasMissedDrop(): Bool;
  exportChangedCells(): number;

  commits(): number;
  aborts(): number;
  bytesInUse(): number;
  bytesReserved(): number;
}

/** Made once: a conflict is routine, and capturing a stack would cost more than the transaction. */
const CONFLICT = new WeftError(
  'CONFLICT',
  'Another thread changed what this attempt read, so it will run again. Let this error pass.',
);

function errorFor(failure: Failure): WeftError {
  switch (failure) {
    case Failure.Conflict:
      return CONFLICT;
    case Failure.HeapFull:
      return new WeftError(
        'HEAP_FULL',
        'The heap is full. Delete entries, drop containers, close snapshots, write less in one transaction, or raise maxBytes.',
      );
    case Failure.ThreadLimit:
      return new WeftError(
        'THREAD_LIMIT',
        `The heap already has ${MAX_THREADS} threads attached. Call close() on those that are done with it.`,
      );
    case Failure.SnapshotLimit:
      return new WeftError(
        'SNAPSHOT_LIMIT',
        `The heap already has ${MAX_OPEN_SNAPSHOTS} open snapshots. Close those that are no longer needed.`,
      );
    case Failure.Overflow:
      return new WeftError('OVERFLOW', "An add would take a cell out of its type's range. Use a wider type.");
    case Failure.Exhausted:
      return new WeftError('EXHAUSTED', "The heap's clock has run out. Copy its contents to a new heap.");
  }
}

let module: WebAssembly.Module | undefined;

const host = {
  fail(failure: Failure): never {
    throw errorFor(failure);
  },
  now: (): number => performance.now(),
  sleep,
};

export function instantiateKernel(memory: WebAssembly.Memory): Kernel {
  module ??= new WebAssembly.Module(textAsBytes(KERNEL_TEXT));
  return new WebAssembly.Instance(module, { env: { memory }, host }).exports as unknown as Kernel;
}
