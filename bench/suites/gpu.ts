import { hotKeyGroups } from '../gpu/hot-key-groups.js';
import { rivalGroups } from '../gpu/rival-groups.js';
import { ROUND_TRIP_GROUPS } from '../gpu/round-trip-groups.js';
import { TRANSFER_GROUPS } from '../gpu/transfer-groups.js';
import type { Suite } from '../harness/suite.js';

/** `scale` multiplies the batches on which the engines are compared. */
export function gpuSuite(scale = 1): Suite {
  return [...TRANSFER_GROUPS, ...ROUND_TRIP_GROUPS, ...hotKeyGroups(scale), ...rivalGroups(scale)];
}
