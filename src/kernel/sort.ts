// Heapsort of 64-bit words in private memory: no recursion, no extra space, no quadratic case.

import { WORD_BYTES } from './layout';

export function sortWords(start: usize, count: usize): void {
  for (let root = count / 2; root > 0; root--) {
    siftDown(start, root - 1, count, load<u64>(start + (root - 1) * WORD_BYTES));
  }
  for (; count > 1; count--) {
    const last = start + (count - 1) * WORD_BYTES;
    const displaced = load<u64>(last);
    store<u64>(last, load<u64>(start));
    siftDown(start, 0, count - 1, displaced);
  }
}

function siftDown(start: usize, hole: usize, count: usize, word: u64): void {
  for (let child: usize = 2 * hole + 1; child < count; child = 2 * hole + 1) {
    const left = start + child * WORD_BYTES;
    if (child + 1 < count && load<u64>(left + WORD_BYTES) > load<u64>(left)) child++;
    const larger = load<u64>(start + child * WORD_BYTES);
    if (larger <= word) break;
    store<u64>(start + hole * WORD_BYTES, larger);
    hole = child;
  }
  store<u64>(start + hole * WORD_BYTES, word);
}
