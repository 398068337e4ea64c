// A program's arrays in the machine's global memory.

import type { Simt } from '../../machine/simt/simt.js';
import type { Random } from '../../random.js';

interface Input {
  readonly address: number;
  readonly values: readonly number[];
}

export class Arrays {
  constructor(
    private readonly machine: Simt,
    readonly random: Random,
  ) {}

  /** Random fractions, unless `valueAt` is given. Their sums depend on the order of adding. */
  input(
    name: string,
    length: number,
    valueAt: (index: number) => number = () => this.random.fraction(),
  ): Input {
    const address = this.machine.allocate(name, length);
    const values = Array.from({ length }, (_, index) => valueAt(index));
    this.machine.words.memory.writeAll(address, values);
    return { address, values };
  }

  /** It starts as NaN, which equals no answer. */
  output(length: number): number {
    return this.input('output', length, () => NaN).address;
  }

  firstDifference(output: number, expected: readonly number[]): string | undefined {
    const found = (index: number): number => this.machine.words.peek(output + index);
    const wrong = expected.findIndex((value, index) => found(index) !== value);
    return wrong < 0
      ? undefined
      : `output[${wrong}] is ${found(wrong)}, and the serial answer is ${expected[wrong]}.`;
  }
}
