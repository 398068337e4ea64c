import type { Design } from '../../run/design.js';

export const GPU_SI_DESIGNS: readonly Design[] = [];
