import assert from 'node:assert/strict';
import { test } from 'node:test';
import { resolveSimtOptions } from '../../../dist/lab/machine/simt/options.js';
import { WARP_POLICIES } from '../../../dist/lab/machine/simt/warp-policies.js';
import { cyclesOf, gpuWith } from './simt-support.js';

const ONE_SCHEDULER = { gpu: 'gtx580', cores: 1, warpSchedulers: 1, warpSize: 1 };
const { aluCycles, issueCycles } = resolveSimtOptions(ONE_SCHEDULER);
const MISS = 730;

const arithmetic = (lane, writes, ...reads) => lane.overlapped(lane.work(aluCycles), { reads, writes });
const load = (lane, address, writes, endsRegion) =>
  lane.overlapped(lane.loadCached(address), { reads: [], writes, endsRegion });

function timeAlone(program, settings = {}) {
  const gpu = gpuWith(1, { ...ONE_SCHEDULER, ...settings });
  const data = gpu.allocate('data', 1024);
  return { cycles: cyclesOf(gpu, (lane) => program(lane, data)), ...gpu.counters() };
}

/** A line's reply is four flits, and each end of the crossbar passes one a cycle. */
const LOAD = MISS + 3;

test("on the dissertation's machine a miss takes the latencies of L1, L2 and DRAM added", () => {
  const { cycles } = timeAlone(function* (lane, data) {
    yield lane.load(data);
  });
  assert.equal(cycles, MISS);
});

test('independent instructions overlap, and dependent ones do not', () => {
  for (const [second, cycles] of [
    [[1], issueCycles + aluCycles],
    [[1, 0], 2 * aluCycles],
    [[0], 2 * aluCycles],
  ]) {
    const run = timeAlone(function* (lane) {
      yield arithmetic(lane, 0);
      yield arithmetic(lane, ...second);
    });
    assert.equal(run.cycles, cycles);
  }
});

test('arithmetic runs under a load, but never passes an instruction that waits', () => {
  const withUseAt = (place) =>
    timeAlone(function* (lane, data) {
      yield load(lane, data, 0);
      if (place === 'first') yield arithmetic(lane, 9, 0);
      for (let at = 1; at <= 5; at++) yield arithmetic(lane, at);
      if (place === 'last') yield arithmetic(lane, 9, 0);
    });
  assert.equal(withUseAt('last').cycles, LOAD + aluCycles);
  assert.equal(withUseAt('first').cycles, LOAD + 5 * issueCycles + aluCycles);
  const { cycles, ...counters } = withUseAt('last');
  assert.equal(counters['cycles.memory'] + counters['cycles.compute'] + counters['cycles.issue'], cycles);
});

test('an instruction that names no registers waits for all, and so does the end of a warp', () => {
  for (const work of [0, 100]) {
    const { cycles } = timeAlone(function* (lane, data) {
      yield load(lane, data, 0);
      yield arithmetic(lane, 1);
      if (work > 0) yield lane.work(work);
    });
    assert.equal(cycles, LOAD + work);
  }
});

test('each cycle of a scheduler that has a warp is either an issue or a stall', () => {
  const program = function* (lane, data) {
    yield load(lane, data, 0);
    yield arithmetic(lane, 1, 0);
  };
  for (const warpSchedulers of [1, 2]) {
    const { cycles, schedulerStalls } = timeAlone(program, { warpSchedulers });
    assert.equal(schedulerStalls, cycles - 2 * issueCycles);
  }
});

test('a slow search limits the rate of issue, and finds a warp only at its end', () => {
  const independent = function* (lane) {
    for (let at = 0; at <= 10; at++) yield arithmetic(lane, at);
  };
  const cycles = [1, 2, 3].map((schedulerCycles) => timeAlone(independent, { schedulerCycles }).cycles);
  assert.deepEqual(cycles, [20 + aluCycles, 20 + aluCycles, 30 + aluCycles]);
  const dependent = function* (lane) {
    yield arithmetic(lane, 0);
    yield arithmetic(lane, 1, 0);
  };
  assert.equal(timeAlone(dependent, { schedulerCycles: 5 }).cycles, 25 + aluCycles);
});

/** Which of `warps` warps issued each instruction of `program`. */
function orderOf(warpPolicy, warps, program, settings = {}) {
  const gpu = gpuWith(warps, { ...ONE_SCHEDULER, warpPolicy, ...settings });
  const data = gpu.allocate('data', 1024);
  let order = '';
  cyclesOf(gpu, function* (lane) {
    for (const operation of program(lane, data + 64 * lane.id)) {
      yield operation;
      order += lane.id;
    }
  });
  return order;
}

