import assert from 'node:assert/strict';
import { test } from 'node:test';
import { designNamed, workloadNamed } from 'weft-stm/lab';
import { ShadowArea } from '../../../../dist/lab/designs/local-tm/shadow-area.js';
import { keepsGuaranteeOnSimt } from '../../support.js';
import { run, transactions } from './support.js';

const PUBLISHED = { gpu: 'southern-islands', stretchWorkGroup: false };
const stretchOf = ({ counters }) => [
  counters.stretchedThreads,
  counters.stretchedBytes,
  counters.stretchedRegisters,
];
const apart = (threads, items) =>
  transactions(
    Array.from({ length: threads }, (_, id) => `w${id}`),
    items,
  );
const tooLarge = (message) => ({ code: 'TOO_LARGE', message });

test('begin and commit take a cycle more than an instruction, and a shadow access one more than a local one', () => {
  const cyclesOf = (program, localDetection) => {
    const { counters } = run(transactions([program]), { localDetection });
    return [counters['phase.begin'], counters['phase.body'], counters['phase.commit']];
  };
  const [LOCAL, SHADOW] = [30, 31];
  assert.deepEqual(cyclesOf('r0', 'smdcd'), [25, SHADOW + LOCAL, 25]);
  assert.deepEqual(cyclesOf('r0', 'dcd'), [25, 2 * SHADOW + LOCAL, 25]);
  assert.deepEqual(cyclesOf('w0 w0', 'smdcd'), [25, 3 * SHADOW + 2 * LOCAL, 25]);
});

test('banks work side by side, and each serves one lane at a time even for one word', () => {
  const conflictsOf = (...programs) => run(transactions(programs)).counters.bankConflicts;
  assert.deepEqual([conflictsOf('r0', 'r1'), conflictsOf('r0', 'r32'), conflictsOf('r0', 'r0')], [0, 2, 2]);
});

test("64 KB hold the paper's 29,126 bytes of data, less what whole rows of banks leave over", () => {
  const fits = (items, banks) => new ShadowArea(items, banks, 256).words <= 16384;
  assert.deepEqual([fits(7281, 1), fits(7282, 1)], [true, false]);
  assert.deepEqual(stretchOf(run(apart(256, 7264), PUBLISHED)), [0, 0, 0]);
  assert.throws(() => run(apart(256, 7265), PUBLISHED), tooLarge(/65664 bytes of scratchpad.* has 65536/));
});

test('a transaction may write every word, with no abort for capacity', () => {
  const everything = Array.from({ length: 7264 }, (_, item) => `w${item}`).join(' ');
  assert.equal(run(transactions([everything], 7264), PUBLISHED).aborts, 0);
});

test('unstretched, it refuses more threads than a work-group has, and registers that leave no room for checkpoints', () => {
  assert.throws(
    () => run(apart(257, 300), { ...PUBLISHED, blockThreads: 512 }),
    tooLarge(/257 threads.* has 256/),
  );
  assert.throws(
    () => run(apart(65, 300), { ...PUBLISHED, blockThreads: 64 }),
    tooLarge(/raise blockThreads/),
  );
  assert.throws(() => run(apart(256, 256), { ...PUBLISHED, registers: 128 }), tooLarge(/65552 registers/));
});

test('stretched, it counts the excess, and its blocks take turns', () => {
  const result = run(apart(300, 2048), { registers: 64 });
  assert.deepEqual(stretchOf(result), [44, 2.5 * 2048 * 4 - 16384, 2048 / 16]);
  assert.deepEqual([result.commits, result.counters.blocksPerCore], [300, 1]);
});

for (const rival of ['global-lock', 'fine-locks'].map(designNamed)) {
  test(`${rival.id} can work wholly in the scratchpad of one block`, () => {
    keepsGuaranteeOnSimt(rival, { inScratchpad: true, blockThreads: 32 }, { seeds: 3 });
    const settings = { inScratchpad: true, threads: 40, accounts: 16, audits: 20, warpSize: 8 };
    const { counters } = run(workloadNamed('bank'), settings, rival);
    assert.deepEqual([counters.memoryRequests, counters.scratchpadAccesses > 0], [0, true]);
    assert.throws(() => run(apart(65, 65), { inScratchpad: true }, rival), tooLarge(/raise blockThreads/));
    assert.throws(() => run(apart(2, 5000), { inScratchpad: true }, rival), tooLarge(/Raise scratchpadKiB/));
  });
}
