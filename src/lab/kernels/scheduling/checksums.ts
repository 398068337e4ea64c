// A long loop with one load a pass, in so few blocks that the last warps' ending matters: the shape of histogram in
// Table 4-3.

import type { Operand } from './assembler.js';
import { scheduledKernel } from './scheduled-kernel.js';

const MESSAGE_WORDS = 4;
const WORD_BITS = 32;
/** CRC-32's, with its bits reversed. */
const POLYNOMIAL = 0xedb88320;
const ALL_ONES = -1;

function crcOf(message: readonly number[]): number {
  let crc = ALL_ONES;
  for (const word of message) {
    crc ^= word;
    for (let bit = 0; bit < WORD_BITS; bit++) crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
  }
  return ~crc;
}

export const CHECKSUMS = scheduledKernel({
  id: 'checksums',
  summary: 'Each thread finds the CRC-32 of a message, bit by bit. One load a region, and a long tail',
  blockWarps: 6,
  coreBlocks: 8,
  groups: 2,
  assemble(code, grid) {
    const columns = Array.from({ length: MESSAGE_WORDS }, () => grid.input(grid.threads));
    const address = grid.output(grid.threads);
    const thread = code.special('id');
    let crc: Operand = ALL_ONES;
    for (const column of columns) {
      crc = code.xor(crc, code.loadGlobal(column.address, thread));
      for (let bit = 0; bit < WORD_BITS; bit++)
        crc = code.xor(code.shiftRight(crc, 1), code.multiplyAdd(code.and(crc, 1), POLYNOMIAL, 0));
    }
    code.store(address, thread, code.xor(crc, ALL_ONES));
    const messageOf = (id: number): number[] => columns.map(({ words }) => words[id]);
    return { address, words: Int32Array.from({ length: grid.threads }, (_, id) => crcOf(messageOf(id))) };
  },
});
