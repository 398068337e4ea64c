// Probes of a hash table, alone and in transactions, while its entries and pages are replaced and reused.

import { KEYS, Table, TABLE_SHELF } from '../explorer/table.js';
import { CELLS_PER_PAGE, filledBlock } from './parts.js';
import { onTable, ROOT_PADDING, withTable } from './table-parts.js';

const [FIRST, SECOND, THIRD, TWIN_OF_FIRST] = KEYS;

const getAlone = (key) => (thread) => Table.getAlone(thread, key);

const getBoth = (one, other) => (thread) =>
  onTable(thread, function* (table) {
    yield* table.get(one);
    yield* table.get(other);
  });

/** Leaves an entry for the key, with a value that was never committed, in the first vacant place. */
const putInVain = (thread, key) =>
  onTable(thread, (table, tx) => tx.nested(() => table.put(key), { undo: true }));

export const entryReused = {
  name: 'an entry is deleted and its place taken under a lone probe',
  ...withTable(KEYS),
  threads: [
    getAlone(SECOND),
    function* (b) {
      yield* onTable(b, (table) => table.delete(SECOND));
      yield* putInVain(b, SECOND);
    },
  ],
};

export const lifeCellReused = {
  name: 'an entry with its number in its cell is deleted, and its place taken, under a lone probe',
  ...withTable(KEYS, { prepare: (table) => table.overwrite(SECOND) }),
  threads: [
    getAlone(SECOND),
    function* (b) {
      yield* onTable(b, (table) => table.delete(SECOND));
      yield* onTable(b, (table) => table.put(SECOND));
    },
  ],
};

export const valuesInCells = {
  name: 'the numbers of two keys change together under probes',
  ...withTable([FIRST, SECOND], {
    *prepare(table) {
      yield* table.overwrite(FIRST);
      yield* table.overwrite(SECOND);
    },
  }),
  threads: [
    getBoth(FIRST, SECOND),
    (b) =>
      onTable(b, function* (table) {
        yield* table.overwrite(SECOND);
        yield* table.overwrite(FIRST);
      }),
  ],
};

export const lockedValue = {
  ...valuesInCells,
  name: 'lone probes meet a commit that is writing numbers back',
  threads: [
    function* (a) {
      yield* Table.getAlone(a, SECOND);
      yield* Table.getAlone(a, FIRST);
    },
    valuesInCells.threads[1],
  ],
};

export const tombstoneFilled = {
  name: 'a key takes a tombstone that a probe for it has passed',
  ...withTable([FIRST, SECOND], { prepare: (table) => table.delete(FIRST) }),
  threads: [(a) => onTable(a, (table) => table.put(THIRD)), (b) => onTable(b, (table) => table.put(THIRD))],
};

export const tombstoneLocked = {
  ...tombstoneFilled,
  name: 'a commit that fills a tombstone behind a probe stalls while it writes back',
  opening: 'A@findQuickly#7',
};

/** The opening shortens the run just before the probe comes to the slot that had ended it. */
const regrown = (name, get, pause) => ({
  name,
  ...withTable([FIRST, SECOND]),
  opening: `${pause} B`,
  threads: [
    (a) =>
      onTable(a, function* (table) {
        yield* table[get](THIRD);
        yield* table[get](FIRST);
      }),
    (b) => onTable(b, (table) => table.delete(SECOND)),
    (c) =>
      onTable(c, function* (table) {
        yield* table.delete(FIRST);
        yield* table.put(THIRD);
        yield* table.put(SECOND);
      }),
  ],
});

export const runRegrown = regrown(
  'a run is shortened under a quick probe, and grows back with the key in it',
  'get',
  'A@findQuickly#7',
);

export const runRegrownSurely = regrown(
  'a run is shortened under an ordinary probe, and grows back with the key in it',
  'getSurely',
  'A@loadCommitted#7',
);

const moved = (name, { hasDirectory, newDirectory }) => ({
  name,
  ...withTable([FIRST, SECOND, THIRD, TWIN_OF_FIRST], { newDirectory: hasDirectory }),
  threads: [
    getAlone(SECOND),
    function* (b) {
      yield* onTable(b, (table) => table.replaceSegment({ newDirectory }));
      yield* filledBlock(b, 1, 1);
    },
  ],
});

export const segmentMoved = moved('a segment is replaced and its page reused under a probe', {
  hasDirectory: true,
  newDirectory: false,
});

export const directoryMoved = moved('a directory is replaced and its page reused under a probe', {
  hasDirectory: true,
  newDirectory: true,
});

export const tableDropped = {
  name: 'a table is dropped and its pages reused under a thread that no longer looks it up',
  ...withTable([FIRST]),
  threads: [
    getAlone(FIRST),
    function* (b) {
      yield* onTable(b, (table) => table.drop());
      yield* b.atomic((tx) => tx.create(TABLE_SHELF, 1, ROOT_PADDING));
      yield* onTable(b, (table) => table.replaceSegment());
      yield* onTable(b, (table) => table.put(SECOND));
    },
  ],
};

export const ownEntries = {
  name: 'a transaction probes for keys that it has changed, one of which shares its tag',
  ...withTable([FIRST, TWIN_OF_FIRST], { newDirectory: true, prepare: (table) => table.overwrite(FIRST) }),
  threads: [
    (a) =>
      onTable(a, function* (table) {
        yield* table.overwrite(FIRST);
        yield* table.get(FIRST);
        yield* table.put(SECOND);
        yield* table.get(SECOND);
      }),
    (b) => onTable(b, (table) => table.delete(TWIN_OF_FIRST)),
  ],
};

export const ownSegment = {
  name: 'a transaction adds a key to the segment that it has just made',
  ...withTable([], { newDirectory: true }),
  threads: [
    (a) =>
      onTable(a, function* (table) {
        yield* table.replaceSegment();
        yield* table.put(FIRST);
      }),
    getAlone(FIRST),
  ],
};

export const tableInGrownMemory = {
  name: 'a table moves to memory that a probing thread has not seen',
  ...withTable([FIRST], { newDirectory: true }),
  grows: true,
  pages: 256,
  threads: [
    getAlone(FIRST),
    function* (b) {
      yield* b.atomic((tx) => tx.create(1, 1, 100 * CELLS_PER_PAGE));
      yield* onTable(b, (table) => table.replaceSegment());
    },
  ],
};
