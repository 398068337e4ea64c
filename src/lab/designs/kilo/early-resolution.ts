// The two uses of a core's conflict table: to abort before the logs are sent, and to pause before an access.

import type { Collective } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import { Abort, type DesignContext } from '../../run/design.js';
import { Access, type ConflictTable } from './hints.js';
import type { Gate, Screen } from './protocol.js';

/** How many lanes can look in the table in one cycle. */
const TABLE_PORTS = 4;

type Context = DesignContext<unknown, Simt>;

/** The lookups overlap with the warp's own resolution, and add only the time that they take beyond it. */
export function abortingEarly(
  { machine, itemName }: Context,
  tables: readonly ConflictTable[],
  resolve: Screen,
): Screen {
  return (transactions, logs, ended) => {
    const table = tables[transactions[0].lane.core];
    let lookedUpAt = machine.events.now;
    for (const row of [...logs.reads, ...logs.writes]) lookedUpAt += Math.ceil(row.length / TABLE_PORTS);
    resolve(transactions, logs, () => {
      for (const [access, rows] of [logs.reads, logs.writes].entries()) {
        for (const { transaction, item } of rows.flat()) {
          if (transaction.failure === null && table.conflicts(item, access))
            transaction.failure = new Abort(
              'early',
              `another transaction is committing with ${itemName(item)}`,
            );
        }
      }
      machine.events.at(lookedUpAt, ended);
    });
  };
}

/**
 * Lanes that hit in the table step aside until the others have tried to commit, and then do the access again. If then
 * they all still hit, nobody is left to run, and the warp waits until one does not.
 */
export function pausing({ machine, count }: Context, tables: readonly ConflictTable[]): Gate {
  const lookUp = (access: Access, waits: boolean): Collective =>
    function look(call) {
      const { lanes, core, finish } = call;
      for (const lane of lanes) lane.result = Number(tables[core].conflicts(lane.operation.value, access));
      if (waits && lanes.every(({ result }) => result === 1)) tables[core].watch(() => look(call));
      else finish(machine.events.now + Math.ceil(lanes.length / TABLE_PORTS), waits ? 'pause' : 'compute');
    };
  const [firstLook, laterLook] = [false, true].map((waits) =>
    [Access.Read, Access.Write].map((access) => lookUp(access, waits)),
  );

  return function* (lane, item, access, stepAside) {
    for (let look = firstLook; (yield lane.together(look[access], item)) === 1; look = laterLook) {
      count('pauses');
      yield* stepAside();
    }
  };
}
