import { RELAXATION_EXPERIMENTS } from '../../../dist/lab/experiments/relaxation.js';
import { measureTiny, testFigures } from './support.js';

testFigures(
  RELAXATION_EXPERIMENTS,
  measureTiny({ tileWidth: 2, tileHeight: 2, tilesAcross: 2, tilesDown: 2, launchSteps: 4 }),
);
