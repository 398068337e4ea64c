import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CSV_HEADER, csvRowOf } from '../../dist/power/counters.js';
import { cyclesOf, gpuWith } from '../lab/machine/simt-support.js';

function rowOf(gpu, program) {
  const cycles = cyclesOf(gpu, program);
  const cells = csvRowOf({ name: 'a "b"', cycles, counters: gpu.counters() }).split(',');
  return Object.fromEntries(CSV_HEADER.split(',').map((name, index) => [name, cells[index]]));
}

test("a warp's instructions are counted under the 22 names, and what the machine lacks is empty", () => {
  const gpu = gpuWith(32);
  const [data, shared] = [gpu.allocate('data', 2048), gpu.allocateScratchpad(128)];
  const row = rowOf(gpu, function* (lane) {
    yield lane.load(data + lane.index);
    yield lane.store(data + 32 * lane.index, 1);
    yield lane.add(data, 1);
    yield lane.add(shared + lane.index, 1);
    yield lane.load(shared + 4 * lane.index);
    for (let pass = 0; pass < 3; pass++) yield lane.loadCached(data + 1024);
    yield lane.storePrivate(data + 1024, 1);
    yield lane.work(5 * gpu.options.aluCycles);
    yield lane.fence();
    yield lane.barrier();
    yield lane.barrier();
    for (const limit of [16, 32]) yield* lane.when(lane.index < limit, function* () {});
  });
  const counted = {
    ShMInst: 2,
    LMInst: 1,
    GMInst: 3,
    'CMInst.hit': 3,
    'CMInst.miss': 1,
    ALU: 5,
    Atomic: 2,
    Barrier: 2,
    'M.Barrier': 1,
    Branch: 2,
    UncoalesMem: 1,
    'D.Branch': 1,
    BankConf: 3,
    Occupancy: (1 / (15 * 48)).toFixed(6),
  };
  const empty = ['PMInst', 'TMInst.hit', 'TMInst.miss', 'Register', 'S.FP', 'D.FP', 'INT', 'SFU'];
  assert.deepEqual(row, {
    kernel: '"a ""b"""',
    ...Object.fromEntries(Object.entries(counted).map(([name, count]) => [name, String(count)])),
    ...Object.fromEntries(empty.map((name) => [name, ''])),
    cycles: String(gpu.cycles),
    watts: '',
  });
});

test('occupancy is a mean over time', () => {
  const gpu = gpuWith(64, { cores: 1, coreThreads: 128, blockThreads: 64 });
  const { Occupancy } = rowOf(gpu, function* (lane) {
    yield lane.pause(lane.warp === 0 ? 1000 : 500);
  });
  assert.equal(Number(Occupancy), 1.5 / 4);
});
