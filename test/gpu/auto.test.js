// What the default engine promises beyond serializability. These are counts, so they hold on any adapter.

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { GpuHeap } from 'weft-stm/gpu';
import { scaled, unlessLarge } from '../effort.js';
import { Random } from '../random.js';
import { device } from './support/device.js';
import { bufferOf, column, INCREMENT } from './support/heaps.js';

const ACCOUNTS = 1_000_000;
const COUNT = 20_000;
const balance = new Int32Array(ACCOUNTS).fill(100);

async function openBank(options, age) {
  const gpu = await GpuHeap.create(device, { ...options, arrays: { balance } });
  if (age) GpuHeap.storeOf(gpu).age(age);
  const transfer = await gpu.define({
    args: { src: 'u32', dst: 'u32' },
    returns: 'i32',
    body: /* wgsl */ `
      let have = balance_get(args.src);
      if (have >= 30) {
        balance_set(args.src, have - 30);
        balance_set(args.dst, balance_get(args.dst) + 30);
      }
      return have;`,
  });
  return { gpu, transfer };
}

/** `pick` gives an account for the transaction of that index. */
function transfers(pick, count = COUNT) {
  const random = new Random(count);
  const accounts = () => column(count, (index) => pick(random, index));
  return { src: accounts(), dst: accounts() };
}

const among = (accounts) => (random) => random.below(accounts);
const bank = await openBank({});

test('the same input gives the same order, whatever the workgroup size and the past of the heap', async () => {
  const inputs = [among(3), among(500), among(ACCOUNTS)].map((pick) => transfers(pick, 3000));
  async function outcomeOn({ gpu, transfer }) {
    await gpu.write('balance', balance);
    const { results, order, stats } = await gpu.run(inputs.map((columns) => transfer.batch(columns)));
    return { results, order, stats };
  }
  const expected = await outcomeOn(bank);
  assert.notDeepEqual(expected.order, expected.order.toSorted(), 'conflicts have shaped the order');
  await bank.transfer.run(transfers(among(40), 777));
  for (const other of [
    bank,
    ...(await Promise.all([openBank({ workgroupSize: 32 }, 9), openBank({ workgroupSize: 256 })])),
  ]) {
    assert.deepEqual(await outcomeOn(other), expected);
  }
});

describe('there are at most two attempts a commit, and few read-backs,', () => {
  const contentions = {
    'on 2 accounts': among(2),
    'on 100 accounts': among(100),
    'on 6,000 accounts': among(6000),
    'with a hot spot among cold accounts': (random) => random.below(random.chance(0.1) ? 2 : ACCOUNTS),
    'when a calm batch turns hot': (random, index) => random.below(index < COUNT / 4 ? ACCOUNTS : 2),
    'when a hot batch turns calm': (random, index) => random.below(index < COUNT / 4 ? 2 : ACCOUNTS),
    'when each conflicts with its neighbours': (random, index) => index + random.below(3),
  };
  for (const [title, pick] of Object.entries(contentions)) {
    test(title, async () => {
      await bank.gpu.write('balance', balance);
      const { stats } = await bank.transfer.run(transfers(pick));
      assert.ok(stats.attempts <= 2 * COUNT && stats.readbacks <= 5, JSON.stringify(stats));
    });
  }
});

test('with little contention, at least 95% commit in parallel rounds', async () => {
  const { stats } = await bank.transfer.run(transfers(among(ACCOUNTS)));
  assert.ok(stats.serialized <= COUNT / 20, JSON.stringify(stats));
});

describe('with a few hundred hot keys, at least 90% commit in parallel at no more than two attempts each,', () => {
  const scattered = (keys) => (random) => (Math.imul(random.below(keys), 0x2c1b3c6d) >>> 0) % ACCOUNTS;
  const cases = {
    'on 256 accounts': [among(256), COUNT],
    'on 1,000 accounts': [among(1000), COUNT],
    'on 256 accounts that lie all over the heap': [scattered(256), COUNT],
    'in a batch of 1,000': [among(256), 1000],
  };
  for (const [title, [pick, count]] of Object.entries(cases)) {
    test(title, async () => {
      await bank.gpu.write(
        'balance',
        balance.map(() => 100_000),
      );
      const { stats } = await bank.transfer.run(transfers(pick, count));
      assert.ok(
        stats.serialized <= count / 10 && stats.attempts <= 2 * count && stats.readbacks <= 5,
        JSON.stringify(stats),
      );
    });
  }

  test('even if they all add to one total', async () => {
    const gpu = await GpuHeap.create(device, {
      arrays: { cells: new Uint32Array(256), total: new Uint32Array(1) },
    });
    const body = 'cells_set(args.src, cells_get(args.src) + 1u); total_add(0u, 1u);';
    const { stats } = await (
      await gpu.define({ args: { src: 'u32', dst: 'u32' }, body })
    ).run(transfers(among(256)));
    assert.ok(stats.serialized <= COUNT / 10 && stats.attempts <= 2 * COUNT, JSON.stringify(stats));
    assert.deepEqual(await gpu.read('total'), Uint32Array.of(COUNT));
  });
});

