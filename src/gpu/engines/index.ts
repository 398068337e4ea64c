// The engines by name.

import { checkOneOf, checkOptions } from '../../errors.js';
import { autoEngine } from './auto/index.js';
import { csmvEngine } from './csmv/index.js';
import type { CsmvOptions } from './csmv/options.js';
import { delegateEngine, type DelegateOptions } from './delegate/index.js';
import type { Engine, EngineSetting } from './engine.js';
import { gpuStmEngine, type GpuStmOptions } from './gpu-stm/index.js';
import { localEngine } from './local/index.js';
import { prStmEngine, type PrStmOptions } from './pr-stm/index.js';
import { serialEngine } from './serial/index.js';

/** What `engineOptions` may hold, for each engine. */
export interface EngineOptions {
  auto: Record<string, never>;
  csmv: CsmvOptions;
  'pr-stm': PrStmOptions;
  'gpu-stm': GpuStmOptions;
  local: Record<string, never>;
  delegate: DelegateOptions;
  serial: Record<string, never>;
}

export type EngineName = keyof EngineOptions;

type Factory<Name extends EngineName> = (setting: EngineSetting, options: EngineOptions[Name]) => Engine;

const ENGINES: { [Name in EngineName]: { create: Factory<Name>; options: readonly string[] } } = {
  auto: { create: autoEngine, options: [] },
  csmv: { create: csmvEngine, options: ['variant', 'placement', 'versions', 'window', 'subgroups'] },
  'pr-stm': { create: prStmEngine, options: ['lockCoverage', 'window'] },
  'gpu-stm': { create: gpuStmEngine, options: ['validation', 'locks', 'window'] },
  local: { create: localEngine, options: [] },
  delegate: { create: delegateEngine, options: ['servers'] },
  serial: { create: serialEngine, options: [] },
};

export function createEngine<Name extends EngineName>(
  name: Name,
  setting: EngineSetting,
  options: unknown = {},
): Engine {
  checkOneOf(name, 'engine', Object.keys(ENGINES));
  checkOptions(options, `the engine '${name}'`, ENGINES[name].options);
  return ENGINES[name].create(setting, options as EngineOptions[Name]);
}
