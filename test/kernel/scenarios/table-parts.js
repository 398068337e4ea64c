// What scenarios on a hash table are put together from.

import { KEYS, Table, TABLE_SHELF } from '../explorer/table.js';

/** Keeps the root from sharing a bit of the write filter with the links or the slots. */
export const ROOT_PADDING = 50;

/** Runs one transaction on the table, unless it has been dropped. */
export const onTable = (thread, body, options) =>
  thread.atomic(function* (tx) {
    const table = yield* Table.open(thread, tx);
    if (table) yield* body(table, tx);
  }, options);

/** What a scenario needs to start with a table that has `keys`. Its threads hold passes. */
export const withTable = (keys, { newDirectory = false, prepare } = {}) => ({
  warm: true,
  *setUp(owner, cast) {
    yield* owner.atomic((tx) => tx.create(TABLE_SHELF, 1, ROOT_PADDING));
    yield* onTable(owner, (table) => table.replaceSegment({ newDirectory }));
    for (const key of keys) yield* onTable(owner, (table) => table.put(key));
    if (prepare) yield* onTable(owner, prepare);
    yield* owner.call('shelveObjectSlabs');
    for (const thread of cast) yield* thread.atomic((tx) => tx.open(TABLE_SHELF));
  },
  tearDown: (owner) =>
    onTable(owner, function* (table) {
      for (const key of KEYS) yield* table.get(key);
      yield* table.drop();
    }),
});
