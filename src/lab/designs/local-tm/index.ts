import type { Design } from '../../run/design.js';

export const LOCAL_TM_DESIGNS: readonly Design[] = [];
