import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWorkload, designNamed, simulate, workloadNamed } from 'weft-stm/lab';
import { planRun } from '../../../../dist/lab/run/plan.js';
import { keepsGuaranteeOnSimt } from '../../support.js';

const gpuSi = designNamed('gpu-si');
const STEP_CYCLES = 5000;

/** Each thread runs one transaction, such as `'r0 . w1'`. A dot is a long computation, and `x` cancels. */
function run(programOf, settings, startOf = () => 0) {
  const workload = defineWorkload({
    id: 'steps',
    summary: 'Fixed transactions',
    create: ({ options }) => ({
      initial: new Float64Array(options.items),
      *program(client) {
        yield client.work(startOf(client.id));
        yield* client.atomic(function* (tx) {
          for (const step of programOf(client.id).split(' ')) {
            const item = Number(step.slice(1));
            if (step === '.') yield client.work(STEP_CYCLES);
            else if (step === 'x') tx.cancel();
            else yield* step[0] === 'r' ? tx.read(item) : tx.write(item, 1);
          }
        });
      },
      check: () => undefined,
    }),
    options: { items: { default: 2048, help: 'How many words there are' } },
  });
  const result = simulate(gpuSi, workload, { settings: { patience: 100_000, ...settings } });
  assert.deepEqual(result.problems, []);
  return result;
}

for (const settings of [
  {},
  { oracle: true },
  { snapshots: 2, writerLoses: 'larger-id', txWarps: 0 },
  { writerEntries: 8, readerEntries: 16 },
  { stampBits: 7, versionTimeBits: 12 },
]) {
  test(`histories are strictly serializable with ${JSON.stringify(settings)}`, () => {
    keepsGuaranteeOnSimt(gpuSi, settings, { seeds: 6 });
  });
}

test("a warp's commits share one version, though each lane has read what the next writes", () => {
  const { commits, aborts, counters } = run((id) => `r${id + 1} w${id}`, {
    threads: 64,
    warpSize: 64,
    stampIncrement: 1000,
  });
  // One copy is the version that they write, and the other is made ready for the next commit.
  assert.deepEqual([commits, aborts, counters.versionCopies, counters.edges], [64, 0, 2, 63]);
});

test('a commit takes no longer for having read more, and makes no version if it has not written', () => {
  const [short, long] = ['r1 .', 'r1 r2 r3 r4 r5 r6 r7 r8 .'].map(
    (reads) => run(() => reads, { threads: 1 }).counters,
  );
  assert.ok(short['phase.commit'] > 0);
  assert.deepEqual([long['phase.commit'], long.versionCopies], [short['phase.commit'], 1]);
});

test('a commit waits for its stamps, unless other work has hidden them or the oracle needs none', () => {
  const waited = (program, oracle) =>
    run(() => program, { threads: 1, oracle }).counters['cycles.post-dating'] ?? 0;
  // A look-up, and the way to L2 and back, less the store's own turn.
  assert.deepEqual([waited('w0', false), waited('w0 .', false), waited('w0', true)], [2 + 330 - 2, 0, 0]);
});

test('a copy takes one round of the subarrays for each so many rows, and under the oracle no time', () => {
  const cycles = (rows, oracle) =>
    run(() => 'w0', {
      threads: 1,
      items: 512 * rows,
      partitions: 2,
      subarrays: 2,
      rowCopyCycles: 10_000,
      oracle,
    }).cycles;
  assert.deepEqual([cycles(4, false) - cycles(1, false), cycles(5, false) - cycles(4, false)], [0, 10_000]);
  assert.equal(cycles(5, true), cycles(1, true));
});

test('no more transactions run at once than the reader list has ids', () => {
  const rounds = (threads) => Math.floor(run(() => '.', { threads, txWarps: 0 }).cycles / STEP_CYCLES);
  assert.deepEqual([rounds(1024), rounds(1025)], [1, 2]);
});

test("a cancelled lane does not keep its warp's commit from getting a version", () => {
  const programs = ['. w0', '. x', 'w1', 'w2'];
  assert.equal(run((id) => programs[id], { threads: 4, warpSize: 2, snapshots: 2 }).commits, 3);
});

test('two transactions that abort each other in turn both commit in the end', () => {
  for (const [cause, ...programs] of [
    ['single writer', 'w0 . w1', 'w1 . w0'],
    ['loop', 'r0 w1 . r2 w3', 'r3 w2 . r1 w0'],
  ]) {
    const { abortsByCause, counters } = run(
      (id) => programs[id],
      { threads: 2, blockThreads: 1 },
      (id) => (id * STEP_CYCLES) / 2,
    );
    assert.deepEqual([Object.keys(abortsByCause), counters.drains], [[cause], 1]);
  }
});

test('lanes that each need the whole reader list commit one after the other', () => {
  assert.equal(run(() => 'r0 r1 r2 r3 r4 r5', { threads: 8, readerEntries: 6 }).commits, 8);
});

test('stamps and times that overflow abort the running transactions, and start again', () => {
  for (const narrow of [{ stampBits: 6 }, { versionTimeBits: 11 }]) {
    const settings = { threads: 8, warpSize: 2, items: 64, transactions: 4, ...narrow };
    const { problems, abortsByCause } = simulate(gpuSi, workloadNamed('random'), { settings });
    assert.deepEqual(problems, []);
    assert.ok(abortsByCause.restart > 0);
  }
});

test('what can never fit is refused, with the option to raise', () => {
  for (const [program, settings, message] of [
    ['w0 w1 w2', { writerEntries: 2 }, /Raise writerEntries/],
    ['r0 r1 r2', { readerEntries: 2 }, /Raise readerEntries/],
    ['r0 r1 w2', { readerEntries: 2 }, /Raise readerEntries/],
    ['w0', { stampBits: 4, stampIncrement: 16 }, /Raise stampBits/],
  ]) {
    assert.throws(() => run(() => program, { threads: 1, ...settings }), { code: 'TOO_LARGE', message });
  }
});

test("a read of one's own write walks the whole log, as in Kilo TM", () => {
  const hits = (program) => run(() => program, { threads: 1 }).counters.l1Hits;
  const costAfter = (writes) => hits(`${writes} r0`) - hits(writes);
  assert.ok(costAfter('w0') > 0);
  assert.equal(costAfter('w0 w1 w2'), 3 * costAfter('w0'));
});

test('under the oracle, an erratum of the stamps costs no guarantee', () => {
  const guaranteeOf = (erratum) => planRun(gpuSi, undefined, 1, { oracle: true, erratum }).guarantee;
  assert.deepEqual(['stale-start', 'forgotten-commits'].map(guaranteeOf), ['strict-serializable', 'none']);
});
