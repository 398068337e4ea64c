import type { Design } from '../../run/design.js';

export const SYNC_SERVER_DESIGNS: readonly Design[] = [];
