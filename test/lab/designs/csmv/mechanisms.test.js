import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulate, workloadNamed } from 'weft-stm/lab';
import { Clock } from '../../../../dist/lab/designs/csmv/clock.js';
import { CommitRecord } from '../../../../dist/lab/designs/csmv/record.js';
import { Scratchpad } from '../../../../dist/lab/designs/parts/scratchpad.js';
import { resolveSimtOptions } from '../../../../dist/lab/machine/simt/options.js';
import { Simt } from '../../../../dist/lab/machine/simt/simt.js';
import { csmv, disjointUpdates, jvstmGpu, runOnce } from './support.js';

test('pre-validation favours the lower lane, and a lane that has lost aborts nobody (section 4.2.2)', () => {
  const { retried, abortsByCause, problems } = runOnce(csmv, ['w0', 'r0 w1', 'r1 w2']);
  assert.deepEqual([retried, abortsByCause, problems], [[1], { 'pre-validation': 1 }, []]);
});

test('a lane may write what a lower lane has only read', () => {
  const { retried, problems } = runOnce(csmv, ['r0 w1', 'w0']);
  assert.deepEqual([retried, problems], [[], []]);
});

test('as printed, two conflicts with one lane cancel out, and an update is lost', () => {
  const transfers = ['r0 r1 w0 w1', 'r0 r1 w0 w1'];
  const [printed, repaired] = [true, false].map((printed) => runOnce(csmv, transfers, { printed }));
  assert.deepEqual([printed.retried, printed.valid], [[], false]);
  assert.deepEqual([repaired.retried, repaired.valid], [[1], true]);
  assert.deepEqual(runOnce(csmv, ['r0 w0', 'r0 w0'], { printed: true }).retried, [1]);
});

test('as printed, two blind writers of an item both pass, and the earlier can write it back last', () => {
  const inOneWarp = [['w1 w0', 'w0'], {}];
  const inTwoWarps = [
    ['w1 w2 w3 w4 w5 w6 w0', 'w0 w7 w8 w9 w10 w11 w12 r13'],
    { blockThreads: 1, writeSetRoom: 8 },
  ];
  for (const [transactions, settings] of [inOneWarp, inTwoWarps]) {
    const [printed, repaired] = [true, false].map((printed) =>
      runOnce(csmv, transactions, { ...settings, printed }),
    );
    assert.match(printed.problems.at(-1), /At the end item 0 holds 1, but the commits left 2/);
    assert.deepEqual([repaired.retried, repaired.valid], [[1], true]);
  }
});

test('onlyCS has neither listing, so as printed it still keeps two blind writers in order', () => {
  const { retried, problems } = runOnce(csmv, ['w1 w0', 'w0'], { ablation: 'onlyCS', printed: true });
  assert.deepEqual([retried, problems], [[1], []]);
});

test('a warp takes one message and one reservation, where onlyCS and JVSTM-GPU reserve for each lane', () => {
  const figures = (design, settings) => {
    const { batches, insertions, updates } = runOnce(design, disjointUpdates(8), settings).counters;
    return [batches, insertions, updates];
  };
  assert.deepEqual(figures(csmv), [2, 2, 8]);
  assert.deepEqual(figures(csmv, { ablation: 'noCV' }), [2, 2, 8]);
  assert.deepEqual(figures(csmv, { ablation: 'onlyCS' }), [2, 8, 8]);
  assert.deepEqual(figures(jvstmGpu), [undefined, 8, 8]);
});

test('a batch that loses the race for the record validates against the winner (figure 4.3)', () => {
  const [apart, clashing] = ['r1 w1', 'r0 w0'].map((second) =>
    runOnce(csmv, ['r0 w0', second], { blockThreads: 1 }),
  );
  assert.deepEqual([apart.counters.lostRaces, apart.abortsByCause], [1, {}]);
  assert.deepEqual([clashing.counters.lostRaces, Object.keys(clashing.abortsByCause)], [1, ['validation']]);
});

test('the clock moves in the order of the stamps, whoever is ready first, within a warp and across warps', () => {
  for (const warpSize of [1, 4]) {
    const machine = new Simt(3, 1, resolveSimtOptions({ warpSize }));
    const clock = new Clock(machine);
    const seen = [];
    const stall = machine.run(
      machine.threads.map(function* (lane) {
        yield lane.work(5000 * lane.id);
        yield* clock.advance(lane, 2 - lane.id, 3 - lane.id);
        seen.push(yield clock.read(lane));
      }),
    );
    assert.deepEqual([stall, seen], [null, seen.toSorted()]);
    assert.equal(seen.at(-1), 3);
  }
});

/** The cores and the warps that spend time in each phase. */
function spendersOf(settings) {
  const spans = [];
  const watched = {
    ...csmv,
    create(context) {
      context.machine.tally.onSpan = (span) => spans.push(span);
      return csmv.create(context);
    },
  };
  runOnce(watched, disjointUpdates(12), { cores: 2, ...settings });
  return (phase, field) => [
    ...new Set(spans.filter((span) => span.phase === phase).map((span) => span[field])),
  ];
}

