// Programs on a hash table, made up from a seed.

import { Random } from '../../random.js';
import { KEYS, Table } from '../explorer/table.js';
import { filledBlock, inSequence, times } from './parts.js';
import { onTable, withTable } from './table-parts.js';

export function generatedOnTable(seed) {
  const random = new Random(seed);
  return {
    name: `generated on a table from seed ${seed}`,
    ...withTable(KEYS.slice(random.below(KEYS.length)), { newDirectory: random.chance(0.5) }),
    pages: 144,
    grows: random.chance(0.3),
    threads: times(2 + random.below(2), () =>
      inSequence(times(2 + random.below(4), () => randomStep(random))),
    ),
  };
}

function randomStep(random) {
  const key = random.pick(KEYS);
  const body = inSequence(times(1 + random.below(3), () => randomCall(random)));
  const roll = random.fraction();
  if (roll < 0.3) return (thread) => Table.getAlone(thread, key);
  if (roll < 0.85) return (thread) => onTable(thread, body);
  if (roll < 0.9)
    return (thread) => onTable(thread, (table, tx) => tx.nested(() => body(table), { undo: true }));
  if (roll < 0.97) return (thread) => filledBlock(thread, 1, 1);
  return (thread) => onTable(thread, (table) => table.drop());
}

function randomCall(random) {
  const call = random.pick([
    'get',
    'get',
    'put',
    'put',
    'overwrite',
    'overwrite',
    'delete',
    'replaceSegment',
  ]);
  const argument = call === 'replaceSegment' ? { newDirectory: random.chance(0.5) } : random.pick(KEYS);
  return (table) => table[call](argument);
}
