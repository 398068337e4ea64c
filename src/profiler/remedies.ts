// What usually helps at each kind of hot spot.

import { Kind } from '../collections/kinds.js';
import type { HotSpot } from './types.js';

const ONLY_READ = "read it in heap.snapshot, or under isolation: 'snapshot' if the block writes";
const SPLIT_QUEUE = 'move several items in one block, or split the queue';

const FOR_WRITERS: Record<HotSpot['part'], string> = {
  index: 'use add if it is a count or a total; otherwise split it over several indices',
  key: 'split the key into several, or keep a count in an array and use add',
  value: 'split the ref into several, or keep a count in an array and use add',
  size: 'read size outside the block; give a cache more capacity',
  head: 'split the container, so that threads do not all work at its front',
  tail: SPLIT_QUEUE,
  contents: 'work through less of it in one block, or split the container',
  structure: 'it is growing, shrinking, evicting or being cleared: fill it first, or split it',
  elsewhere: 'no one place is hot: do slow work before the block, and touch less in it',
  names: 'create and drop containers less often',
  unknown: 'commits may be stalling: run no more threads than there are cores',
};

/** `isWritten` says whether the transactions that lose there also write there. */
export function remedyFor(kind: number, part: HotSpot['part'], isWritten: boolean): string {
  if (kind === Kind.Queue || kind === Kind.PriorityQueue) return SPLIT_QUEUE;
  const isAlwaysTheSame = ['size', 'structure', 'names', 'unknown'].includes(part);
  return isWritten || isAlwaysTheSame ? FOR_WRITERS[part] : ONLY_READ;
}
