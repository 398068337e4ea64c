import type { Design } from '../../run/design.js';
import { syncServer } from './sync-server.js';

export const SYNC_SERVER_DESIGNS: readonly Design[] = [syncServer];
