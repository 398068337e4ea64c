// Many independent loads in several regions, on a core with few warps: the shape of cfd in Table 4-3.

import type { Operand } from './assembler.js';
import { scheduledKernel } from './scheduled-kernel.js';

const ORDER = 7;
const MATRICES = 5;
/** Each matrix is applied so many times. */
const POWER = 4;

const INDICES = Array.from({ length: ORDER }, (_, index) => index);

/** A circulant matrix is its first row, turned one place further in each row. */
function entryOf<T>(firstRow: readonly T[], row: number, column: number): T {
  return firstRow[(column - row + ORDER) % ORDER];
}

/** Serves for numbers and for registers. */
function applyPower<T>(
  firstRow: readonly T[],
  vector: T[],
  zero: T,
  multiplyAdd: (a: T, b: T, c: T) => T,
): T[] {
  for (let power = 0; power < POWER; power++) {
    vector = vector.reduce(
      (sums, element, column) =>
        sums.map((sum, row) => multiplyAdd(entryOf(firstRow, row, column), element, sum)),
      INDICES.map(() => zero),
    );
  }
  return vector;
}

export const MATRIX_CHAIN = scheduledKernel({
  id: 'matrix-chain',
  summary: 'Each thread multiplies a vector by powers of five circulant matrices. 35 loads in five regions',
  blockWarps: 6,
  coreBlocks: 2,
  groups: 4,
  assemble(code, { threads, input, output }) {
    const matrices = Array.from({ length: MATRICES }, () => INDICES.map(() => input(threads)));
    const address = output(ORDER * threads);
    const thread = code.special('id');
    let vector: Operand[] = INDICES;
    for (const matrix of matrices) {
      const firstRow = matrix.map((entry) => code.loadGlobal(entry.address, thread));
      vector = applyPower<Operand>(firstRow, vector, 0, (a, b, c) => code.multiplyAdd(a, b, c));
    }
    vector.forEach((element, row) => code.store(address + row * threads, thread, element));

    const words = new Int32Array(ORDER * threads);
    for (let id = 0; id < threads; id++) {
      let product = INDICES;
      for (const matrix of matrices) {
        const firstRow = matrix.map((entry) => entry.words[id]);
        product = applyPower(firstRow, product, 0, (a, b, c) => (Math.imul(a, b) + c) | 0);
      }
      product.forEach((element, row) => (words[row * threads + id] = element));
    }
    return { address, words };
  },
});
