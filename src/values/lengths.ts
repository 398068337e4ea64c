// The byte count before a part of a stored value: one byte, or a mark and then four.

import type { Bytes } from './bytes.js';

const enum Long {
  Mark = 0xff,
  Bytes = 5,
}

export function bytesOfLength(length: number): number {
  return length < Long.Mark ? 1 : Long.Bytes;
}

/** Returns the offset after it. */
export function writeLength(length: number, target: Bytes, offset: number): number {
  target.u8[offset] = Math.min(length, Long.Mark);
  if (length >= Long.Mark) target.view.setUint32(offset + 1, length, true);
  return offset + bytesOfLength(length);
}

export function readLength(source: Bytes, offset: number): number {
  const first = source.u8[offset];
  return first < Long.Mark ? first : source.view.getUint32(offset + 1, true);
}
