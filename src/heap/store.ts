// Objects as JavaScript uses them: a few cells and some bytes that never change (src/kernel/references.ts).

import { CELL_BYTES, type Form, LENGTH_BYTES } from '../kernel/abi.js';
import { Bytes } from '../values/bytes.js';
import type { Kernel } from './kernel.js';

/** A number from 2^52 to 2^53, which a cell can hold. */
export type Reference = number;

/** The compiler writes these out as numbers, where imported constants are loaded at every use. */
export const enum Cell {
  Bytes = CELL_BYTES,
  ValueOffset = 8,
}

const enum Length {
  Bytes = LENGTH_BYTES,
}

const enum Bits {
  FirstReference = 2 ** 52,
  PastReferences = 2 ** 53,
  TagUnit = 2 ** 36,
  PerTagUnit = 2 ** -36,
  TagMask = 0xffff,
}

/** What the first cell of an object holds, if it has no other use. */
export const ALIVE = 1;

export function isReference(word: number): boolean {
  return word >= Bits.FirstReference && word < Bits.PastReferences;
}

/** A reference has room for 16 bits of its container's, which start as zero. */
export function withTag(reference: Reference, tag: number): Reference {
  return reference + tag * Bits.TagUnit;
}

export function tagOf(reference: Reference): number {
  return (reference * Bits.PerTagUnit) & Bits.TagMask;
}

/** One thread's window on the heap's bytes. Its calls must be made inside a transaction. */
export class Store {
  /** Replaced whenever the memory turns out to have grown, which any call here may find. */
  bytes: Bytes;
  /** Where the bytes of the object that was last opened end. */
  end = 0;
  private size: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly memory: WebAssembly.Memory,
  ) {
    this.size = memory.buffer.byteLength;
    this.bytes = new Bytes(memory.buffer, 0, this.size);
  }

  /** Must precede the use of an address that was read from a cell: another thread may have grown the memory. */
  reach(address: number): void {
    if (address >>> 0 >= this.size) this.widen(address);
  }

  /** Returns a new object, whose first cell holds `life`, which is not zero. Fill in its bytes from `startOf`. */
  create(form: Form, length: number, life: number): Reference {
    return this.kernel.createObject(form, length, life);
  }

  /** Where the bytes of an object that this attempt has made start. */
  startOf(reference: Reference, length: number): number {
    const start = this.kernel.bytesOf(reference) >>> 0;
    this.reach(start + length - 1);
    return start;
  }

  /** Returns where the object's bytes start. They may be a copy, which lasts until the next call of the kernel. */
  open(reference: Reference): number {
    return this.enter(this.kernel.fetchObject(reference));
  }

  /** As `open`, for an object that the kernel has fetched to this address. */
  enter(fetched: number): number {
    const storage = fetched >>> 0;
    this.reach(storage);
    const start = storage + Length.Bytes;
    this.end = start + this.bytes.view.getUint32(storage, true);
    this.reach(this.end - 1);
    return start;
  }

  /** As `enter`, for a copy, which is within reach. */
  enterCopy(copy: number): number {
    const start = (copy >>> 0) + Length.Bytes;
    this.end = start + this.bytes.view.getInt32(copy >>> 0, true);
    return start;
  }

  /** The first of the object's cells. */
  cellOf(reference: Reference): number {
    const cell = reference & -Cell.Bytes;
    this.reach(cell);
    return cell;
  }

  /** Gives a cell its first value at no cost to the commit. Only for a block that the same call has allocated. */
  initialize(cell: number, value: number): void {
    this.reach(cell);
    this.bytes.view.setFloat64((cell >>> 0) + Cell.ValueOffset, value, true);
  }

  private widen(address: number): void {
    this.kernel.reach(address);
    const { buffer } = this.memory;
    this.bytes = new Bytes(buffer, 0, buffer.byteLength);
    this.size = buffer.byteLength;
  }
}
