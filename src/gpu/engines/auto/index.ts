// The default engine: rounds over the device, then within one workgroup when those get small, and at last one by one.

import noHooks from '../../shaders/no-hooks.wgsl.js';
import sharedMemory from '../../shaders/shared-memory.wgsl.js';
import type { Engine, EngineSetting } from '../engine.js';
import { LOG_FREE } from '../log-free.js';
import inPlace from './in-place.wgsl.js';
import { reservingPlan, reservingWords } from './reserving.js';

export function autoEngine({ words }: EngineSetting): Engine {
  return {
    tableWords: reservingWords(words),
    planFor: (shape) =>
      shape.readOnly
        ? LOG_FREE
        : { ...reservingPlan(shape, words), stintFiles: [noHooks, sharedMemory, inPlace] },
  };
}
