// GPU-STM, after Xu, Wang, Goswami, Li, Gao and Qian, "Software Transactional Memory for GPU Architectures"
// (2014): a global clock, version locks taken in sorted order, and validation by timestamp and then by value.
// It is serializable. docs/engines/gpu-stm.md says where it departs from the paper.

import { checkOneOf, checkWhole } from '../../../errors.js';
import type { Shape } from '../../definition.js';
import plainReads from '../../shaders/plain-reads.wgsl.js';
import { powerOfTwoFrom } from '../../sizes.js';
import type { Engine, EngineSetting, Phase, Plan } from '../engine.js';
import { readsWithAdds, windowFrom } from '../locking.js';
import { LOG_FREE } from '../log-free.js';
import bucketedLockLog from './bucketed-lock-log.wgsl.js';
import commit from './commit.wgsl.js';
import firstPass from './first-pass.wgsl.js';
import flatLockLog from './flat-lock-log.wgsl.js';
import retry from './retry.wgsl.js';
import singleLockAttempt from './single-lock-attempt.wgsl.js';
import singleLockCommit from './single-lock-commit.wgsl.js';
import valueLog from './value-log.wgsl.js';
import versionLocks from './version-locks.wgsl.js';

const VALIDATIONS = ['hierarchical', 'timestamp', 'value'] as const;

export interface GpuStmOptions {
  /** `'hierarchical'` if not given. */
  validation?: (typeof VALIDATIONS)[number];
  /** How many version locks the heap's words share; 1,048,576 if not given. `'value'` has no use for them. */
  locks?: number;
  /** Fixes the number of transactions in a round. If not given, it follows contention. */
  window?: number;
}

const DEFAULT_LOCKS = 2 ** 20;
/** A lock log that can grow longer than this is sorted in buckets. For a shorter one they cost more than they save. */
const LONGEST_FLAT_LOG = 48;
/** One for each bit of a word. */
const BUCKETS = 32;
/** Logged accesses that one invocation commits in a dispatch: far short of a driver's watchdog. */
const SINGLE_LOCK_ACCESSES = 2 ** 18;

export function gpuStmEngine({ words, largestBufferWords }: EngineSetting, options: GpuStmOptions): Engine {
  const { validation = 'hierarchical', locks = DEFAULT_LOCKS } = options;
  checkOneOf(validation, 'validation', VALIDATIONS);
  // The clock takes one word of the table.
  checkWhole(locks, 'locks', 1, largestBufferWords - 1);
  const lockCount = Math.min(locks, powerOfTwoFrom(words));
  const window = windowFrom(options.window);

  return {
    tableWords: validation === 'value' ? 0 : lockCount + 1,
    planFor(shape) {
      // A reader's log would serve only to validate after each read, and memory stands still while bodies run.
      if (shape.readOnly) return withWindow(LOG_FREE, window);
      if (validation === 'value') return withWindow(singleLockPlan(shape), window);
      return withWindow(versionLockPlan(shape, lockCount, validation === 'hierarchical'), window);
    },
  };
}

function withWindow(plan: Plan, window: number | undefined): Plan {
  if (window === undefined) return plan;
  return { ...plan, largestWindow: Math.min(window, plan.largestWindow ?? window), fixedWindow: true };
}

function versionLockPlan(shape: Shape, lockCount: number, logsValues: boolean): Plan {
  const readCapacity = readsWithAdds(shape);
  const valueRows = logsValues ? readCapacity : 0;
  const lockCapacity = Math.min(readCapacity + shape.maxWrites, lockCount);
  const usesBuckets = lockCapacity > LONGEST_FLAT_LOG;
  const bucketRows = usesBuckets ? BUCKETS + 2 * lockCapacity : 0;
  const commitPhase: Phase = { files: [versionLocks, commit], entryPoint: 'commit', over: 'slots' };
  const retryPhase: Phase = { files: [versionLocks, valueLog, retry], entryPoint: 'retry', over: 'slots' };
  return {
    executeFiles: [
      plainReads,
      versionLocks,
      valueLog,
      usesBuckets ? bucketedLockLog : flatLockLog,
      firstPass,
    ],
    // Two passes. A third saves few transactions, and costs every round two more dispatches.
    phases: [commitPhase, retryPhase, commitPhase],
    constants: { LOCKS: lockCount, LOCK_CAPACITY: lockCapacity, VALUE_ROWS: valueRows, BUCKETS },
    readCapacity,
    writeCapacity: shape.maxWrites,
    // The values, the state and the snapshot, the lock log, and its buckets.
    engineRows: valueRows + 2 + lockCapacity + bucketRows,
    // Those that only read, then the winners of each pass.
    stepsPerRound: 3,
  };
}

function singleLockPlan(shape: Shape): Plan {
  const readCapacity = readsWithAdds(shape);
  return {
    executeFiles: [plainReads, valueLog, singleLockAttempt],
    phases: [{ files: [valueLog, singleLockCommit], entryPoint: 'commit', over: 'one workgroup' }],
    readCapacity,
    writeCapacity: shape.maxWrites,
    engineRows: readCapacity,
    // Those that only read, then those that write.
    stepsPerRound: 2,
    largestWindow: Math.ceil(SINGLE_LOCK_ACCESSES / Math.max(readCapacity + shape.maxWrites, 1)),
  };
}
