// The second baseline of Litz and others (section 6.1): SONTM, by Aydonat and Abdelrahman, MICRO 2010. Each
// transaction has a range of serializability order numbers, which conflicts narrow. It commits if one is left.
//
// Guarantee: serializability.
//
// As in Litz's model, the read history is infinite. Here it also costs nothing beyond the commit's broadcast, and a
// commit narrows its rivals' ranges directly, where the hardware would keep conflict flags.

import type { Cpu } from '../../machine/cpu/cpu.js';
import { Abort, defineDesign, type DesignContext } from '../../run/design.js';
import { BaselineMemory } from './baseline-memory.js';
import { PAPER } from './si-tm.js';

/** Both bounds are outside the range. Each has the item that set it. */
interface Range {
  lower: number;
  lowerItem: number;
  upper: number;
  upperItem: number;
}

const openRange = (): Range => ({ lower: 0, lowerItem: 0, upper: Infinity, upperItem: 0 });

export const sontm = defineDesign({
  id: 'sontm',
  summary:
    'Hardware conflict serializability: a transaction commits if it still has a place in the serial order',
  paper: PAPER,
  machine: 'cpu',
  guarantee: 'serializable',
  needsHardware: () => true,
  create({ machine: cpu, items, threads, itemName }: DesignContext<unknown, Cpu>) {
    const memory = new BaselineMemory(cpu, items);
    const writeNumbers = cpu.allocate('write numbers', memory.lines);
    /** The highest number of the committed readers of each line, which is all that the read history is asked. */
    const readNumbers = new Float64Array(memory.lines);
    const ranges = Array.from({ length: threads }, openRange);

    return (thread) => {
      const own = memory.footprints[thread.id];
      const range = ranges[thread.id];

      function comeAfter(number: number, item: number): void {
        if (number > range.lower) Object.assign(range, { lower: number, lowerItem: item });
        if (range.lower + 1 < range.upper) return;
        const before = `before the transaction that overwrote the ${itemName(range.upperItem)} that it read`;
        const after = `after one that used ${itemName(range.lowerItem)}`;
        throw new Abort(
          'no order number',
          `it must come ${before}, and ${after}, and no place is left between them`,
        );
      }

      const writeNumberOf = (line: number): number => cpu.memory.read(writeNumbers + line);

      function serialize(): void {
        comeAfter(range.lower, range.lowerItem);
        for (const [line, item] of own.writtenLines)
          comeAfter(Math.max(writeNumberOf(line), readNumbers[line]), item);
        // With no upper bound it leaves room below itself for each of the others.
        const number = range.upper === Infinity ? range.lower + threads : range.upper - 1;
        for (const line of own.readLines) readNumbers[line] = Math.max(readNumbers[line], number);
        for (const [line, item] of own.writtenLines) {
          cpu.poke(writeNumbers + line, number);
          cpu.charge(thread.id, writeNumbers + line, true);
          ranges.forEach((rival, other) => {
            const comesFirst = memory.footprints[other].readLines.has(line) && number < rival.upper;
            if (comesFirst) Object.assign(rival, { upper: number, upperItem: item });
          });
        }
      }

      return {
        *begin() {
          Object.assign(range, openRange());
          yield thread.work(0);
        },
        *read(item) {
          const committed = yield thread.load(memory.addressOf(item));
          if (own.writes.has(item)) return own.writes.get(item) as number;
          const line = memory.lineOf(item);
          if (!own.readLines.has(line)) cpu.charge(thread.id, writeNumbers + line, false);
          own.readLines.add(line);
          comeAfter(writeNumberOf(line), item);
          return committed;
        },
        *write(item, version) {
          yield thread.load(memory.addressOf(item));
          own.writtenLines.set(memory.lineOf(item), item);
          own.writes.set(item, version);
        },
        commit: (attempt) =>
          memory.commit(thread, () => {
            serialize();
            attempt.decide();
          }),
        abort: () => own.clear(),
      };
    };
  },
});
