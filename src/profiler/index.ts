export type { HotSpot, Profile, Profiler } from './types.js';
export { startProfiler } from './profiler.js';
