// scripts/build.js writes this module from src/kernel.

import type { SpeltBytes } from './text-as-bytes.js';

/** A hash of the binary. Threads may share a heap only if they run the same kernel. */
export const KERNEL_ID: number;
export const KERNEL_TEXT: SpeltBytes;
