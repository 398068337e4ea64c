// The host's side: it dispatches some iterations, reads the picture back, and stops once the residual is small enough.

import type { Problem } from './problem.js';
import { SHADER } from './shader.js';
import { tileOrigins } from './tiles.js';

/** A solver whose residual has reached no new low in so many checks has stopped converging. */
const PATIENT_CHECKS = 1000;

export interface Method {
  /** Iterations between the host's checks. */
  readonly steps: number;
  /** Iterations between exchanges of halos, or 0 for none. Without it, the solver is the synchronous one. */
  readonly exchangeSteps?: number;
}

interface Solution {
  readonly values: Float32Array;
  readonly residual: number;
  readonly iterations: number;
  readonly dispatches: number;
  readonly seconds: number;
}

interface Stage {
  readonly pipeline: GPUComputePipeline;
  readonly bindings: GPUBindGroup;
}

export async function solve(
  device: GPUDevice,
  problem: Problem,
  method: Method,
  target: number,
): Promise<Solution> {
  const origins = tileOrigins(problem);
  const buffers = [problem.pasted, problem.guidance, origins].map((data) => upload(device, data));
  const readBack = device.createBuffer({
    size: buffers[0].size,
    usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
  });
  try {
    const stages = await stagesOf(device, problem, method, buffers);
    const start = performance.now();
    let least = Infinity;
    for (let checks = 1, idle = 0; idle < PATIENT_CHECKS; checks++, idle++) {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (const { pipeline, bindings } of stages) {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bindings);
        pass.dispatchWorkgroups(origins.length / 2);
      }
      pass.end();
      encoder.copyBufferToBuffer(buffers[0], 0, readBack, 0, readBack.size);
      device.queue.submit([encoder.finish()]);

      const values = await read(readBack);
      const residual = problem.residual(values);
      if (residual < least) [least, idle] = [residual, 0];
      if (!(residual <= target)) continue;
      const seconds = (performance.now() - start) / 1000;
      return {
        values,
        residual,
        iterations: checks * method.steps,
        dispatches: checks * stages.length,
        seconds,
      };
    }
    throw new Error(
      `The solver does not converge: its residual stays at ${least}, and should reach ${target}`,
    );
  } finally {
    for (const buffer of [...buffers, readBack]) buffer.destroy();
  }
}

/** The dispatches between two checks. */
async function stagesOf(
  device: GPUDevice,
  { width, height }: Problem,
  { steps, exchangeSteps }: Method,
  buffers: GPUBuffer[],
): Promise<Stage[]> {
  const module = device.createShaderModule({ code: SHADER });
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const stage = async (entryPoint: string, constants: Record<string, number>): Promise<Stage> => {
    const compute = { module, entryPoint, constants: { WIDTH: width, HEIGHT: height, ...constants } };
    const pipeline = await device.createComputePipelineAsync({ layout: 'auto', compute });
    return {
      pipeline,
      bindings: device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
    };
  };
  if (exchangeSteps !== undefined)
    return [await stage('relax', { STEPS: steps, EXCHANGE_STEPS: exchangeSteps })];
  const iteration = [await stage('sweep', { COLOUR: 0 }), await stage('sweep', { COLOUR: 1 })];
  return Array.from({ length: steps }, () => iteration).flat();
}

function upload(device: GPUDevice, data: ArrayBufferView<ArrayBuffer>): GPUBuffer {
  const { STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
  const buffer = device.createBuffer({ size: data.byteLength, usage: STORAGE | COPY_SRC | COPY_DST });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

async function read(buffer: GPUBuffer): Promise<Float32Array> {
  await buffer.mapAsync(GPUMapMode.READ);
  const values = new Float32Array(buffer.getMappedRange().slice(0));
  buffer.unmap();
  return values;
}
