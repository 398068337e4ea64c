// A shape is the list of an object's property names. A program's values have few shapes, so each thread remembers
// those that it has lately coded, and the codec seldom sees a name twice.

import type { Bytes } from './bytes.js';
import { decodeMessage, encodeMessage } from './codec.js';
import { Tag, type Packed } from './packed.js';
import { damagedValue } from './refusal.js';

const enum Most {
  Shapes = 1024,
  Names = 64,
  NameUnits = 48,
}

const enum Word {
  Bytes = 4,
  /** The first word holds the shape's place in `shapes`, and above it the byte count of the names. */
  LengthShift = 16,
}

/** UTF-8 loses lone surrogates, and its decoders drop a byte order mark. All lie at or above this unit. */
const UNSAFE_IN_UTF8 = /[\ud800-\uffff]/;

export class Shape {
  /** The last walk that stored this shape, and the kind that stands for it there. */
  walk = -1;
  kind = 0;
  readonly packed: Packed;

  constructor(
    readonly names: readonly string[],
    /** As stored: one word, and then the names as a message of the codec, padded with zeros. */
    private readonly words: readonly number[],
  ) {
    this.packed = { tag: Tag.Shape, length: Word.Bytes * words.length, content: this };
  }

  write({ view }: Bytes, offset: number): void {
    const { words } = this;
    for (let i = 0; i < words.length; i++) view.setInt32(offset + Word.Bytes * i, words[i], true);
  }

  isStoredAt({ view }: Bytes, offset: number): boolean {
    const { words } = this;
    for (let i = 0; i < words.length; i++) {
      if (view.getInt32(offset + Word.Bytes * i, true) !== words[i]) return false;
    }
    return true;
  }

  hasNames(names: readonly string[]): boolean {
    const own = this.names;
    if (own.length !== names.length) return false;
    for (let i = 0; i < own.length; i++) if (own[i] !== names[i]) return false;
    return true;
  }
}

const shapes = new Array<Shape | undefined>(Most.Shapes).fill(undefined);

/** Looks at a few units of each name. Shapes that share a place only take turns in it. */
function placeOf(names: readonly string[]): number {
  let hash = 0;
  for (let i = 0; i < names.length; i++) {
    const name = names[i];
    const { length } = name;
    const ends = length === 0 ? 0 : (name.charCodeAt(0) << 8) ^ (name.charCodeAt(length - 1) << 16);
    hash = Math.imul(hash ^ ends ^ length, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash & (Most.Shapes - 1);
}

/** The reader assigns a shape's properties, which an inherited name such as `__proto__` could intercept. */
function suitsShape(name: string): boolean {
  return name.length <= Most.NameUnits && !(name in Object.prototype) && !UNSAFE_IN_UTF8.test(name);
}

function remember(names: readonly string[], head: number, u8: Uint8Array, start: number): Shape {
  const words = [head];
  for (let i = 0; i < head >>> Word.LengthShift; i++) {
    const byte = u8[start + i];
    if (i % Word.Bytes === 0) words.push(byte);
    else words[words.length - 1] |= byte << (8 * (i % Word.Bytes));
  }
  return (shapes[head & (Most.Shapes - 1)] = new Shape(names, words));
}

/** Undefined if the names are too many or too odd for a shape. It may overwrite what was last encoded. */
export function shapeOf(names: readonly string[]): Shape | undefined {
  if (names.length > Most.Names) return undefined;
  const place = placeOf(names);
  const known = shapes[place];
  if (known?.hasNames(names)) return known;
  if (!names.every(suitsShape)) return undefined;
  const encoded = encodeMessage(names);
  return remember(names, place | (encoded.length << Word.LengthShift), encoded, 0);
}

export function readShape(source: Bytes, offset: number): Shape {
  const head = source.view.getInt32(offset, true);
  const known = shapes[head & (Most.Shapes - 1)];
  if (known?.isStoredAt(source, offset)) return known;
  const start = offset + Word.Bytes;
  const names = decodeMessage(source, start, head >>> Word.LengthShift);
  if (!Array.isArray(names)) throw damagedValue();
  return remember(names, head, source.u8, start);
}
