// A kernel as a table of decoded instructions, which every thread runs from top to bottom on 32-bit integers. Loops
// are unrolled, and each instruction has a register of its own for its result, so only true dependences remain.

import type { Lane } from '../../machine/simt/lane.js';

export interface Register {
  /** Where in the table the instruction is that writes it. */
  readonly writer: number;
}

/** A number is part of the instruction. */
export type Operand = Register | number;

type Arithmetic = (a: number, b: number, c: number, lane: Lane) => number;

export type Instruction = { readonly operands: readonly Operand[] } & (
  | { readonly kind: 'arithmetic'; readonly evaluate: Arithmetic }
  /** The address is the sum of the first two operands, and the third is what to store. */
  | { readonly kind: 'load-global' | 'load-scratchpad' | 'store' | 'barrier' }
);

export function registersRead({ operands }: Instruction): number[] {
  return operands.flatMap((operand) => (typeof operand === 'number' ? [] : [operand.writer]));
}

export class Assembler {
  readonly table: Instruction[] = [];

  /** Reads one of the thread's special registers. */
  special(name: 'id' | 'rank' | 'block'): Register {
    return this.#arithmetic((_a, _b, _c, lane) => lane[name]);
  }

  constant(value: number): Register {
    return this.#arithmetic((a) => a, value);
  }

  add(a: Operand, b: Operand): Register {
    return this.#arithmetic((a, b) => a + b, a, b);
  }

  subtract(a: Operand, b: Operand): Register {
    return this.#arithmetic((a, b) => a - b, a, b);
  }

  /** a × b + c. */
  multiplyAdd(a: Operand, b: Operand, c: Operand): Register {
    return this.#arithmetic((a, b, c) => Math.imul(a, b) + c, a, b, c);
  }

  max(a: Operand, b: Operand): Register {
    return this.#arithmetic((a, b) => Math.max(a, b), a, b);
  }

  and(a: Operand, b: Operand): Register {
    return this.#arithmetic((a, b) => a & b, a, b);
  }

  xor(a: Operand, b: Operand): Register {
    return this.#arithmetic((a, b) => a ^ b, a, b);
  }

  /** Fills with zeros. */
  shiftRight(a: Operand, bits: number): Register {
    return this.#arithmetic((a, b) => a >>> b, a, bits);
  }

  /** Through L1, so only for words that the kernel does not write. */
  loadGlobal(base: number, index: Operand): Register {
    return this.#emit({ kind: 'load-global', operands: [base, index] });
  }

  loadScratchpad(base: number, index: Operand): Register {
    return this.#emit({ kind: 'load-scratchpad', operands: [base, index] });
  }

  /** To either memory. */
  store(base: number, index: Operand, value: Operand): void {
    this.#emit({ kind: 'store', operands: [base, index, value] });
  }

  barrier(): void {
    this.#emit({ kind: 'barrier', operands: [] });
  }

  #arithmetic(evaluate: Arithmetic, ...operands: Operand[]): Register {
    return this.#emit({ kind: 'arithmetic', evaluate, operands });
  }

  #emit(instruction: Instruction): Register {
    return { writer: this.table.push(instruction) - 1 };
  }
}