test('the policies without priority issue in their orders', () => {
  // Each pair waits for the one before, which takes as long as another warp's pair.
  function* pairs(lane) {
    for (let pair = 0; pair < 2; pair++) {
      yield lane.overlapped(lane.work(1), { reads: [1], writes: 0 });
      yield lane.overlapped(lane.work(4), { reads: [], writes: 1 });
    }
  }
  assert.equal(orderOf('round-robin', 3, pairs), '012012012012');
  assert.equal(orderOf('greedy-round-robin', 3, pairs), '001122001122');
  assert.equal(orderOf('oldest-first', 3, pairs), '001001211222');
  assert.equal(orderOf('greedy-oldest', 3, pairs), '001100112222');
});

test('simple priority shifts at a wait for a load, and region priority only at a hint', () => {
  // The loads return while the second warp is still at its arithmetic.
  const quick = { l2Cycles: 10, dramCycles: 1 };
  const firstWarpsUse = (policy, hints) =>
    orderOf(
      policy,
      2,
      function* (lane, data) {
        if (lane.id === 1) for (let at = 0; at < 20; at++) yield arithmetic(lane, at);
        if (lane.id === 1) return;
        yield load(lane, data, 0, hints);
        yield arithmetic(lane, 1, 0);
      },
      quick,
    ).lastIndexOf('0');
  const [atOnce, afterTheOther] = [firstWarpsUse('oldest-first', true), 21];
  assert.ok(atOnce < afterTheOther);
  assert.equal(firstWarpsUse('simple-priority', false), afterTheOther);
  assert.equal(firstWarpsUse('region-priority', false), atOnce);
  assert.equal(firstWarpsUse('region-priority', true), afterTheOther);
});

test('simple priority also shifts at a load that holds its warp up', () => {
  const program = function* (lane, data) {
    if (lane.id === 0) yield lane.load(data);
    for (let at = 0; at < (lane.id === 0 ? 1 : 20); at++) yield lane.work(1);
  };
  assert.equal(
    orderOf('simple-priority', 2, program, { l2Cycles: 10, dramCycles: 1 }),
    `0${'1'.repeat(20)}0`,
  );
});

test('only the holder passes the priority on, past those whose loads are out, and round to the oldest', () => {
  const warps = [0, 2, 4, 6].map((age) => ({ age }));
  const policy = WARP_POLICIES['region-priority']();
  const holder = () => policy.choose(warps).age;
  for (const warp of warps) policy.admitted(warp);
  policy.hinted(warps[1], 0, 100);
  assert.equal(holder(), 0);
  policy.hinted(warps[0], 10, 110);
  assert.equal(holder(), 4);
  assert.equal(policy.choose([warps[0], warps[3]]).age, 6);
  policy.retired(warps[2], 20);
  assert.equal(holder(), 6);
  policy.hinted(warps[3], 30, 130);
  assert.equal(holder(), 0);
});

test("blocks run in as many groups as the dissertation's Table 4-3 says", () => {
  const GROUP_CYCLES = 1_000_000;
  for (const [blocks, coreBlocks, groups] of [
    [8192, 6, 86],
    [480, 5, 6],
    [1212, 2, 38],
    [9216, 8, 72],
    [256, 3, 6],
    [768, 8, 6],
    [240, 8, 2],
    [15876, 6, 166],
    [1500, 4, 24],
    [256, 5, 4],
    [96, 6, 1],
    [96, 3, 2],
    // BlackScholes with more room, in section 4.6.2.
    [480, 6, 5],
    [480, 7, 5],
  ]) {
    const gpu = gpuWith(blocks, { gpu: 'gtx580', warpSize: 1, blockThreads: 1, coreBlocks });
    const inLastGroup = new Array(16).fill(0);
    const onCore = [...inLastGroup];
    const cycles = cyclesOf(gpu, function* (lane) {
      onCore[lane.core]++;
      if (gpu.cycles >= (groups - 1) * GROUP_CYCLES) inLastGroup[lane.core]++;
      yield lane.pause(GROUP_CYCLES);
    });
    assert.equal(Math.floor(cycles / GROUP_CYCLES), groups);
    if (coreBlocks === 7) assert.deepEqual(new Set(inLastGroup), new Set([2]));
    // ConvolutionSep's blocks have four warps.
    if (blocks === 9216) assert.deepEqual(new Set(onCore), new Set([2304 / 4]));
  }
});
