// Finding a GPU: the browser's, or in Node that of the optional `webgpu` package.

/// <reference types="@webgpu/types" />

import { WeftError } from '../errors.js';

/** Dawn's entry point must outlive its devices, and keeps the process alive no longer than they do. */
const entryPoints = new WeakMap<GPUDevice, GPU>();

/** Has Dawn zero workgroup memory with a loop of its own. SwiftShader unrolls it, and compiles 16 KiB for seconds. */
export const DAWN_FLAGS = ['disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension'];

/**
 * A device with the largest buffers that the adapter allows, and with subgroups if it has them. In Node it also
 * defines WebGPU's missing globals.
 */
export async function requestDevice(options: GPURequestAdapterOptions = {}): Promise<GPUDevice> {
  const gpu = globalThis.navigator?.gpu ?? (await loadDawn());
  const adapter = await requestAdapter(gpu, options);
  if (!adapter) {
    throw new WeftError(
      'NO_ADAPTER',
      'WebGPU found no adapter. Install a driver for the GPU or, without one, a software adapter such as SwiftShader.',
    );
  }
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  try {
    const device = await adapter.requestDevice({
      requiredFeatures: adapter.features.has('subgroups') ? ['subgroups'] : [],
      requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
    });
    entryPoints.set(device, gpu);
    return device;
  } catch (cause) {
    throw new WeftError('NO_ADAPTER', `The adapter gave no device: ${String(cause)}`, { cause });
  }
}

async function requestAdapter(gpu: GPU, options: GPURequestAdapterOptions): Promise<GPUAdapter | null> {
  try {
    return await gpu.requestAdapter({ powerPreference: 'high-performance', ...options });
  } catch (cause) {
    throw new WeftError('BAD_ARGUMENT', `WebGPU refused the options of requestDevice: ${String(cause)}`, {
      cause,
    });
  }
}

/** The name is a parameter because bundlers see through a constant, and then fail where the package is absent. */
function importUnbundled(name: string): Promise<unknown> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

async function loadDawn(): Promise<GPU> {
  if (!globalThis.process?.versions?.node) {
    throw new WeftError(
      'NO_ADAPTER',
      'This browser offers no WebGPU here. It needs a recent version, and HTTPS or localhost.',
    );
  }
  const dawn = (await importUnbundled('webgpu').catch((cause: unknown) => {
    throw new WeftError(
      'NO_ADAPTER',
      "Node needs the package 'webgpu', which did not load. Run: npm install webgpu",
      { cause },
    );
  })) as { create(flags: string[]): GPU; globals: Record<string, unknown> };
  for (const [key, value] of Object.entries(dawn.globals))
    (globalThis as Record<string, unknown>)[key] ??= value;
  return dawn.create(DAWN_FLAGS);
}
