// Transactional memory with no overhead: the upper bound of Fung and others, "Hardware Transactional Memory for GPU
// Architectures" (2011). Loads and stores take their usual time. Finding conflicts and committing take none.
//
// The first to commit wins, and dooms whoever has read a word that it wrote. They abort at their next read or commit.

import type { Collective } from '../../machine/simt/lane.js';
import { Use } from '../../machine/simt/memory-system.js';
import type { Simt } from '../../machine/simt/simt.js';
import { type Attempt, defineDesign } from '../../run/design.js';
import { capWarps, WARP_CAP_OPTIONS } from '../parts/warp-cap.js';

const OPTIONS = { txWarps: { ...WARP_CAP_OPTIONS.txWarps, default: 0 } } as const;

interface Reader {
  doom: { readonly item: number; readonly writer: number } | null;
}

export const ideal = defineDesign<typeof OPTIONS, Simt>({
  id: 'ideal',
  summary: 'Transactions whose conflict detection and commit cost nothing',
  machine: 'simt',
  guarantee: 'opacity',
  options: OPTIONS,
  needsHardware: () => true,
  create({ machine, items, options, itemName, threadName }) {
    const { events, memorySystem, words } = machine;
    const data = machine.allocate('data', items);
    const capped = capWarps(machine, options.txWarps);
    const readersOf = new Map<number, Set<Reader>>();

    /** The traffic of a store, whose effect waits for the commit. */
    const timeStore: Collective = ({ lanes, core, finish }) => {
      const addresses = lanes.map(({ operation }) => operation.value);
      memorySystem.access(core, addresses, Use.Store, events.now);
      finish(events.now + machine.options.issueCycles, 'memory');
    };

    return (lane) => {
      const self: Reader = { doom: null };
      const read = new Set<number>();
      const buffered = new Map<number, number>();

      function abortIfDoomed(attempt: Attempt): void {
        if (self.doom === null) return;
        const { item, writer } = self.doom;
        attempt.abort('conflict', `${threadName(writer)} has changed ${itemName(item)}, which it had read`);
      }

      function forget(): void {
        for (const item of read) {
          const readers = readersOf.get(item);
          if (readers?.delete(self) && readers.size === 0) readersOf.delete(item);
        }
        read.clear();
        buffered.clear();
        self.doom = null;
      }

      return {
        around: (attempts) => capped(lane, attempts),
        *read(item, attempt) {
          const version = yield lane.load(data + item);
          abortIfDoomed(attempt);
          const own = buffered.get(item);
          if (own !== undefined) return own;
          read.add(item);
          readersOf.set(item, (readersOf.get(item) ?? new Set<Reader>()).add(self));
          return version;
        },
        *write(item, version) {
          buffered.set(item, version);
          yield lane.together(timeStore, data + item);
        },
        *commit(attempt) {
          yield lane.work(0);
          abortIfDoomed(attempt);
          attempt.decide();
          for (const [item, version] of buffered) {
            words.poke(data + item, version);
            for (const reader of readersOf.get(item) ?? []) reader.doom ??= { item, writer: lane.id };
          }
          forget();
        },
        abort: forget,
      };
    };
  },
});
