// GPU-STM: Xu, Wang, Goswami, Li, Gao and Qian, "Software Transactional Memory for GPU Architectures" (2014).
//
// Every read is validated, so it is opaque. Writes are buffered, and a commit locks all that it has read or written.

import type { Simt } from '../../machine/simt/simt.js';
import { defineDesign } from '../../run/design.js';
import { setLowestBit } from './atomic-or.js';
import { GPU_STM_OPTIONS, type GpuStm } from './gpu-stm-shared.js';
import { Heap } from './heap.js';
import { Node } from './lock-log.js';
import { Logged, LogSpace } from '../parts/logs.js';
import { SequenceLockThread } from './sequence-lock.js';
import { type Policy, VersionLockThread } from './version-locks.js';

export const gpuStm = defineDesign<typeof GPU_STM_OPTIONS, Simt>({
  id: 'gpu-stm',
  summary: 'Validation by timestamps and then by values, and locks that are sorted as they are met',
  paper: 'Xu, Wang, Goswami, Li, Gao and Qian, "Software Transactional Memory for GPU Architectures", 2014',
  machine: 'simt',
  guarantee: 'opacity',
  options: GPU_STM_OPTIONS,
  isFlawed: ({ printed, stmVariant }) => printed && stmVariant === 'backoff',
  create(context) {
    const { machine, items } = context;
    const { stmVariant, versionLocks } = context.options;
    const shared: GpuStm = {
      context,
      heap: new Heap(context, stmVariant === 'value-only' ? 1 : versionLocks),
      clock: machine.allocate('clock', 1),
      spaces: {
        reads: new LogSpace(machine, 'read sets', Logged.Fields),
        writes: new LogSpace(machine, 'write sets', Logged.Fields),
        buckets: new LogSpace(machine, 'lock buckets', 1),
        locks: new LogSpace(machine, 'lock logs', Node.Fields),
      },
      setLockBit: setLowestBit(machine),
    };
    if (stmVariant === 'value-only') return (lane) => new SequenceLockThread(lane, shared);
    const sharesLocks = items > shared.heap.lockCount;
    const policy: Policy = {
      isHierarchical: stmVariant === 'adaptive' ? sharesLocks : stmVariant !== 'timestamp-only',
      sortsLocks: stmVariant !== 'backoff',
    };
    return (lane) => new VersionLockThread(lane, shared, policy);
  },
});
