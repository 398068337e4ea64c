// A definition compiled for one plan: the pipelines of its rounds.

import footprintFile from './bridge/footprint.wgsl.js';
import type { Definition } from './definition.js';
import type { Phase, Plan } from './engines/engine.js';
import { Geometry } from './geometry.js';
import appendFile from './shaders/append.wgsl.js';
import attemptFile from './shaders/attempt.wgsl.js';
import compactFile from './shaders/compact.wgsl.js';
import conductFile from './shaders/conduct.wgsl.js';
import drainFile from './shaders/drain.wgsl.js';
import executeFile from './shaders/execute.wgsl.js';
import laneFile from './shaders/lane.wgsl.js';
import logLayoutFile from './shaders/log-layout.wgsl.js';
import logSearchFile from './shaders/log-search.wgsl.js';
import noHooks from './shaders/no-hooks.wgsl.js';
import plainInputs from './shaders/plain-inputs.wgsl.js';
import plainMemory from './shaders/plain-memory.wgsl.js';
import plainReads from './shaders/plain-reads.wgsl.js';
import plainStore from './shaders/plain-store.wgsl.js';
import registerSearchFile from './shaders/register-search.wgsl.js';
import stampsFile from './shaders/stamps.wgsl.js';
import stintFile from './shaders/stint.wgsl.js';
import workgroupRoundsFile from './shaders/workgroup-rounds.wgsl.js';
import type { Store } from './store.js';
import { BODY_ENTRY, bodySource } from './wgsl/body-source.js';
import { type Constants, linkLibrary } from './wgsl/library.js';
import { MOST_UNROLLED } from './wgsl/unroll.js';

/** A dispatch whose size `conduct` has chosen. */
export interface Step {
  readonly pipeline: GPUComputePipeline;
  readonly over: Phase['over'] | 'losers' | 'stint';
}

export interface Program {
  readonly definition: Definition;
  readonly geometry: Geometry;
  readonly inputs: GPUBuffer;
  /** A round is these, then `conduct`. */
  readonly steps: readonly Step[];
  readonly conduct: GPUComputePipeline;
  readonly copyColumn: GPUComputePipeline;
  readonly admit: GPUComputePipeline;
}

export async function compileProgram(
  store: Store,
  definition: Definition,
  inputs: GPUBuffer,
  plan: Plan,
): Promise<Program> {
  const { pipelines, workgroupSize } = store;
  const geometry = new Geometry(definition, plan, workgroupSize);
  const keepsFootprint = store.bridge !== null;
  const body = bodySource(definition, store.layout.regions, keepsFootprint);
  const common = { ...geometry.constants, TABLE_WORDS: store.engine.tableWords };
  const link = (files: readonly string[], constants?: Constants): string =>
    linkLibrary([laneFile, logLayoutFile, ...files], { ...common, ...constants }, [BODY_ENTRY]);
  const step = async (pipeline: Promise<GPUComputePipeline>, over: Step['over']): Promise<Step> => ({
    pipeline: await pipeline,
    over,
  });

  const fitsRegisters = Math.max(plan.readCapacity, plan.writeCapacity) <= MOST_UNROLLED;
  const inputFiles = keepsFootprint
    ? [`const FOOTPRINT_BASE = ${definition.inputs.words}u;`, footprintFile]
    : [plainInputs];
  const attempting = [...inputFiles, attemptFile, fitsRegisters ? registerSearchFile : logSearchFile];
  /** For a shader that commits its own attempts. Nobody else reads their logs, so registers may be enough. */
  const linkCommitter = (files: readonly string[]): string =>
    link([...attempting, ...files], { STORES_LOG: !fitsRegisters });
  const inWorkgroup = (files: readonly string[], entryPoint: string): Promise<GPUComputePipeline> =>
    pipelines.withBody(body, linkCommitter([stampsFile, workgroupRoundsFile, ...files]), entryPoint, [
      pipelines.round,
    ]);

  const steps: Promise<Step>[] = [];
  if (geometry.hasDeviceRounds) {
    const library = link([plainMemory, ...attempting, executeFile, ...plan.executeFiles], {
      STORES_LOG: !(fitsRegisters && plan.spillsShortLogs),
    });
    steps.push(step(pipelines.withBody(body, library, 'execute', [pipelines.round]), 'slots'));
  }
  for (const { files, entryPoint, over } of plan.phases) {
    if (over === 'servers')
      steps.push(
        ...new Array<Promise<Step>>(plan.servers ?? 0).fill(step(inWorkgroup(files, entryPoint), over)),
      );
    else steps.push(step(pipelines.withoutBody(link(files), entryPoint), over));
  }
  if (plan.phases.length > 0)
    steps.push(step(pipelines.withoutBody(link([compactFile]), 'compact'), 'losers'));
  if (plan.stintFiles) steps.push(step(inWorkgroup([stintFile, ...plan.stintFiles], 'stint'), 'stint'));

  const conductor = linkCommitter([
    plainMemory,
    conductFile,
    drainFile,
    noHooks,
    plainReads,
    ...(plan.storeFiles ?? [plainStore]),
  ]);
  // Appending touches no log, so it is the same for every definition.
  const appender = linkLibrary([laneFile, appendFile], { WORKGROUP_SIZE: workgroupSize });
  const [conduct, copyColumn, admit, compiledSteps] = await Promise.all([
    pipelines.withBody(body, conductor, 'conduct', [pipelines.round, pipelines.dispatches]),
    pipelines.withoutBody(appender, 'copy_column', [pipelines.appendTarget, pipelines.appendSource]),
    pipelines.withoutBody(appender, 'admit', [pipelines.appendTarget]),
    Promise.all(steps),
  ]);
  return { definition, geometry, inputs, steps: compiledSteps, conduct, copyColumn, admit };
}
