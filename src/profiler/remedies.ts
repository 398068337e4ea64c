// What usually helps at each kind of hot spot.

import { Kind } from '../collections/kinds.js';
import type { HotSpot } from './types.js';

const ONLY_READ = "read it in heap.snapshot, or under isolation: 'snapshot' if the block writes";
const ONLY_SIZE = 'read size outside the block';
const NEIGHBOURS =
  'no one key is hot, but new keys conflict with neighbours: if they come in order, split the map';
const SPLIT_QUEUE = 'move several items in one block, or split the queue';

const FOR_WRITERS: Record<HotSpot['part'], string> = {
  index: 'use add, without reading it, if it is a count or a total; otherwise split it over several indices',
  key: 'split the key into several, or keep a count in an array and use add',
  value: 'split the ref into several, or keep a count in an array and use add',
  size: ONLY_SIZE,
  head: 'split the container, so that threads do not all work at its front',
  tail: SPLIT_QUEUE,
  contents: 'work through less of it in one block, or split the container',
  structure: 'it is growing, shrinking, evicting or being cleared: fill it first, or split it',
  elsewhere: 'no one place is hot: do slow work before the block, and touch less in it',
  names: 'create, drop and clear containers less often',
  unknown: 'commits may be stalling: run no more threads than there are cores',
};

/** `isWritten` says whether the transactions that lose there also write there. */
export function remedyFor(kind: number, part: HotSpot['part'], isWritten: boolean): string {
  // Nothing but `size` reads a tail without writing it.
  if (part === 'tail' && !isWritten) return ONLY_SIZE;
  if (kind === Kind.Queue || kind === Kind.PriorityQueue) return SPLIT_QUEUE;
  if (kind === Kind.Cache && part === 'size') return `${ONLY_SIZE}, or give the cache more capacity`;
  if (kind === Kind.SortedMap && part === 'elsewhere' && isWritten) return NEIGHBOURS;
  const isAlwaysTheSame = ['size', 'structure', 'names', 'unknown'].includes(part);
  return isWritten || isAlwaysTheSame ? FOR_WRITERS[part] : ONLY_READ;
}
