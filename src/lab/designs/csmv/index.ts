import type { Design } from '../../run/design.js';
import { csmv } from './csmv.js';
import { jvstmGpu } from './jvstm-gpu.js';

export const CSMV_DESIGNS: readonly Design[] = [csmv, jvstmGpu];
