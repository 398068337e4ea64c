/** The first byte of a stored key or value, and what follows it. Numbers are little-endian. */
export const enum Tag {
  Undefined,
  Null,
  False,
  True,
  Int32,
  Float64,
  BigInt64,
  /** The magnitude in hexadecimal digits. */
  LargeBigInt,
  LargeNegativeBigInt,
  /** A byte for each unit. Used whenever every unit fits, so a string has one stored form. */
  Latin1,
  Utf16,
  /** A tree in MessagePack, then its leaves and shapes as it needs them. The tree and each leaf follow their lengths. */
  Tree,
  /** The same, where some object is met more than once. */
  TreeWithReferences,
  /** A plain object of primitives, which needs no tree: its shape, then a leaf for each name. */
  Record,
  /** Never stored: it marks a shape among the leaves that wait to be written. */
  Shape,
  /** The elements' bytes. This tag and those after it stand for the types in typed-arrays.ts. */
  FirstTypedArray,
}

export const TAG_BYTES = 1;

/** A checked key or value, ready for `writePacked`. */
export interface Packed {
  readonly tag: Tag;
  /** The exact count of bytes, with the tag. */
  readonly length: number;
  /** What to write after the tag, which says what type it has. */
  readonly content: unknown;
}

export function packed(tag: Tag, contentBytes: number, content: unknown): Packed {
  return { tag, length: TAG_BYTES + contentBytes, content };
}
