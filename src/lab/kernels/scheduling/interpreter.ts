// Runs a table of instructions on a lane, and tells the warp's scoreboard the registers of each.

import type { Operation, Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Dependences } from '../../machine/simt/scoreboard.js';
import { type Instruction, type Operand, registersRead } from './assembler.js';

function valueOf(operand: Operand | undefined, registers: Int32Array): number {
  return typeof operand === 'object' ? registers[operand.writer] : (operand ?? 0);
}

/** The last load of each of `regions` carries a hint, which only `region-priority` heeds. */
export function interpreter(
  table: readonly Instruction[],
  regions: readonly (readonly number[])[],
  aluCycles: number,
): (lane: Lane) => Steps {
  const hints = new Set(regions.map((loads) => loads.at(-1)));
  const dependences = table.map((instruction, at): Dependences => ({
    reads: registersRead(instruction),
    writes: at,
    endsRegion: hints.has(at),
  }));
  return function* (lane) {
    const registers = new Int32Array(table.length);
    const overlapped = (operation: Operation, at: number): Operation =>
      lane.overlapped(operation, dependences[at]);
    for (let at = 0; at < table.length; at++) {
      const instruction = table[at];
      const { operands } = instruction;
      const a = valueOf(operands[0], registers);
      const b = valueOf(operands[1], registers);
      const c = valueOf(operands[2], registers);
      switch (instruction.kind) {
        case 'arithmetic':
          registers[at] = instruction.evaluate(a, b, c, lane);
          yield overlapped(lane.work(aluCycles), at);
          break;
        case 'load-global':
          registers[at] = yield overlapped(lane.loadCached(a + b), at);
          break;
        case 'load-scratchpad':
          registers[at] = yield overlapped(lane.load(a + b), at);
          break;
        case 'store':
          yield overlapped(lane.store(a + b, c), at);
          break;
        case 'barrier':
          yield lane.barrier();
      }
    }
  };
}
