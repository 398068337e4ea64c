import { SYNC_SERVER_EXPERIMENTS } from '../../../dist/lab/experiments/sync-server.js';
import { measureTiny, testFigures } from './support.js';

const smallMachine = ({ design }) => ({ cores: 4, ...(design === 'sync-server' && { followerWarps: 1 }) });

testFigures(SYNC_SERVER_EXPERIMENTS, measureTiny({ threads: 4, accounts: 8, buckets: 8 }, smallMachine));
