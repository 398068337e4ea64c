import type { Design } from '../../run/design.js';

export const CSMV_DESIGNS: readonly Design[] = [];
