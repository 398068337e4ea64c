// Strings are stored as their UTF-16 units, one or two bytes each. UTF-8 would lose lone surrogates.

import type { Bytes } from './bytes.js';
import { NodeBuffer } from './node-buffer.js';
import { Short, shortLatin1 } from './short-strings.js';

/** Up to these lengths a loop is done before a native call has begun. */
const LONGEST_LOOPED_SCAN = 16;
const LONGEST_LOOPED_WRITE = NodeBuffer ? 64 : 512;
const LONGEST_LOOPED_READ = NodeBuffer ? 24 : 128;
/** Well below any engine's limit on the arguments of a call. */
const UNITS_PER_CALL = 4096;

const LAST_LATIN1_UNIT = 0xff;
const BEYOND_LATIN1 = /[\u0100-\uffff]/;

/** An argument list of each length, so that a short string is made flat and in one call. */
const unitLists = Array.from({ length: LONGEST_LOOPED_READ + 1 }, (_, length) =>
  Array.from({ length }, () => 0),
);
const utf8Encoder = new TextEncoder();
const utf8Decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const utf16Decoder = new TextDecoder('utf-16le', { ignoreBOM: true });
const REPLACEMENT_CHARACTER = '\ufffd';

export function fitsLatin1(text: string): boolean {
  if (text.length > LONGEST_LOOPED_SCAN) return !BEYOND_LATIN1.test(text);
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= text.charCodeAt(i);
  return bits <= LAST_LATIN1_UNIT;
}

type Encoding = 'latin1' | 'utf16le';

function bufferOn({ u8 }: Bytes, start: number, end: number): Buffer {
  return (NodeBuffer as BufferConstructor).from(u8.buffer, u8.byteOffset + start, end - start);
}

function writeByNode(text: string, encoding: Encoding, target: Bytes, start: number, end: number): void {
  const near = target.near as Buffer;
  if (end <= near.length) near.write(text, start, end - start, encoding);
  else bufferOn(target, start, end).write(text, encoding);
}

function readByNode(encoding: Encoding, source: Bytes, start: number, end: number): string {
  const near = source.near as Buffer;
  return end <= near.length
    ? near.toString(encoding, start, end)
    : bufferOn(source, start, end).toString(encoding);
}

export function writeLatin1(text: string, target: Bytes, offset: number): void {
  const { length } = text;
  const { u8 } = target;
  if (length > LONGEST_LOOPED_WRITE) {
    if (NodeBuffer) return writeByNode(text, 'latin1', target, offset, offset + length);
    const utf8 = utf8Encoder.encode(text);
    if (utf8.length === length) return u8.set(utf8, offset);
  }
  for (let i = 0; i < length; i++) u8[offset + i] = text.charCodeAt(i);
}

export function writeUtf16(text: string, target: Bytes, offset: number): void {
  const { length } = text;
  if (length > LONGEST_LOOPED_WRITE && NodeBuffer) {
    return writeByNode(text, 'utf16le', target, offset, offset + 2 * length);
  }
  const { view } = target;
  for (let i = 0; i < length; i++) view.setUint16(offset + 2 * i, text.charCodeAt(i), true);
}

export function readLatin1(source: Bytes, start: number, end: number): string {
  const length = end - start;
  if (length <= Short.MostUnits) return shortLatin1(source.u8, start, length);
  if (length > LONGEST_LOOPED_READ) return readLongLatin1(source, start, end);
  const { u8 } = source;
  const units = unitLists[length];
  for (let i = 0; i < length; i++) units[i] = u8[start + i];
  return String.fromCharCode.apply(null, units);
}

export function readUtf16(source: Bytes, start: number, end: number): string {
  const length = (end - start) >> 1;
  if (length > LONGEST_LOOPED_READ) return readLongUtf16(source, start, end);
  const { view } = source;
  const units = unitLists[length];
  for (let i = 0; i < length; i++) units[i] = view.getUint16(start + 2 * i, true);
  return String.fromCharCode.apply(null, units);
}

function readLongLatin1(source: Bytes, start: number, end: number): string {
  if (NodeBuffer) return readByNode('latin1', source, start, end);
  // A TextDecoder refuses shared memory, and its 'latin1' is really Windows-1252. ASCII is also UTF-8.
  const copy = source.u8.slice(start, end);
  const text = utf8Decoder.decode(copy);
  const isAscii = text.length === copy.length && !text.includes(REPLACEMENT_CHARACTER);
  return isAscii ? text : stringOfUnits(copy);
}

function readLongUtf16(source: Bytes, start: number, end: number): string {
  if (NodeBuffer) return readByNode('utf16le', source, start, end);
  const copy = source.u8.slice(start, end);
  const text = utf16Decoder.decode(copy);
  const mayHaveLostSurrogates = text.includes(REPLACEMENT_CHARACTER);
  return mayHaveLostSurrogates ? stringOfUnits(new Uint16Array(copy.buffer)) : text;
}

function stringOfUnits(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let i = 0; i < units.length; i += UNITS_PER_CALL) {
    text += Reflect.apply(String.fromCharCode, null, units.subarray(i, i + UNITS_PER_CALL));
  }
  return text;
}
