// The simplest designs that there are, so that a failure here is the workload's.

import { defineDesign, simulate, workloadNamed } from 'weft-stm/lab';

function design(id, guarantee, create) {
  return defineDesign({ id, summary: id, machine: 'cpu', guarantee, create });
}

export const globalLock = design('global-lock', 'opacity', ({ machine, items }) => {
  const lock = machine.allocate('lock', 1);
  const data = machine.allocate('data', items);
  return (thread) => {
    const writes = new Map();
    return {
      *begin() {
        writes.clear();
        while ((yield thread.cas(lock, 0, 1)) !== 0) yield thread.waitWhile(lock, 1);
      },
      *read(item) {
        return writes.get(item) ?? (yield thread.load(data + item));
      },
      write: (item, version) => void writes.set(item, version),
      *commit(attempt) {
        for (const [item, version] of writes) yield thread.store(data + item, version);
        attempt.decide();
        yield thread.store(lock, 0);
      },
      *abort() {
        yield thread.store(lock, 0);
      },
    };
  };
});

/** Buffers writes, and commits in one step if `mayCommit` agrees. Each item has a list of `{ time, version }`. */
function optimistic(id, guarantee, { snapshot, mayCommit }) {
  return design(id, guarantee, () => {
    const past = new Map();
    let now = 0;
    const versionAt = (item, time) => past.get(item)?.findLast((each) => each.time <= time)?.version ?? 0;
    return (thread) => {
      let start, reads, writes;
      return {
        *begin() {
          [start, reads, writes] = [now, [], new Map()];
          yield thread.work(1);
        },
        *read(item) {
          yield thread.work(1);
          if (writes.has(item)) return writes.get(item);
          const version = versionAt(item, snapshot ? start : now);
          reads.push({ item, version });
          return version;
        },
        write: (item, version) => void writes.set(item, version),
        *commit(attempt) {
          yield thread.work(1);
          const readsHold = reads.every(({ item, version }) => versionAt(item, now) === version);
          const writesFirst = [...writes.keys()].every(
            (item) => versionAt(item, now) === versionAt(item, start),
          );
          if (!mayCommit({ readsHold, writesFirst })) attempt.abort('conflict', 'another committed first');
          now++;
          for (const [item, version] of writes)
            past.set(item, [...(past.get(item) ?? []), { time: now, version }]);
          attempt.decide();
        },
      };
    };
  });
}

export const snapshots = optimistic('snapshots', 'snapshot-isolation', {
  snapshot: true,
  mayCommit: ({ writesFirst }) => writesFirst,
});

/** Not opaque: a body sees a mixture of states, and only its commit is refused. */
export const lateValidation = optimistic('late-validation', 'serializable', {
  snapshot: false,
  mayCommit: ({ readsHold }) => readsHold,
});

export const noControl = optimistic('no-control', 'serializable', { snapshot: false, mayCommit: () => true });

export function run(design, workload, settings = {}, seed = 1) {
  return simulate(design, workloadNamed(workload), { seed, settings: { l1KiB: 1, l2KiB: 1, ...settings } });
}
