// The device of a test file. It has WebGPU's default limits, so nothing that passes here leans on higher ones.

import assert from 'node:assert/strict';
import { after } from 'node:test';
import { create, globals } from 'webgpu';
import { DAWN_FLAGS } from '../../../dist/gpu/device.js';
import { napWhileCompiling } from '../../support/polling.js';

// The rest stay undefined, as they are for an application that brings its own device.
export const { GPUBufferUsage } = globals;

/** Dawn's entry point must outlive its devices. */
let entryPoint = create(DAWN_FLAGS);
const devices = [];
const uncaught = [];

export async function newDevice(requiredFeatures = []) {
  const adapter = await entryPoint.requestAdapter();
  assert.ok(adapter, 'WebGPU found no adapter. Run the tests with `npm test`, which provides one.');
  const created = napWhileCompiling(await adapter.requestDevice({ requiredFeatures }));
  created.addEventListener('uncapturederror', ({ error }) => uncaught.push(error.message));
  devices.push(created);
  return created;
}

export const device = await newDevice();

after(() => {
  for (const each of devices) each.destroy();
  entryPoint = null;
  assert.deepEqual(uncaught, [], "errors reached the application's own handler");
});
