import { TINY_LOCK_EXPERIMENTS } from '../../../dist/lab/experiments/tiny-lock.js';
import { measureTiny, testFigures } from './support.js';

const smallBlocks = ({ workload }) => (workload === 'chain' ? { warpSize: 2 } : { tileSide: 3 });

testFigures(TINY_LOCK_EXPERIMENTS, measureTiny({ gridSide: 4 }, smallBlocks));
