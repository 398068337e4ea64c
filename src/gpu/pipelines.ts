// Compiles shaders against the one set of bindings that they all share.

import { WeftError } from '../errors.js';
import { COMPUTE_STAGE } from './flags.js';
import type { Session } from './session.js';
import type { BodySource } from './wgsl/body-source.js';
import { PREFIX } from './wgsl/library.js';

/** A shader's group 0 is the memory, a lane, its columns, the logs, the inputs, the table and the history. */
const roundBindings = (inputs: GPUBufferBindingType): GPUBufferBindingType[] => [
  'storage',
  'storage',
  'storage',
  'storage',
  inputs,
  'storage',
  'storage',
];

export class Pipelines {
  readonly round: GPUBindGroupLayout;
  /** Group 1 of `conduct`. It is apart because a dispatch may not bind the buffer that sizes it for writing. */
  readonly dispatches: GPUBindGroupLayout;
  /** The two groups of append.wgsl. They leave out the memory, which may be the source. */
  readonly appendTarget: GPUBindGroupLayout;
  readonly appendSource: GPUBindGroupLayout;
  readonly #session: Session;
  /** Shaders without a body are often the same for several definitions. */
  readonly #shared = new Map<string, Promise<GPUComputePipeline>>();

  /** A footprint is kept in the buffer of the inputs, which must then be writable. */
  constructor(session: Session, keepsFootprint: boolean) {
    this.#session = session;
    const layoutOf = (types: GPUBufferBindingType[], first = 0): GPUBindGroupLayout =>
      session.device.createBindGroupLayout({
        entries: types.map((type, index) => ({
          binding: first + index,
          visibility: COMPUTE_STAGE,
          buffer: { type },
        })),
      });
    this.round = layoutOf(roundBindings(keepsFootprint ? 'storage' : 'read-only-storage'));
    this.dispatches = layoutOf(['storage']);
    this.appendTarget = layoutOf(['storage', 'storage'], 1);
    this.appendSource = layoutOf(['read-only-storage', 'uniform']);
  }

  bind(
    layout: GPUBindGroupLayout,
    buffers: readonly (GPUBuffer | GPUBufferBinding)[],
    first = 0,
  ): GPUBindGroup {
    return this.#session.device.createBindGroup({
      layout,
      entries: buffers.map((buffer, index) => ({
        binding: first + index,
        resource: 'buffer' in buffer ? buffer : { buffer },
      })),
    });
  }

  withoutBody(
    library: string,
    entryPoint: string,
    groups: GPUBindGroupLayout[] = [this.round],
  ): Promise<GPUComputePipeline> {
    const key = `${entryPoint}\n${library}`;
    const pipeline = this.#shared.get(key) ?? this.#compile(library, entryPoint, groups, internalError);
    this.#shared.set(key, pipeline);
    return pipeline;
  }

  withBody(
    body: BodySource,
    library: string,
    entryPoint: string,
    groups: GPUBindGroupLayout[],
  ): Promise<GPUComputePipeline> {
    return this.#compile(`${body.text}\n${library}`, entryPoint, groups, body.explain);
  }

  async #compile(
    code: string,
    entryPoint: string,
    bindGroupLayouts: GPUBindGroupLayout[],
    explain: BodySource['explain'],
  ): Promise<GPUComputePipeline> {
    const session = this.#session;
    const { device } = session;
    // The scope keeps a user's mistake out of the application's own error handler.
    device.pushErrorScope('validation');
    const module = device.createShaderModule({ label: `weft ${entryPoint}`, code });
    const [{ messages }] = await session.orLoss(
      Promise.all([module.getCompilationInfo(), device.popErrorScope()]),
    );
    const error = messages.find(({ type }) => type === 'error');
    if (error) throw explain(error.lineNum, error.message);

    const layout = device.createPipelineLayout({ bindGroupLayouts });
    const pipeline = await session.orLoss(
      device
        .createComputePipelineAsync({
          label: `weft ${entryPoint}`,
          layout,
          compute: { module, entryPoint: PREFIX + entryPoint },
        })
        .catch((refusal: Error) => explain(0, refusal.message)),
    );
    if (pipeline instanceof WeftError) throw pipeline;
    return pipeline;
  }
}

function internalError(line: number, complaint: string): WeftError {
  return new WeftError(
    'DEVICE_FAILED',
    `This device cannot compile one of Weft's shaders (line ${line}): ${complaint}`,
  );
}
