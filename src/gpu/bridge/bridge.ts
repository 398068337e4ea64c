// The threads' side of a GPU heap whose arrays are theirs: snapshots go out, and a run's writes come back.
// The threads' heap holds the state. Between runs, the GPU's copy means nothing.

import type { Origin } from '../../collections/container.js';
import type { SharedArray } from '../../collections/shared-array.js';
import { checkWhole, describe, WeftError } from '../../errors.js';
import type { Transactions } from '../../heap/transactions.js';
import { entriesOf, type Layout, layOut, MOST_ARRAYS, type Region } from '../layout.js';
import { describeArray, isScalar, type Scalar, type ScalarArray } from '../scalars.js';
import { type Footprint, Mark } from './footprint.js';

const DEFAULT_RUNS = 8;
const MOST_RUNS = 1000;
/** A method of every container. Importing their class would load the threads' code into every GPU program. */
const ORIGIN = Symbol.for('weft-stm.origin');

/** An array as a run found it and as the run left it. */
export interface Change {
  readonly region: Region;
  readonly before: ScalarArray;
  readonly after: ScalarArray;
}

/** A word that a run relied on, and that a thread has changed. */
export interface StaleWord {
  readonly name: string;
  readonly index: number;
}

type SharedArrays = Record<string, SharedArray<Scalar>>;

/** Null if the arrays are the GPU's own. */
export function bridgeFor(arrays: unknown, maxRuns: unknown): Bridge | null {
  const origin = entriesOf(arrays, 'arrays', MOST_ARRAYS)
    .map(([, array]) => originOf(array))
    .find(Boolean);
  if (origin) return new Bridge(origin.transactions, arrays as SharedArrays, maxRuns);
  if (maxRuns === undefined) return null;
  throw new WeftError(
    'BAD_ARGUMENT',
    "maxRuns is for arrays that threads share. A batch on the GPU's own arrays runs once, so leave it out.",
  );
}

export class Bridge {
  readonly layout: Layout;
  readonly maxRuns: number;
  readonly #transactions: Transactions;
  readonly #arrays: SharedArrays;

  constructor(transactions: Transactions, arrays: SharedArrays, maxRuns: unknown = DEFAULT_RUNS) {
    const subjects = new Map<string, string>();
    this.layout = layOut(arrays, 'arrays', (array, subject) =>
      checkShared(array, subject, transactions, subjects),
    );
    this.maxRuns = checkWhole(maxRuns, 'maxRuns', 1, MOST_RUNS);
    this.#transactions = transactions;
    this.#arrays = { ...arrays };
  }

  /** A call would outlive the body that made it, and be made again with each of the body's attempts. */
  checkOutsideBody(): void {
    if (!this.#transactions.isRunning()) return;
    throw new WeftError(
      'IN_TRANSACTION',
      'A call to the GPU is a transaction by itself, so a body cannot make it. Make it afterwards, or in heap.afterCommit.',
    );
  }

  /** Copies of the arrays, from one snapshot. */
  read(regions: readonly Region[]): ScalarArray[] {
    return this.#transactions.snapshot(() => regions.map(({ name }) => this.#arrays[name].slice()));
  }

  write({ name }: Region, values: ScalarArray, offset: number): void {
    this.#arrays[name].write(values, offset);
  }

  /**
   * Applies a run as one transaction, or else names a word that stands in its way. Values are compared, not versions:
   * if all that the run relied on is as it was, running it now would do just the same.
   */
  commit(changes: readonly Change[], footprint: Footprint): StaleWord | null {
    const written = changes.map(({ region }) => footprint.indices(region, Mark.Written));
    // It has only read, and so takes its place in the order at its snapshot.
    if (written.every((indices) => indices.length === 0)) return null;
    const relied = changes.map(({ region }) => footprint.indices(region, Mark.Relied));
    return this.#transactions.atomic(() => {
      for (const [at, change] of changes.entries()) {
        const stale = this.#firstStale(change, relied[at]);
        if (stale) return stale;
      }
      changes.forEach((change, at) => this.#apply(change, written[at], footprint));
      return null;
    });
  }

  #firstStale({ region: { name }, before }: Change, indices: readonly number[]): StaleWord | null {
    const array = this.#arrays[name];
    // To `Object.is`, NaN has stayed the same and a zero with another sign has not.
    for (const index of indices) if (!Object.is(array.get(index), before[index])) return { name, index };
    return null;
  }

  #apply({ region, before, after }: Change, indices: readonly number[], footprint: Footprint): void {
    const array = this.#arrays[region.name];
    for (const index of indices) {
      if (footprint.has(region, index, Mark.Relied)) {
        array.set(index, after[index]);
      } else {
        // An integer that was only added to. The sum wraps, as it would have in the body.
        const sum = array.get(index) + (after[index] - before[index]);
        array.set(index, region.type === 'i32' ? sum | 0 : sum >>> 0);
      }
    }
  }
}

function originOf(array: unknown): Origin | undefined {
  return (array as { [ORIGIN]?(): Origin } | null | undefined)?.[ORIGIN]?.();
}

/** `subjects` has the arrays so far, by their names in the threads' heap. */
function checkShared(
  array: unknown,
  subject: string,
  transactions: Transactions,
  subjects: Map<string, string>,
): Pick<Region, 'type' | 'length'> {
  const origin = originOf(array);
  if (!origin) {
    throw new WeftError(
      'BAD_VALUE',
      `${subject} is ${describeArray(array)}, but threads share another of the arrays, and so must share all. ` +
        'Make it with heap.array, or if it is constant, pass it in the inputs of define.',
    );
  }
  const { type, length } = array as Partial<SharedArray>;
  if (!isScalar(type) || length === undefined) {
    throw new WeftError(
      'BAD_VALUE',
      `${subject} must be an array of 'i32', 'u32' or 'f32', which are the types that WGSL has, ` +
        `not ${type === undefined ? 'another kind of container' : `one of '${type}'`}.`,
    );
  }
  if (origin.transactions !== transactions) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `${subject} was opened on another Heap than the arrays before it, so no transaction could cover both. Open all on one.`,
    );
  }
  if (subjects.has(origin.name)) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `${subjects.get(origin.name)} and ${subject} are both the array ${describe(origin.name)}. Pass it once.`,
    );
  }
  subjects.set(origin.name, subject);
  return { type, length };
}
