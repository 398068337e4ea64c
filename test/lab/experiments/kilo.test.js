import { EARLY_ABORT_EXPERIMENT } from '../../../dist/lab/experiments/early-abort.js';
import { KILO_EXPERIMENT } from '../../../dist/lab/experiments/kilo.js';
import { WARPTM_EXPERIMENT } from '../../../dist/lab/experiments/warptm.js';
import { measureTiny, testFigures } from './support.js';

const smallTable = ({ workload }) => ({ cores: 2, ...(workload === 'hashtable' && { buckets: 2 }) });

testFigures(
  [KILO_EXPERIMENT, WARPTM_EXPERIMENT, EARLY_ABORT_EXPERIMENT],
  measureTiny({ threads: 4, accounts: 100 }, smallTable),
);
