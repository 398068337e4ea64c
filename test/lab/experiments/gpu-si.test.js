import { GPU_SI_EXPERIMENTS } from '../../../dist/lab/experiments/gpu-si.js';
import { measureTiny, testFigures } from './support.js';

const MOST = { threads: 4, elements: 8, relations: 8 };

testFigures(
  GPU_SI_EXPERIMENTS,
  measureTiny(MOST, () => ({ cores: 1 })),
);
