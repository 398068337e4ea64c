export { designNamed, workloadNamed } from './catalogue.js';
export { DESIGNS as designs } from './designs/index.js';
export { checkHistory } from './history/check.js';
export type { Access, History, HistoryTransaction, Model } from './history/history.js';
export { findWriteSkew, type WriteSkew } from './history/skew.js';
export type { Verdict } from './history/verdict.js';
export type { Steps, Thread } from './machine/operation.js';
export type { Settings } from './options.js';
export { type Attempt, defineDesign, type Design, type DesignContext, type Protocol } from './run/design.js';
export { type Exploration, explore } from './run/explore.js';
export { play, type Play } from './run/play.js';
export { simulate, type Simulation } from './run/simulate.js';
export {
  type Client,
  defineWorkload,
  type Scenario,
  type Transaction,
  type Workload,
} from './run/workload.js';
export { runOnThreads, type ThreadRun } from './threads/run-on-threads.js';
export { WORKLOADS as workloads } from './workloads/index.js';
