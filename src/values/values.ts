// Values to bytes and back. A leaf is written directly; anything else becomes a tree for the codec.

import { copyBytes, type Bytes } from './bytes.js';
import { decodeTree, encodeTree, type Encoded } from './codec.js';
import { endOfPart, TreeReader } from './from-tree.js';
import { packPrimitive, readLeaf, writeLeaf, type Primitive } from './leaves.js';
import { checkValueBytes } from './limits.js';
import { packed, Tag, TAG_BYTES, type Packed } from './packed.js';
import { Refusal } from './refusal.js';
import { TreeBuilder } from './to-tree.js';
import { checkStillWhole } from './typed-arrays.js';

export type { Packed };

interface EscapedTree {
  readonly encoded: Encoded;
  readonly leaves: readonly Packed[];
}

const TREE_LENGTH_BYTES = 4;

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
  const { hasEscapes, leaves, leafBytes } = builder;
  if (hasEscapes && ArrayBuffer.isView(value)) return leaves[0];
  const encoded = encodeTree(tree);
  if (!hasEscapes) return packed(Tag.Tree, encoded.length, encoded);
  leaves.forEach(checkStillWhole);
  const content: EscapedTree = { encoded, leaves };
  return packed(Tag.EscapedTree, TREE_LENGTH_BYTES + encoded.length + leafBytes, content);
}

/** Writes exactly `value.length` bytes. */
export function writePacked(value: Packed, target: Bytes, offset: number): void {
  const { tag, content } = value;
  if (tag !== Tag.Tree && tag !== Tag.EscapedTree) return writeLeaf(value, target, offset);
  target.u8[offset] = tag;
  if (tag === Tag.Tree) writeEncoded(content as Encoded, target, offset + TAG_BYTES);
  else writeEscapedTree(content as EscapedTree, target, offset + TAG_BYTES);
}

function writeEncoded(encoded: Encoded, target: Bytes, offset: number): void {
  copyBytes(encoded, encoded.start, encoded.length, target, offset);
}

function writeEscapedTree({ encoded, leaves }: EscapedTree, target: Bytes, offset: number): void {
  target.view.setUint32(offset, encoded.length, true);
  writeEncoded(encoded, target, offset + TREE_LENGTH_BYTES);
  let next = offset + TREE_LENGTH_BYTES + encoded.length;
  for (const leaf of leaves) {
    writeLeaf(leaf, target, next);
    next += leaf.length;
  }
}

/** The key or value that `writePacked` left between these offsets. It shares no memory with `source`. */
export function unpack(source: Bytes, start: number, end: number): unknown {
  const tag: Tag = source.u8[start];
  if (tag === Tag.Tree) return decodeTree(source, start + TAG_BYTES, end);
  if (tag === Tag.EscapedTree) return readEscapedTree(source, start + TAG_BYTES, end);
  return readLeaf(source, start, end);
}

function readEscapedTree(source: Bytes, offset: number, end: number): unknown {
  const start = offset + TREE_LENGTH_BYTES;
  const treeEnd = endOfPart(start, source.view.getUint32(offset, true), end);
  return new TreeReader(source, treeEnd, end).read(decodeTree(source, start, treeEnd));
}
