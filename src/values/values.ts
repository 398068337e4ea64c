// Values to bytes and back. A leaf is written directly; anything else becomes a tree for the codec.

import { setBytes, type Bytes } from './bytes.js';
import { encodeMessage } from './codec.js';
import { TreeReader } from './from-tree.js';
import { packPrimitive, readLeaf, writeLeaf, type Primitive } from './leaves.js';
import { bytesOfLength, writeLength } from './lengths.js';
import { checkValueBytes } from './limits.js';
import { packed, Tag, TAG_BYTES, type Packed } from './packed.js';
import { Refusal } from './refusal.js';
import { Shape } from './shapes.js';
import { TreeBuilder } from './to-tree.js';
import { checkStillWhole } from './typed-arrays.js';

export type { Packed };

interface EncodedTree {
  readonly encoded: Uint8Array;
  readonly parts: readonly (Packed | Shape)[];
}

/**
 * Checks and encodes a value, running its getters. The result is valid until the next `pack`. It refers to the
 * value's typed arrays without copying them, so write it before the user's code runs again.
 */
export function pack(value: unknown): Packed {
  const result = isPrimitive(value) ? packPrimitive(value) : packByWalking(value);
  checkValueBytes(result.length);
  return result;
}

function isPrimitive(value: unknown): value is Primitive {
  return typeof value === 'object'
    ? value === null
    : typeof value !== 'function' && typeof value !== 'symbol';
}

function packByWalking(value: unknown): Packed {
  const builder = new TreeBuilder();
  let tree;
  try {
    tree = builder.build(value);
  } catch (error) {
    throw error instanceof Refusal ? error.toError() : error;
  }
  const { parts, partBytes, hasReferences } = builder;
  if (tree === null) return parts[0] as Packed;
  for (const part of parts) if (!(part instanceof Shape)) checkStillWhole(part);
  const encoded = encodeMessage(tree);
  const content: EncodedTree = { encoded, parts };
  const bytes = bytesOfLength(encoded.length) + encoded.length + partBytes;
  return packed(hasReferences ? Tag.TreeWithReferences : Tag.Tree, bytes, content);
}

function isTree(tag: Tag): boolean {
  return tag === Tag.Tree || tag === Tag.TreeWithReferences;
}

/** Writes exactly `value.length` bytes. */
export function writePacked(value: Packed, target: Bytes, offset: number): void {
  if (!isTree(value.tag)) return writeLeaf(value, target, offset);
  target.u8[offset] = value.tag;
  writeTree(value.content as EncodedTree, target, offset + TAG_BYTES);
}

function writeTree({ encoded, parts }: EncodedTree, target: Bytes, offset: number): void {
  let next = writeLength(encoded.length, target, offset);
  setBytes(encoded, target.u8, next);
  next += encoded.length;
  for (const part of parts) {
    if (part instanceof Shape) {
      part.write(target, next);
    } else {
      next = writeLength(part.length, target, next);
      writeLeaf(part, target, next);
    }
    next += part.length;
  }
}

/** The key or value that `writePacked` left between these offsets. It shares no memory with `source`. */
export function unpack(source: Bytes, start: number, end: number): unknown {
  const tag: Tag = source.u8[start];
  if (!isTree(tag)) return readLeaf(source, start, end);
  return new TreeReader(source, start + TAG_BYTES, end, tag === Tag.TreeWithReferences).value();
}
