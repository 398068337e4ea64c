// What tells a scratchpad which bank a word is in. A hash changes only the timing, never where data is kept.

import { applyTerms, fixedHash, parseHash, termsOf } from '../../../banks/hash.js';
import { WeftError } from '../../../errors.js';
import type { SimtOptions } from './options.js';

/** A fixed hash fits in the cycle of the access. One that can be configured does not. */
const CONFIGURABLE_CYCLES = 1;

interface BankDecoder {
  readonly bankOf: (word: number) => number;
  /** What it adds to the latency of each access. */
  readonly cycles: number;
}

export function bankBitsOf({ banks }: SimtOptions): number {
  const bits = Math.log2(banks);
  if (Number.isInteger(bits) && bits > 0) return bits;
  throw new WeftError(
    'BAD_ARGUMENT',
    `A bank hash needs the option banks to be a power of two from 2, not ${banks}.`,
  );
}

export function bankDecoderOf(options: SimtOptions): BankDecoder {
  const { banks, bankHash } = options;
  if (bankHash === 'none') return { bankOf: (word) => word % banks, cycles: 0 };
  const isFixed = bankHash === 'fixed';
  const terms = termsOf(isFixed ? fixedHash(bankBitsOf(options)) : parseHash(bankHash, bankBitsOf(options)));
  return { bankOf: (word) => applyTerms(terms, word), cycles: isFixed ? 0 : CONFIGURABLE_CYCLES };
}
