// Transactions of one kind with their arguments, checked and ready to run.

import { describe, WeftError } from '../errors.js';
import type { CheckedColumns } from './columns.js';
import { MOST_BATCHES } from './geometry.js';
import type { Program } from './program.js';
import type { Store } from './store.js';

/** A definition's programs: for the heap, and if it only reads, for snapshots. */
export interface Kind {
  readonly store: Store;
  readonly program: Program;
  readonly frozenProgram: Program | null;
}

export class CheckedBatch {
  readonly count: number;

  constructor(
    readonly kind: Kind,
    readonly columns: CheckedColumns,
  ) {
    this.count = columns.count;
    const words = this.count * kind.program.geometry.columns;
    kind.store.session.checkFits(words, `A batch of ${this.count} transactions`, 'Split it into several.');
  }
}

export function checkBatches(store: Store, batches: unknown, call = 'run'): CheckedBatch[] {
  if (!Array.isArray(batches)) {
    throw new WeftError('BAD_ARGUMENT', `${call} takes an array of batches, not ${describe(batches)}.`);
  }
  if (batches.length > MOST_BATCHES) {
    throw new WeftError(
      'TOO_LARGE',
      `A run takes at most ${MOST_BATCHES} batches, not ${batches.length}. Join those of one kind.`,
    );
  }
  return Array.from(batches, (batch: unknown, index) => {
    if (batch instanceof CheckedBatch && batch.kind.store === store) return batch;
    throw new WeftError(
      'BAD_ARGUMENT',
      `Item ${index} is no batch of this heap. Make one with batch() of a transaction defined on it.`,
    );
  });
}
