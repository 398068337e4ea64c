import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CONSOLIDATION_KERNELS } from '../../../dist/lab/kernels/consolidation/index.js';
import { agentId, carrierWarps, consolidated } from '../../../dist/lab/kernels/consolidation/stages.js';
import { STENCIL, throughShuffles } from '../../../dist/lab/kernels/consolidation/stencil.js';
import { runKernel } from '../../../dist/lab/kernels/kernel.js';
import { blocksPerCore } from '../../../dist/lab/machine/simt/blocks.js';
import { resolveSimtOptions } from '../../../dist/lab/machine/simt/options.js';
import { Simt } from '../../../dist/lab/machine/simt/simt.js';

const STAGES = ['baseline', 'aggregate', 'shuffle', 'delegation', 'throttle'];
/** Eight warp slots and four block slots in each core. */
const SMALL = { cores: 2, coreThreads: 256, coreBlocks: 4, activeAgents: 3 };
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

function countersOf(kernel, variant, settings) {
  const found = typeof kernel === 'string' ? CONSOLIDATION_KERNELS.find(({ id }) => id === kernel) : kernel;
  const { problems, counters } = runKernel(found, variant, { settings });
  assert.deepEqual(problems, [], `${found.id} ${variant}`);
  return counters;
}

/** Its jobs only note where they ran. */
function probe(program, log = []) {
  function* run({ lane, rank }, job) {
    if (rank === 0) log.push({ job, core: lane.core, warp: lane.warp });
    yield lane.work(100);
  }
  const setUp = () => ({ run, output: 0, expected: [] });
  return consolidated({ id: 'probe', summary: '', blockWarps: 4, aggregation: 'coarsen', setUp, ...program });
}

for (const { id } of CONSOLIDATION_KERNELS) {
  test(`every stage of ${id} gives the serial answer, under a shaken schedule`, () => {
    // More jobs than throttled agents, and a last block that is not full.
    const settings = { ...SMALL, warpJobs: 7, jitter: 2000, warpPolicy: 'random' };
    for (const stage of STAGES) countersOf(id, stage, settings);
    countersOf(id, 'throttle', { ...settings, remapRegisters: false });
  });
}

test('a wrong answer is reported: a block that skips its barriers races', () => {
  const setUp = (arrays, jobs) => {
    const { run, ...rest } = STENCIL.setUp(arrays, jobs);
    return { ...rest, run: (team, job) => run(Object.assign(team, { *synchronize() {} }), job) };
  };
  const settings = { ...SMALL, warpJobs: 8, jitter: 2000 };
  const { problems } = runKernel(consolidated({ ...STENCIL, setUp }), 'baseline', { settings });
  assert.match(problems[0], /^output\[\d+\] is .*, and the serial answer is/);
});

test('aggregation removes the barriers, and remapping the scratchpad', () => {
  const usesOf = (id, settings) =>
    STAGES.map((stage) => {
      const counters = countersOf(id, stage, { ...SMALL, warpJobs: 4, ...settings });
      return ('cycles.barrier' in counters ? 'B' : '-') + (counters.scratchpadAccesses > 0 ? 'S' : '-');
    }).join(' ');
  for (const id of ['warp-stencil', 'warp-dot', 'warp-transpose']) assert.equal(usesOf(id), 'BS -S -- -- --');
  assert.equal(usesOf('warp-dot', { remapRegisters: false }), 'BS -S -S -S -S');
  assert.equal(usesOf('warp-search'), 'B- -- -- -- --');
  assert.equal(usesOf('warp-polynomial'), '-- -- -- -- --');
});

test('remapping sends indices that are known only at run time through local memory', () => {
  const requestsOf = (id, stage) => countersOf(id, stage, { warpJobs: 1 }).memoryRequests;
  assert.equal(requestsOf('warp-dot', 'shuffle'), requestsOf('warp-dot', 'aggregate'));
  // Each of 32 diagonals is read from and written to 32 lines, and each row is stored and loaded once.
  assert.equal(
    requestsOf('warp-transpose', 'shuffle') - requestsOf('warp-transpose', 'aggregate'),
    32 * 64 + 64,
  );
});

test('Listings 1 and 2: blocks of 512 shrink to 16 times as many, and coarsened blocks stay as many', () => {
  const jobsOf = (aggregation, stage, warpJobs) =>
    countersOf(probe({ blockWarps: 16, aggregation }), stage, { warpJobs }).jobs;
  assert.deepEqual([jobsOf('shrink', 'baseline', 48), jobsOf('shrink', 'aggregate', 48)], [3, 48]);
  // The million nodes are 31,250 warps, or 1,953 blocks and two warps more.
  assert.equal(jobsOf('shrink', 'baseline', 48 + (31_250 % 16)), 4);
  assert.deepEqual([jobsOf('coarsen', 'baseline', 3), jobsOf('coarsen', 'aggregate', 3)], [3, 3]);
});

