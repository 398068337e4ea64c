import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';

/** The stages of a commit. The machine counts the warps' time in each, whether they are clients or workers. */
export type Phase = 'pre-validation' | 'await-reply' | 'validation' | 'insertion' | 'write-back' | 'clock';

export function inPhase<T>(lane: Lane, phase: Phase, steps: Steps<T>): Steps<T> {
  return lane.region(phase, steps, true);
}
