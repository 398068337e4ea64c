/**
 * Options of `GpuHeap.create` that replay.test.js checks. The first of each engine gets every check, and any other
 * the random programs alone.
 */
export const CONFIGURATIONS = [
  // One line each, the engine's default first.
  { engine: 'auto' },
  { engine: 'csmv' },
  { engine: 'csmv', engineOptions: { variant: 'noCV', placement: 'ts', versions: 2, window: 40 } },
  { engine: 'csmv', engineOptions: { variant: 'onlyCS', placement: 'gb' } },
  { engine: 'csmv', engineOptions: { variant: 'jvstm-gpu' } },
  { engine: 'pr-stm' },
  { engine: 'pr-stm', engineOptions: { lockCoverage: 5, window: 100 } },
  { engine: 'gpu-stm' },
  { engine: 'gpu-stm', engineOptions: { validation: 'timestamp', locks: 500 } },
  { engine: 'gpu-stm', engineOptions: { validation: 'value' } },
  { engine: 'local' },
  { engine: 'delegate' },
  { engine: 'delegate', engineOptions: { servers: 2 } },
  { engine: 'serial' },
];

export const ENGINE_DEFAULTS = CONFIGURATIONS.filter(
  (configuration) => configuration === CONFIGURATIONS.find(({ engine }) => engine === configuration.engine),
);

export function titleOf({ engine, engineOptions = {} }) {
  return [engine, ...Object.entries(engineOptions).map(([name, value]) => `${name}=${value}`)].join(' ');
}
