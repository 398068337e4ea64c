import assert from 'node:assert/strict';
import { test } from 'node:test';
import { advise } from '../../dist/banks/advice.js';
import { range, windowHash } from '../../dist/banks/hash.js';
import { IndexFunction } from '../../dist/banks/index-function.js';
import { degreeOf, strided, TRANSPOSE } from '../banks/support.js';
import { device, GPUBufferUsage } from './support/device.js';

const MAP_READ = 1;

/** Passes each index through workgroup memory by the function. Gives what came back, and where it was kept. */
async function roundTrip(index) {
  const code = `${index.wgsl()}
    const WORDS = ${index.words}u;
    var<workgroup> tile: array<u32, WORDS>;
    @group(0) @binding(0) var<storage, read_write> results: array<u32>;
    @compute @workgroup_size(32) fn main(@builtin(local_invocation_index) lane: u32) {
      for (var i = lane; i < WORDS; i += 32u) { tile[bank_index(i)] = i + 1u; }
      workgroupBarrier();
      for (var i = lane; i < WORDS; i += 32u) {
        results[i] = tile[bank_index(i)];
        results[WORDS + i] = bank_index(i);
      }
    }`;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const size = 8 * index.words;
  const buffer = device.createBuffer({ size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC });
  const copy = device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(
    0,
    device.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: [{ binding: 0, resource: { buffer } }],
    }),
  );
  pass.dispatchWorkgroups(1);
  pass.end();
  encoder.copyBufferToBuffer(buffer, 0, copy, 0, size);
  device.queue.submit([encoder.finish()]);
  await copy.mapAsync(MAP_READ);
  const results = [...new Uint32Array(copy.getMappedRange())];
  return { values: results.slice(0, index.words), places: results.slice(index.words) };
}

test('in a shader, the function keeps every word and gives the degrees that were reported', async () => {
  for (const [accesses, words] of [
    [TRANSPOSE, 256],
    [[strided(1), strided(32)], 993],
  ]) {
    const { index, degrees } = advise(accesses, words, 5).best;
    const { values, places } = await roundTrip(index);
    assert.deepEqual(values, range(words, 1));
    assert.deepEqual(places, [...index.places]);
    assert.deepEqual(
      accesses.map((access) => degreeOf(access.map((word) => places[word]))),
      degrees,
    );
    assert.deepEqual(degrees, [1, 1]);
  }
});

test('so does one that moves bits up and leaves the end of the array alone', async () => {
  const index = new IndexFunction(windowHash(5, 1, 6, 3), 400);
  assert.match(index.wgsl(), /select.*<</);
  assert.deepEqual(await roundTrip(index), { values: range(400, 1), places: [...index.places] });
});
