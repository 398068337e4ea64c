// Values to bytes and back. A leaf or a record of leaves is written directly; anything else becomes a tree for the codec.

import { setBytes, type Bytes } from './bytes.js';
import { encodeMessage } from './codec.js';
import { TreeReader } from './from-tree.js';
import { isPrimitive, packPrimitive, readLeaf, writeLeaf } from './leaves.js';
import { bytesOfLength, writeLength } from './lengths.js';
import { checkValueBytes } from './limits.js';
import { packed, Tag, TAG_BYTES, type Packed } from './packed.js';
import { Refusal } from './refusal.js';
import type { Shape } from './shapes.js';
import { TreeBuilder } from './to-tree.js';
import { checkStillWhole } from './typed-arrays.js';

export type { Packed };

interface EncodedTree {
  readonly encoded: Uint8Array;
  readonly parts: readonly Packed[];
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

function packByWalking(value: unknown): Packed {
  const builder = new TreeBuilder();
  let tree;
  try {
    tree = builder.build(value);
  } catch (error) {
    throw error instanceof Refusal ? error.toError() : error;
  }
  const { parts, partBytes, hasReferences } = builder;
  // All of a typed array or a record is in the parts.
  if (tree === null) return parts[0].tag === Tag.Shape ? packed(Tag.Record, partBytes, parts) : parts[0];
  for (let i = 0; i < parts.length; i++) checkStillWhole(parts[i]);
  const encoded = encodeMessage(tree);
  const content: EncodedTree = { encoded, parts };
  const bytes = bytesOfLength(encoded.length) + encoded.length + partBytes;
  return packed(hasReferences ? Tag.TreeWithReferences : Tag.Tree, bytes, content);
}

/** Writes exactly `value.length` bytes. */
export function writePacked(value: Packed, target: Bytes, offset: number): void {
  const { tag, content } = value;
  if (isLeaf(tag)) return writeLeaf(value, target, offset);
  target.u8[offset] = tag;
  const start = offset + TAG_BYTES;
  if (tag === Tag.Record) return writeParts(content as Packed[], target, start);
  const { encoded, parts } = content as EncodedTree;
  const treeStart = writeLength(encoded.length, target, start);
  setBytes(encoded, target.u8, treeStart);
  writeParts(parts, target, treeStart + encoded.length);
}

function isLeaf(tag: Tag): boolean {
  return tag < Tag.Tree || tag > Tag.Record;
}

function writeParts(parts: readonly Packed[], target: Bytes, offset: number): void {
  let next = offset;
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i];
    if (part.tag === Tag.Shape) {
      (part.content as Shape).write(target, next);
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
  if (isLeaf(tag)) return readLeaf(source, start, end);
  const reader = new TreeReader(source, start + TAG_BYTES, end, tag === Tag.TreeWithReferences);
  return tag === Tag.Record ? reader.record() : reader.value();
}