test('integer adds to one word never conflict, and wrap', async () => {
  const gpu = await GpuHeap.create(device, {
    arrays: { signed: Int32Array.of(5), unsigned: Uint32Array.of(-7) },
  });
  const tally = await gpu.define({ body: 'signed_add(0, -3); unsigned_add(0, 1); signed_add(0, 1);' });
  const { stats } = await tally.run({}, { count: COUNT });
  assert.deepEqual([stats.attempts, stats.serialized], [COUNT, 0]);
  assert.deepEqual(
    [...(await gpu.read('signed')), ...(await gpu.read('unsigned'))],
    [5 - 2 * COUNT, COUNT - 7],
  );
});

test('no increment is lost when the workgroups of a large round all reserve the same words', async () => {
  // Two calm rounds widen the window to hold all the hot ones.
  const [calm, hot, hotCells] = [1024 + 4096, 16_384, 3];
  const cells = new Int32Array(hotCells + calm);
  const gpu = await GpuHeap.create(device, { arrays: { cells }, workgroupSize: 32 });
  const increment = await gpu.define(INCREMENT);
  const cell = column(calm + hot, (index) => (index < calm ? hotCells + index : index % hotCells));
  for (let runs = 1; runs <= scaled(15); runs++) {
    await increment.run({ cell });
    const [first, second, third] = await gpu.read('cells');
    assert.equal(first + second + third, runs * hot);
  }
  gpu.destroy();
});

const sharing = { skip: unlessLarge('compiles long logs for a heap of 32 MiB') };

test(
  'words that share a reservation cost their transaction nothing, and still conflict',
  sharing,
  async () => {
    // Twice the reservations, so several pairs of a transaction's 8,000 words share one.
    const [length, words] = [2 ** 23, 8000];
    const random = new Random(1);
    const picks = Uint32Array.from(new Set(column(words, () => random.below(length))));
    const gpu = await GpuHeap.create(device, { arrays: { cells: new Uint32Array(length) } });
    const raise = await gpu.define({
      inputs: { picks },
      maxReads: words,
      maxWrites: words,
      returns: 'u32',
      body: /* wgsl */ `
      var total = 0u;
      for (var nth = 0u; nth < picks_length(); nth++) {
        let old = cells_get(picks_get(nth));
        cells_set(picks_get(nth), old + 1u);
        total += old;
      }
      return total;`,
    });
    assert.equal((await raise.run({}, { count: 1 })).stats.attempts, 1);
    const { results } = await raise.run({}, { count: 2 });
    assert.deepEqual([...results], [picks.length, 2 * picks.length]);
    gpu.destroy();
  },
);

const skip = unlessLarge('runs four million transactions');

test('a batch of more invocations than one dispatch can have replays in its order', { skip }, async () => {
  const count = device.limits.maxComputeWorkgroupsPerDimension * 64 + 1001;
  const { src, dst } = transfers(among(ACCOUNTS), count);
  const memory = await bank.gpu.read('balance');
  const { results, order, stats } = await bank.transfer.run({ src, dst: bufferOf(dst) });
  assert.ok(order.length === count && order.toSorted().every((index, place) => index === place));
  for (const index of order) {
    if (results[index] !== memory[src[index]]) assert.fail(`transaction ${index} differs from the replay`);
    if (results[index] < 30) continue;
    memory[src[index]] -= 30;
    memory[dst[index]] += 30;
  }
  assert.deepEqual(await bank.gpu.read('balance'), memory);
  assert.ok(stats.attempts <= 2 * count && stats.readbacks <= 5, JSON.stringify(stats));
});

test('long bodies get smaller rounds and shorter serial dispatches, so that no dispatch runs for long', async () => {
  const gpu = await GpuHeap.create(device, { arrays: { cells: new Uint32Array(1) } });
  const spin = 'var x = 1u; for (var i = 0u; i < args.turns; i++) { x = x * 3u + i; }';
  const options = { args: { turns: 'u32' }, returns: 'u32' };
  const look = await gpu.define({ ...options, readOnly: true, body: `${spin} return x;` });
  const bump = await gpu.define({ ...options, body: `${spin} cells_set(0u, cells_get(0u) + 1u); return x;` });

  // One long attempt in the first round of 1,024 bounds the second at 256, where it would have taken the rest.
  const turns = new Uint32Array(1024 + 4096);
  assert.equal((await look.run({ turns })).stats.rounds, 2);
  turns[0] = 2 ** 18;
  assert.ok((await look.run({ turns })).stats.rounds > 2);

  // One commits in the round, and each serial dispatch then stops after one more.
  const encoder = device.createCommandEncoder();
  bump.encode(encoder, { turns: new Uint32Array(8).fill(2 ** 18) }, { rounds: 2 });
  device.queue.submit([encoder.finish()]);
  assert.equal((await bump.progress()).finished, 3);
  assert.equal((await bump.flush()).finished, 8);
});
