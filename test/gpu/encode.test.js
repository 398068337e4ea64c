// The render loop: transactions recorded into the application's own encoder.

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { GpuHeap } from 'weft-stm/gpu';
import { Random } from '../random.js';
import { ENGINE_DEFAULTS } from './support/configurations.js';
import { device, GPUBufferUsage } from './support/device.js';
import { assertRejects, bufferOf, column, submitFrame } from './support/heaps.js';
import { LOCAL_LENGTH } from './support/programs.js';

const TICKETS = 80_000;

/** Each transaction punches a ticket of its own, and counts itself on a counter that it may share. */
class Loop {
  #issued = 0;
  #expected;

  constructor(length) {
    this.#expected = new Uint32Array(length);
  }

  static async create(configuration) {
    // Where the heap must be small, tickets come round again.
    const length = configuration.engine === 'local' ? LOCAL_LENGTH : TICKETS;
    const arrays = { punches: new Uint32Array(length), counters: new Uint32Array(length) };
    const gpu = await GpuHeap.create(device, { ...configuration, arrays });
    // So that the ring's ids wrap in the first frame, and the other counters soon after.
    GpuHeap.storeOf(gpu).age(20);
    const punch = await gpu.define({
      args: { ticket: 'u32', counter: 'u32' },
      body: /* wgsl */ `
        counters_set(args.counter, counters_get(args.counter) + 1u);
        punches_set(args.ticket, punches_get(args.ticket) + 1u);`,
    });
    return Object.assign(new Loop(length), { gpu, punch });
  }

  columns(count, { counters = TICKETS, willRun = true } = {}) {
    const ticket = column(count, () => this.#issued++ % this.#expected.length);
    if (willRun) for (const number of ticket) this.#expected[number]++;
    return { ticket, counter: ticket.map((number) => number % counters) };
  }

  frame(count, { rounds, counters } = {}) {
    submitFrame((encoder) => this.punch.encode(encoder, this.columns(count, { counters }), { rounds }));
  }

  async assertExactlyOnce({ finished, failed, pending }) {
    const [punches, counters] = await Promise.all([this.gpu.read('punches'), this.gpu.read('counters')]);
    const total = (values) => values.reduce((sum, value) => sum + value, 0);
    assert.equal(
      punches.findIndex((count, ticket) => count !== this.#expected[ticket]),
      -1,
    );
    assert.deepEqual([total(counters), finished - failed, pending], [total(punches), total(punches), 0]);
  }
}

for (const configuration of ENGINE_DEFAULTS) {
  test(`${configuration.engine}: each encoded transaction runs once, while the ring fills and grows`, async () => {
    const loop = await Loop.create({ ...configuration, workgroupSize: 64 });
    const random = new Random(1);
    for (let frame = 0; frame < 12; frame++)
      loop.frame(600 + random.below(400), { rounds: frame % 2, counters: 300 });
    loop.frame(5000, { rounds: 2, counters: 2000 });
    loop.frame(1);
    await loop.assertExactlyOnce(await loop.punch.flush());
    loop.gpu.destroy();
  });
}

describe('encode', async () => {
  const loop = await Loop.create({});
  const { gpu, punch } = loop;
  const pending = async () => (await punch.progress()).pending;

  test('has all its totals at zero before the first frame', async () => {
    const zeros = { finished: 0, failed: 0, pending: 0, attempts: 0, rounds: 0, serialized: 0 };
    assert.deepEqual([await punch.progress(), await punch.flush()], [zeros, zeros]);
  });

  test('finishes a calm frame in its default rounds, with arguments on the GPU or the host', async () => {
    const { ticket, counter } = loop.columns(100);
    submitFrame((encoder) => punch.encode(encoder, { ticket: bufferOf(ticket), counter }));
    const stats = await punch.progress();
    assert.deepEqual(stats, {
      finished: 100,
      failed: 0,
      pending: 0,
      attempts: 100,
      rounds: 1,
      serialized: 0,
    });
    await loop.assertExactlyOnce(stats);
  });

  test('keeps the remainder, and goes on with it when given no columns', async () => {
    loop.frame(500, { rounds: 0 });
    assert.equal(await pending(), 500);
    submitFrame((encoder) => punch.encode(encoder));
    await loop.assertExactlyOnce(await punch.progress());
  });

  test('copies columns at the call, and reads buffers where it stands among the commands', async () => {
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC;
    const ticket = bufferOf(new Uint32Array(10), usage);
    submitFrame((encoder) => {
      for (const count of [10, 4, 10]) {
        const columns = loop.columns(count);
        encoder.copyBufferToBuffer(bufferOf(columns.ticket, usage), 0, ticket, 0, count * 4);
        punch.encode(encoder, { ticket, counter: columns.counter }, { count, rounds: 0 });
        columns.counter.fill(TICKETS);
      }
    });
    await loop.assertExactlyOnce(await punch.flush());
  });

  test('makes room in a full ring by running its oldest transactions', async () => {
    const before = await punch.progress();
    for (let frame = 0; frame < 10; frame++) loop.frame(1000, { rounds: 0 });
    const full = await punch.progress();
    assert.ok(full.pending < 5000, `${full.pending} are pending`);
    assert.equal(full.serialized - before.serialized, 10_000 - full.pending);
    await loop.assertExactlyOnce(await punch.flush());
  });

  test('does nothing if the encoder is never submitted', async () => {
    loop.frame(50, { rounds: 0 });
    punch.encode(device.createCommandEncoder(), loop.columns(70, { willRun: false }));
    assert.equal(await pending(), 50);
    loop.frame(30);
    await loop.assertExactlyOnce(await punch.progress());
  });

  test('loses no remainder if the encoder that outgrew the ring is never submitted', async () => {
    loop.frame(50, { rounds: 0 });
    punch.encode(device.createCommandEncoder(), loop.columns(3000, { willRun: false }));
    assert.equal(await pending(), 50);
    loop.frame(30);
    await loop.assertExactlyOnce(await punch.progress());

    loop.frame(50, { rounds: 0 });
    punch.encode(device.createCommandEncoder(), loop.columns(9000, { willRun: false }));
    await loop.assertExactlyOnce(await punch.flush());
  });

  test('may have its encoders submitted in another order', async () => {
    const frames = [40, 33_000, 60].map((count) => {
      const encoder = device.createCommandEncoder();
      punch.encode(encoder, loop.columns(count), { rounds: 0 });
      return encoder.finish();
    });
    device.queue.submit(frames.reverse());
    await loop.assertExactlyOnce(await punch.flush());
  });

  test('may go on while a flush is under way', async () => {
    loop.frame(3000, { rounds: 0, counters: 40 });
    let flushed = false;
    const flushing = punch.flush().finally(() => (flushed = true));
    for (let frame = 0; frame < 20 && !flushed; frame++) {
      loop.frame(200, { rounds: 1, counters: 40 });
      await device.queue.onSubmittedWorkDone();
    }
    await flushing;
    await loop.assertExactlyOnce(await punch.flush());
  });

  test('counts failures, which the next flush reports once', async () => {
    loop.frame(5);
    submitFrame((encoder) =>
      punch.encode(encoder, { ticket: Uint32Array.of(TICKETS), counter: Uint32Array.of(0) }),
    );
    assert.equal((await punch.progress()).failed, 1);
    await assertRejects('TRANSACTIONS_FAILED', punch.flush(), /^1 encoded.*index was out of range/);
    await loop.assertExactlyOnce(await punch.flush());
    gpu.destroy();
  });
});