test("Listings 5 and 6: 64 entries are two registers, and lane 31's right neighbour is lane 0's second", () => {
  const machine = new Simt(32, 1, resolveSimtOptions({}));
  const found = [];
  machine.run(
    machine.threads.map(function* (lane) {
      [found[lane.index], found[lane.index + 32]] = yield* throughShuffles({ lane }, [
        lane.index,
        lane.index + 32,
      ]);
    }),
  );
  assert.deepEqual(found[31], [30, 32]);
  assert.deepEqual(
    found.slice(1, 63),
    upTo(62).map((left) => [left, left + 2]),
  );
});

test('Figure 4: of 6 warp slots and 4 block slots, the stages use 4, 4 and 6 warps', () => {
  const settings = { cores: 1, coreThreads: 192, coreBlocks: 4, warpJobs: 12 };
  assert.deepEqual(
    ['baseline', 'aggregate', 'delegation'].map((stage) => countersOf(probe(), stage, settings).warpsPerCore),
    [4, 4, 6],
  );
});

test('Table 2: the warps that fill each GPU, the occupancy of blocks of one warp, and the carriers', () => {
  const figuresOf = (gpu) => {
    const options = resolveSimtOptions({ gpu });
    const slots = options.coreThreads / 32;
    return [slots * options.cores, blocksPerCore(options, 32, 0) / slots, carrierWarps(options)];
  };
  assert.deepEqual(['k80', 'm40', 'p100', 'v100'].map(figuresOf), [
    [960, 0.25, 4],
    [1536, 0.5, 2],
    [3584, 0.5, 2],
    [5120, 0.5, 2],
  ]);
});

test("the K80's 960 agents take each job once, in strides, and Listing 7's product would give 425 ids", () => {
  const log = [];
  countersOf(probe({}, log), 'delegation', { cores: 15, warpJobs: 1000 });
  log.sort((a, b) => a.job - b.job);
  assert.deepEqual(
    log.map(({ job }) => job),
    upTo(1000),
  );
  assert.equal(new Set(log.map(({ warp }) => warp)).size, 960);
  assert.ok(log.every(({ job, core, warp }) => core === job % 15 && warp === log[job % 960].warp));

  const idsBy = (formula) =>
    new Set(upTo(64).flatMap((slot) => upTo(15).map((core) => formula(slot, core, 15))));
  assert.deepEqual([...idsBy(agentId)], upTo(960));
  assert.equal(idsBy((slot, core, cores) => slot * cores * core).size, 425);
});

test('throttling admits just so many agents, and registers or scratchpad may admit fewer', () => {
  const agentsOf = (stage, settings, resources = {}) => {
    const kernel = probe({ resources: () => resources });
    const { jobs, warpsPerCore } = countersOf(kernel, stage, {
      gpu: 'm40',
      cores: 1,
      warpJobs: 70,
      ...settings,
    });
    assert.equal(jobs, 70);
    return warpsPerCore;
  };
  assert.deepEqual(
    [1, 5, 100].map((activeAgents) => agentsOf('throttle', { activeAgents })),
    [1, 5, 64],
  );
  assert.equal(agentsOf('delegation', {}, { extraRegisters: 44 }), 32);
  assert.equal(agentsOf('delegation', {}, { scratchpadWords: 1024 }), 24);
});

test("a block's warps take the lowest free slots, and keep them until the last has ended", () => {
  const machine = new Simt(4 * 64, 1, resolveSimtOptions({ cores: 1, coreBlocks: 2 }));
  const cycles = [10, 1000, 100, 100, 100, 100, 100, 100];
  machine.run(
    machine.threads.map(function* (lane) {
      yield lane.work(cycles[lane.warp]);
    }),
  );
  const slots = upTo(8).map((warp) => machine.warpOf(machine.threads[32 * warp]).residence.slot);
  assert.deepEqual(slots, [0, 1, 2, 3, 2, 3, 2, 3]);
});

test('a machine that cannot run a kernel says why', () => {
  assert.throws(() => countersOf('warp-dot', 'shuffle', { warpSize: 64 }), /written for warps of 32/);
  assert.throws(() => countersOf('warp-dot', 'delegation', { coreRegisters: 100 }), /Raise coreRegisters/);
});