test('the server validates and inserts on a core of its own, and only in onlyCS does it write back', () => {
  const PHASES = ['pre-validation', 'validation', 'insertion', 'write-back', 'clock'];
  const coresOf = (spenders) => PHASES.map((phase) => spenders(phase, 'core'));
  assert.deepEqual(coresOf(spendersOf({})), [[0], [1], [1], [0], [0]]);
  assert.deepEqual(coresOf(spendersOf({ ablation: 'onlyCS' })), [[], [1], [1], [1], [1]]);
});

test('the receiver shares batches among the workers that there are', () => {
  for (const workerWarps of [1, 2, 3])
    assert.equal(spendersOf({ workerWarps })('validation', 'warp').length, workerWarps);
});

test('clients wait for room in a full queue, and every batch is served once', () => {
  for (const queueBatches of [1, 3]) {
    const { counters, aborts, problems } = runOnce(csmv, disjointUpdates(32), {
      queueBatches,
      workerWarps: 1,
    });
    assert.deepEqual([counters.batches, aborts, problems], [8, 0, []]);
  }
});

test('collaborative validation loads one word for the warp, and noCV a line for each lane unless sets lie close', () => {
  const requests = (ablation, readSetRoom) =>
    runOnce(csmv, disjointUpdates(16), { warpSize: 8, workerWarps: 1, ablation, readSetRoom }).counters
      .memoryRequests;
  const addedByRoom = (ablation) => requests(ablation, 32) - requests(ablation, 4);
  // The second warp's 8 lanes each load their one read for each of the first's 8 entries: 8 lines a time, and not 1.
  assert.equal(addedByRoom('noCV') - addedByRoom('none'), 8 * (8 - 1));
});

test('each placement moves more of the record out of the scratchpad', () => {
  const [sh, ts, gb] = ['sh', 'ts', 'gb'].map(
    (recordPlacement) => runOnce(csmv, disjointUpdates(8), { recordPlacement, workerWarps: 1 }).counters,
  );
  assert.ok(sh.scratchpadAccesses > ts.scratchpadAccesses && ts.scratchpadAccesses > gb.scratchpadAccesses);
  assert.ok(sh.memoryRequests < ts.memoryRequests && ts.memoryRequests < gb.memoryRequests);
});

test("the record has the thesis's sizes on its GPU, and fewer entries where they do not fit", () => {
  const entries = (gpu, placement, writeSetRoom = 2) => {
    const machine = new Simt(1, 1, resolveSimtOptions({ gpu }));
    return new CommitRecord(
      machine,
      { recordEntries: 0, writeSetRoom },
      { placement, scratchpad: new Scratchpad() },
    ).entries;
  };
  assert.deepEqual(
    ['sh', 'ts', 'gb'].map((placement) => entries('gtx1080ti', placement)),
    [2000, 8000, 65_536],
  );
  assert.deepEqual([entries('gtx1080ti', 'sh', 128), entries('gtx480', 'sh')], [95, 1364]);
});

test("a read-only transaction makes a box's four loads for each read, and has no commit", () => {
  const [short, long] = [5, 6].map((accounts) => {
    const settings = { threads: 1, transactions: 1, accounts, audits: 100, warpSize: 2 };
    return simulate(csmv, workloadNamed('bank'), { settings }).counters;
  });
  assert.equal(long.memoryRequests - short.memoryRequests, 4);
  assert.deepEqual([long['phase.commit'], long.batches], [undefined, undefined]);
});

test("JVSTM-GPU's lanes stand by for the rest of their warp, unless each is alone", () => {
  assert.ok(runOnce(jvstmGpu, disjointUpdates(4)).counters.standByCycles > 0);
  assert.equal(runOnce(jvstmGpu, disjointUpdates(4), { warpSize: 1 }).counters.standByCycles, 0);
});

test('what is past a limit is refused with its cause', () => {
  const refuses = (design, settings, code, message) =>
    assert.throws(() => runOnce(design, ['w0'], settings), { code, message });
  for (const design of [csmv, jvstmGpu]) refuses(design, { warpSize: 64 }, 'BAD_ARGUMENT', /warpSize to 32/);
  refuses(csmv, { cores: 1 }, 'BAD_ARGUMENT', /no core free/);
  refuses(csmv, { scratchpadKiB: 1, writeSetRoom: 512 }, 'TOO_LARGE', /No entry of the record fits/);
  refuses(csmv, { recordEntries: 5000 }, 'TOO_LARGE', /Raise scratchpadKiB.*server.*recordEntries/);
  refuses(csmv, { coreThreads: 64, warpSize: 32 }, 'TOO_LARGE', /Raise coreThreads.*server.*workerWarps/);
  refuses(jvstmGpu, { recordEntries: 2 ** 30 }, 'TOO_LARGE', /recordEntries/);
});
