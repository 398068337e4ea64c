import { CONSOLIDATION_EXPERIMENTS } from '../../../dist/lab/experiments/consolidation.js';
import { measureTiny, testFigures } from './support.js';

testFigures(
  CONSOLIDATION_EXPERIMENTS,
  measureTiny({ warpJobs: 1, activeAgents: 1 }, () => ({ gpu: 'k80', coreThreads: 256 })),
);
