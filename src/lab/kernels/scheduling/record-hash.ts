// Three loads with a little arithmetic after each: the shape of lud in Table 4-3.

import { mix } from '../../random.js';
import type { Assembler, Operand, Register } from './assembler.js';
import { scheduledKernel } from './scheduled-kernel.js';

const FIELDS = 3;
const MIXES = 4;

/** As `mix`, which is MurmurHash3's finalizer. */
function assembleMix(code: Assembler, word: Register): Register {
  const fold = (value: Register, bits: number): Register => code.xor(value, code.shiftRight(value, bits));
  const once = code.multiplyAdd(fold(word, 16), 0x85ebca6b, 0);
  return fold(code.multiplyAdd(fold(once, 13), 0xc2b2ae35, 0), 16);
}

export const RECORD_HASH = scheduledKernel({
  id: 'record-hash',
  summary: 'Each thread hashes the three fields of a record. Three loads in three regions',
  blockWarps: 8,
  coreBlocks: 6,
  groups: 6,
  assemble(code, grid) {
    const fields = Array.from({ length: FIELDS }, () => grid.input(grid.threads));
    const address = grid.output(grid.threads);
    const thread = code.special('id');
    let hash: Operand = 0;
    for (const field of fields) {
      hash = code.xor(hash, code.loadGlobal(field.address, thread));
      for (let round = 0; round < MIXES; round++) hash = assembleMix(code, hash);
    }
    code.store(address, thread, hash);

    const hashOf = (record: number): number => {
      let hash = 0;
      for (const { words } of fields) {
        hash ^= words[record];
        for (let round = 0; round < MIXES; round++) hash = mix(hash);
      }
      return hash;
    };
    return { address, words: Int32Array.from({ length: grid.threads }, (_, record) => hashOf(record)) };
  },
});
