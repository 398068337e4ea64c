// Whole programs: finding a device, ending, and what an import loads.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { describe, test } from 'node:test';
import { promisify } from 'node:util';
import { root } from '../../scripts/checkout.js';

/** Rejects unless the program ends by itself, and well. */
async function outputOf(program) {
  const args = ['--expose-gc', '--input-type=module', '--eval', program];
  return (await promisify(execFile)(process.execPath, args, { cwd: root, timeout: 60_000 })).stdout.trim();
}

const COUNT_TO_THREE = `
  import { GpuHeap, requestDevice } from 'weft-stm/gpu';
  const device = await requestDevice();
  // Dawn crashes if its entry point is collected while a device lives.
  gc();
  const gpu = await GpuHeap.create(device, { arrays: { count: new Uint32Array(1) }, engine: 'serial' });
  const tick = await gpu.define({ body: 'count_add(0, 1);' });
  tick.run({}, { count: 3 });
  gpu.read('count').then(([count]) => console.log(count));`;

describe('a Node program finishes its calls and exits by itself', { concurrency: true }, () => {
  const endings = {
    'with no clean-up': 'globalThis.kept = gpu;',
    'after destroying the heap': 'gpu.destroy();',
    'after destroying the device too':
      'await tick.flush(); await gpu.read("count"); gpu.destroy(); device.destroy();',
    'with a snapshot open and a remainder waiting': `
      await gpu.read('count');
      gpu.openSnapshot();
      const encoder = device.createCommandEncoder();
      tick.encode(encoder, {}, { count: 5, rounds: 0 });
      device.queue.submit([encoder.finish()]);`,
  };
  for (const [title, ending] of Object.entries(endings)) {
    test(title, async () => assert.equal(await outputOf(COUNT_TO_THREE + ending), '3'));
  }
});

describe('requestDevice', { concurrency: true }, () => {
  const failureAfter = (setUp) =>
    outputOf(`
      import { requestDevice } from 'weft-stm/gpu';
      const offer = (gpu) => Object.defineProperty(globalThis, 'navigator', { value: { gpu } });
      ${setUp};
      await requestDevice().catch((error) => console.log(error.code, error.message));`);

  test('says so if there is no adapter', async () => {
    assert.match(
      await failureAfter('offer({ requestAdapter: async () => null })'),
      /^NO_ADAPTER .*Install a driver/,
    );
  });

  test('says so if the adapter gives no device', async () => {
    const adapter =
      "{ limits: {}, features: new Set(), requestDevice: () => Promise.reject(new Error('too busy')) }";
    assert.match(
      await failureAfter(`offer({ requestAdapter: async () => (${adapter}) })`),
      /^NO_ADAPTER .*too busy/,
    );
  });

  test('says so in a browser without WebGPU', async () => {
    assert.match(
      await failureAfter('offer(undefined); globalThis.process = undefined'),
      /^NO_ADAPTER .*HTTPS/,
    );
  });

  test("raises the limits on buffers to the adapter's, asks for subgroups, and defines WebGPU's globals", async () => {
    const program = `
      import { create } from 'webgpu';
      import { requestDevice } from 'weft-stm/gpu';
      const { limits, features } = await requestDevice();
      globalThis.dawn = create([]);
      const most = (await dawn.requestAdapter({ powerPreference: 'high-performance' })).limits;
      console.log(limits.maxStorageBufferBindingSize === most.maxStorageBufferBindingSize, GPUBufferUsage.STORAGE);
      console.log(features.has('subgroups'));`;
    assert.equal(await outputOf(program), 'true 128\ntrue');
  });
});

test('the package exports GpuHeap, requestDevice and two errors, and shares WeftError', async () => {
  const [gpu, threads] = await Promise.all([import('weft-stm/gpu'), import('weft-stm')]);
  assert.deepEqual(Object.keys(gpu), ['GpuHeap', 'TransactionsFailedError', 'WeftError', 'requestDevice']);
  assert.equal(gpu.WeftError, threads.WeftError);
});

test('importing weft-stm loads no GPU code, and importing weft-stm/gpu neither Dawn nor the kernel', async () => {
  const loadedBy = (name) =>
    outputOf(`
      import { Session } from 'node:inspector';
      const session = new Session();
      session.connect();
      await import('${name}');
      session.on('Debugger.scriptParsed', ({ params: { url } }) => {
        if (url.includes('/dist/') || url.includes('/node_modules/')) console.log(url.split(/dist|node_modules/).at(-1));
      });
      session.post('Debugger.enable');`);
  const [threads, gpu] = await Promise.all([loadedBy('weft-stm'), loadedBy('weft-stm/gpu')]);
  assert.match(threads, /^\/heap\//m);
  assert.doesNotMatch(threads, /gpu/);
  assert.deepEqual(
    gpu.split('\n').filter((path) => !path.startsWith('/gpu/')),
    ['/errors.js', '/profiler/table.js'],
  );
});
