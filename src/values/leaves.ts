// Leaves are the values that hold no others: primitives and typed arrays. They need no codec.

import { setBytes, type Bytes } from './bytes.js';
import { checkValueBytes } from './limits.js';
import { packed, Tag, TAG_BYTES, type Packed } from './packed.js';
import { fitsLatin1, readLatin1, readUtf16, writeLatin1, writeUtf16 } from './strings.js';
import { readTypedArray } from './typed-arrays.js';

export type Primitive = string | number | bigint | boolean | null | undefined;

export function isPrimitive(value: unknown): value is Primitive {
  return typeof value === 'object'
    ? value === null
    : typeof value !== 'function' && typeof value !== 'symbol';
}

export function packPrimitive(value: Primitive): Packed {
  if (typeof value === 'string') return packString(value);
  if (typeof value === 'number') {
    return isInt32(value) ? packed(Tag.Int32, 4, value) : packed(Tag.Float64, 8, value);
  }
  if (typeof value === 'bigint') return packBigInt(value);
  if (typeof value === 'boolean') return packed(value ? Tag.True : Tag.False, 0, value);
  return packed(value === null ? Tag.Null : Tag.Undefined, 0, value);
}

/** Not -0. `Object.is` would say so too, by a call. */
export function isInt32(value: number): boolean {
  return (value | 0) === value && (value !== 0 || 1 / value > 0);
}

function packString(text: string): Packed {
  // Before the scan, which would first flatten a string that was built by joining.
  checkValueBytes(text.length);
  return fitsLatin1(text) ? packed(Tag.Latin1, text.length, text) : packed(Tag.Utf16, 2 * text.length, text);
}

function packBigInt(value: bigint): Packed {
  if (BigInt.asIntN(64, value) === value) return packed(Tag.BigInt64, 8, value);
  const digits = (value < 0n ? -value : value).toString(16);
  return packed(value < 0n ? Tag.LargeNegativeBigInt : Tag.LargeBigInt, digits.length, digits);
}

export function writeLeaf({ tag, content }: Packed, target: Bytes, offset: number): void {
  target.u8[offset] = tag;
  const start = offset + TAG_BYTES;
  switch (tag) {
    case Tag.Undefined:
    case Tag.Null:
    case Tag.False:
    case Tag.True:
      return;
    case Tag.Int32:
      return target.view.setInt32(start, content as number, true);
    case Tag.Float64:
      return target.view.setFloat64(start, content as number, true);
    case Tag.BigInt64:
      return target.view.setBigInt64(start, content as bigint, true);
    case Tag.LargeBigInt:
    case Tag.LargeNegativeBigInt:
    case Tag.Latin1:
      return writeLatin1(content as string, target, start);
    case Tag.Utf16:
      return writeUtf16(content as string, target, start);
    default:
      return setBytes(content as Uint8Array, target.u8, start);
  }
}

export function readLeaf(source: Bytes, offset: number, end: number): Primitive | ArrayBufferView {
  const tag: Tag = source.u8[offset];
  const start = offset + TAG_BYTES;
  switch (tag) {
    case Tag.Undefined:
      return undefined;
    case Tag.Null:
      return null;
    case Tag.False:
      return false;
    case Tag.True:
      return true;
    case Tag.Int32:
      return source.view.getInt32(start, true);
    case Tag.Float64:
      return source.view.getFloat64(start, true);
    case Tag.BigInt64:
      return source.view.getBigInt64(start, true);
    case Tag.LargeBigInt:
      return BigInt(`0x${readLatin1(source, start, end)}`);
    case Tag.LargeNegativeBigInt:
      return -BigInt(`0x${readLatin1(source, start, end)}`);
    case Tag.Latin1:
      return readLatin1(source, start, end);
    case Tag.Utf16:
      return readUtf16(source, start, end);
    default:
      return readTypedArray(tag, source, start, end);
  }
}
