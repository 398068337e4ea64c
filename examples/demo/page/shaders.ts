// Loads the page's WGSL, and spares the other modules WebGPU's boilerplate.
import { AGENTS, COLUMNS, NOBODY, OPENING_GOODS, ROWS } from './town.js';

export const WORD_BYTES = 4;
export const VERTICES_PER_AGENT = 6;
const WORKGROUP_SIZE = 64;
const WORKGROUPS_FOR_AGENTS = Math.ceil(AGENTS / WORKGROUP_SIZE);

const CONSTANTS = { AGENTS, COLUMNS, NOBODY, OPENING_GOODS, ROWS, VERTICES_PER_AGENT, WORKGROUP_SIZE };
const texts = new Map<string, string>();

/** The text of shaders/NAME.wgsl. It is fetched once, so that an open page outlives its server. */
export async function shaderText(name: string): Promise<string> {
  const known = texts.get(name);
  if (known !== undefined) return known;
  const response = await fetch(`shaders/${name}.wgsl`);
  if (!response.ok) throw new Error(`${response.url} did not load: ${response.statusText}`);
  const text = await response.text();
  texts.set(name, text);
  return text;
}

/** These files, after the constants and grid.wgsl. */
export async function shaderCode(...names: string[]): Promise<string> {
  const constants = Object.entries(CONSTANTS).map(([name, value]) => `const ${name} = ${value}u;`);
  return [...constants, ...(await Promise.all(['grid', ...names].map(shaderText)))].join('\n');
}

export async function compile(
  device: GPUDevice,
  entryPoint: string,
  ...names: string[]
): Promise<GPUComputePipeline> {
  const module = device.createShaderModule({ label: entryPoint, code: await shaderCode(...names) });
  return device.createComputePipelineAsync({ layout: 'auto', compute: { module, entryPoint } });
}

export function storageBuffer(device: GPUDevice, words: number): GPUBuffer {
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
  return device.createBuffer({ size: words * WORD_BYTES, usage });
}

/** By binding number, with null for one that the entry point does not use. */
type Resources = readonly (GPUBuffer | GPUBufferBinding | null)[];

export function bind(device: GPUDevice, pipeline: GPUPipelineBase, resources: Resources): GPUBindGroup {
  const entries = resources.flatMap((resource, binding) =>
    resource ? [{ binding, resource: 'buffer' in resource ? resource : { buffer: resource } }] : [],
  );
  return device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
}

/** Records one dispatch: by default, of an invocation for each agent. */
export function dispatch(
  device: GPUDevice,
  encoder: GPUCommandEncoder,
  pipeline: GPUComputePipeline,
  resources: Resources,
  workgroups = WORKGROUPS_FOR_AGENTS,
): void {
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, bind(device, pipeline, resources));
  pass.dispatchWorkgroups(workgroups);
  pass.end();
}
