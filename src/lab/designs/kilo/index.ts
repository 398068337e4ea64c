import type { Design } from '../../run/design.js';

export const KILO_DESIGNS: readonly Design[] = [];
