// The size of the WebAssembly memory, which any thread may grow at any time.

import { WASM_PAGE_BYTES } from './abi';
import { sharedAccess } from './shared';

/** Growing by at least this fraction keeps the number of growths logarithmic. */
const GROWTH_DIVISOR = 8;

let visibleBytes: usize = 0;

/** Growing by nothing makes the engine bring this thread's idea of the size up to date. */
export function memoryBytes(): usize {
  memory.grow(0);
  visibleBytes = (memory.size() as usize) * WASM_PAGE_BYTES;
  return visibleBytes;
}

/**
 * Must precede the use of an address learnt from another thread. Engines tell other threads of a growth
 * lazily, and until then their atomic and bulk instructions trap on the new part.
 */
export function reach(address: usize): bool {
  return address < visibleBytes || address < memoryBytes();
}

export function isVisible(address: usize): bool {
  return address < visibleBytes;
}

/** Grows the memory until it holds `address`. False if the system has no more to give. */
export function growToReach(address: usize, limitBytes: usize): bool {
  while (!reach(address)) {
    sharedAccess();
    const size = (visibleBytes / WASM_PAGE_BYTES) as i32;
    const needed = ((address / WASM_PAGE_BYTES) as i32) + 1 - size;
    const generous = min(max(needed, size / GROWTH_DIVISOR), ((limitBytes / WASM_PAGE_BYTES) as i32) - size);
    if (memory.grow(generous) < 0 && memory.grow(needed) < 0) return reach(address);
  }
  return true;
}
