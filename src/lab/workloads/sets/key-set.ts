// Lookups, inserts and removals on a set of whole numbers, whatever structure holds it.
//
// Invariant: the structure is well formed, and for each key, being there at first, plus the inserts that succeeded,
// minus the removals that did, equals being there at the end. A key that nobody changed was always seen as it began.

import type { Steps } from '../../machine/operation.js';
import type { Client, Scenario, Transaction, WorkloadContext } from '../../run/workload.js';
import { ACCESS_WORK, withAccessWork } from '../arithmetic.js';
import { shuffled } from '../choices.js';
import { Layout, type Table } from '../layout.js';
import { chooseKeys, EDITS } from './keys.js';

/** The link to no node. A structure's head comes first among the items, so no node is here. */
export const NIL = 0;

export interface KeySet {
  /** It has as many rows as were asked for. */
  readonly nodes: Table;
  /** Links these nodes in `items`, with these ascending keys. */
  fill(items: Float64Array, keys: readonly number[], nodeOf: (index: number) => number): void;
  /** The item whose lock covers every place where the key may be. */
  lockOf(key: number): number;
  contains(tx: Transaction, key: number): Steps<boolean>;
  /** False if the key was there, and then `node` is still free. */
  insert(tx: Transaction, key: number, node: number): Steps<boolean>;
  /** False if the key was not there. */
  remove(tx: Transaction, key: number): Steps<boolean>;
  /** The keys that it holds, or else how it is malformed. */
  keysIn(items: ArrayLike<number>): number[] | string;
}

export interface Build {
  /** Where it adds its tables. */
  readonly layout: Layout;
  readonly nodes: number;
  readonly padded: boolean;
  /** Whether updates must make the writes that prevent write skew. */
  readonly guarded: boolean;
}

export const GUARD = {
  default: true,
  help: 'Whether to prevent write skew when the design gives only snapshot isolation',
} as const;

export function isGuarded({ options, guarantee }: WorkloadContext<{ readonly guard: boolean }>): boolean {
  return options.guard && guarantee === 'snapshot-isolation';
}

export const SET_OPTIONS = {
  edits: EDITS,
  alternate: {
    default: false,
    help: "Whether a thread's updates insert and remove in turn, and not at random",
  },
  guard: GUARD,
  padded: { default: true, help: 'Whether each node has a cache line to itself' },
  accessWork: ACCESS_WORK,
} as const;

export const UPDATES = { max: 100, help: 'The percentage of transactions that insert or remove' } as const;

interface Mix {
  readonly transactions: number;
  readonly updates: number;
  readonly edits: string;
  readonly alternate: boolean;
  readonly accessWork: number;
  readonly guard: boolean;
  readonly padded: boolean;
}

interface Summary {
  readonly inserted: number[];
  readonly removed: number[];
  /** What the transactions that changed nothing saw. */
  readonly present: number[];
  readonly absent: number[];
}

export function keySetScenario(
  context: WorkloadContext<Mix>,
  elements: number,
  build: (build: Build) => KeySet,
): Scenario<Summary> {
  const { options, threads, random, lineWords, instructionCycles } = context;
  const takesTurns = options.alternate && options.edits === 'random';
  // Each thread has a node for every insert that it may make, so allocation shares nothing and no node is reused.
  const pool = options.updates === 0 ? 0 : Math.ceil(options.transactions / (takesTurns ? 2 : 1));
  const layout = new Layout(lineWords);
  const guarded = isGuarded(context);
  const set = build({ layout, nodes: elements + threads * pool, padded: options.padded, guarded });
  const initial = layout.newItems();
  const { range, firstKeys, editOf } = chooseKeys(
    random,
    options.edits,
    elements,
    threads * options.transactions,
  );
  // As if they had been allocated in a random order of keys.
  const rows = shuffled(random, elements);
  set.fill(initial, firstKeys, (index) => set.nodes.at(rows[index]));

  function* program(thread: Client): Steps<Summary> {
    const client = withAccessWork(thread, options.accessWork * instructionCycles);
    const summary: Summary = { inserted: [], removed: [], present: [], absent: [] };
    for (let done = 0, updates = 0; done < options.transactions; done++) {
      const anyKey = client.random.below(range);
      const isUpdate = client.random.chance(options.updates / 100);
      const edit = isUpdate ? editOf(done * threads + client.id) : undefined;
      const key = edit?.key ?? anyKey;
      const locks = [set.lockOf(key)];
      if (!isUpdate) {
        const found = yield* client.atomic((tx) => set.contains(tx, key), {
          label: 'lookup',
          readOnly: true,
          locks,
        });
        (found ? summary.present : summary.absent).push(key);
      } else if (edit?.inserts ?? (takesTurns ? updates++ % 2 === 0 : client.random.chance(0.5))) {
        const node = set.nodes.at(elements + client.id * pool + summary.inserted.length);
        const inserted = yield* client.atomic((tx) => set.insert(tx, key, node), { label: 'insert', locks });
        (inserted ? summary.inserted : summary.present).push(key);
      } else {
        const removed = yield* client.atomic((tx) => set.remove(tx, key), { label: 'remove', locks });
        (removed ? summary.removed : summary.absent).push(key);
      }
    }
    return summary;
  }

  return {
    initial,
    itemName: layout.itemName,
    program,
    check(final, summaries) {
      const lastKeys = set.keysIn(final);
      return typeof lastKeys === 'string' ? lastKeys : keyProblem(range, firstKeys, lastKeys, summaries);
    },
  };
}

function keyProblem(
  range: number,
  firstKeys: readonly number[],
  lastKeys: readonly number[],
  summaries: readonly Summary[],
): string | undefined {
  const tally = (keys: readonly number[]): Int32Array => {
    const counts = new Int32Array(range);
    for (const key of keys) counts[key]++;
    return counts;
  };
  const stray = lastKeys.find((key) => !(Number.isInteger(key) && key >= 0 && key < range));
  if (stray !== undefined) return `the set holds ${stray}, which is no key.`;
  const [first, last] = [tally(firstKeys), tally(lastKeys)];
  const [inserted, removed, present, absent] = (['inserted', 'removed', 'present', 'absent'] as const).map(
    (outcome) => tally(summaries.flatMap((summary) => summary[outcome])),
  );
  const state = (count: number): string => (count === 0 ? 'absent' : 'present');
  for (let key = 0; key < range; key++) {
    if (first[key] + inserted[key] - removed[key] !== last[key]) {
      const changes = `${inserted[key]} inserts and ${removed[key]} removals`;
      return `key ${key} began ${state(first[key])}, and is ${state(last[key])} after ${changes}.`;
    }
    if (inserted[key] + removed[key] === 0 && (first[key] === 0 ? present : absent)[key] > 0) {
      return `key ${key} was always ${state(first[key])}, but a transaction found it ${state(1 - first[key])}.`;
    }
  }
  return undefined;
}
