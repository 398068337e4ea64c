import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulate } from 'weft-stm/lab';
import { Wavefront } from '../../../../dist/lab/designs/local-tm/wavefront.js';
import { localTm, run, transactions } from './support.js';

/** Masks are written with lane 0 first. */
const textOf = (mask) => [...mask.toString(2).padStart(4, '0')].reverse().join('');

/** Starts four lanes. For each attempt, marks its conflicts and gives EXEC, TCM and the mode of the next. */
function retriesAfter(...attempts) {
  const wavefront = new Wavefront();
  wavefront.start(0b1111n);
  return attempts.map(({ conflicts, isPreempted }) => {
    for (const lane of conflicts) wavefront.markConflict(lane);
    if (isPreempted) wavefront.notePreemption();
    wavefront.retry();
    return `${textOf(wavefront.exec)} ${textOf(wavefront.tcm)} ${wavefront.mode}`;
  });
}

const byMode = ({ counters }) =>
  ['transactional', 'wavefrontSerial', 'workGroupSerial'].map((mode) => counters[`commits.${mode}`] ?? 0);

const attemptsOf = ({ history }) =>
  history.transactions
    .filter(({ label }) => label !== 'final read')
    .sort((a, b) => a.end - b.end)
    .map(({ thread, status }) => `${status[0]}${thread}`)
    .join(' ');

test("the paper's figure 3: lane 1 conflicts, three commit, and it alone is retried", () => {
  const wavefront = new Wavefront();
  wavefront.start(0b1111n);
  wavefront.markConflict(1);
  assert.deepEqual([textOf(wavefront.exec), textOf(wavefront.tcm)], ['1111', '0100']);
  assert.deepEqual(
    [0, 1, 2, 3].map((lane) => wavefront.enables(lane)),
    [true, false, true, true],
  );
  assert.deepEqual(retriesAfter({ conflicts: [1] }), ['0100 0000 transactional']);
  assert.equal(attemptsOf(run(transactions(['w0', 'w0', 'w2', 'w3']))), 'c0 c2 c3 a1 c1');
});

test('an unchanged mask serializes the wavefront, then the work-group, and a commit ends both', () => {
  const attempts = [[1, 3], [1, 3], [1], [], [3]].map((conflicts) => ({ conflicts }));
  assert.deepEqual(retriesAfter(...attempts), [
    '0101 0000 transactional',
    '0101 0001 wavefrontSerial',
    '0101 0001 workGroupSerial',
    '0001 0000 transactional',
    '0001 0000 wavefrontSerial',
  ]);
});

test('an attempt that another wavefront cut short is repeated in the same mode', () => {
  const both = { conflicts: [0, 1] };
  assert.deepEqual(
    retriesAfter(both, { ...both, isPreempted: true }, both, { conflicts: [0], isPreempted: true }),
    [
      '1100 0000 transactional',
      '1100 0000 transactional',
      '1100 0100 wavefrontSerial',
      '1100 0100 wavefrontSerial',
    ],
  );
});

test('lanes that want two words in opposite orders both lose twice, and then the first runs alone', () => {
  const result = run(transactions(['w0 w1', 'w1 w0']));
  assert.equal(attemptsOf(result), 'a0 a1 a0 a1 c0 c1');
  assert.deepEqual(byMode(result), [1, 1, 0]);
});

test('increments in lockstep need serialization under smdcd, which finds the conflict late, and not under dcd', () => {
  const increments = transactions(Array(64).fill('r0 w0'));
  assert.deepEqual(byMode(run(increments, { warpSize: 64, localDetection: 'dcd' })), [64, 0, 0]);
  assert.deepEqual(byMode(run(increments, { warpSize: 64, localDetection: 'smdcd' })), [1, 63, 0]);
});

test('a lane that still conflicts rolls back the other wavefronts, even those it has no quarrel with', () => {
  const result = run(transactions(['w0 w1 5000', '100 r0 r1', 'w2 5000']), { warpSize: 1 });
  assert.deepEqual(result.abortsByCause, { conflict: 3, serialization: 2 });
  assert.deepEqual(byMode(result), [2, 0, 1]);
  const reader = result.history.transactions.find(
    ({ thread, status }) => thread === 1 && status === 'committed',
  );
  assert.deepEqual(
    reader.accesses.map(({ version }) => version),
    [0, 0],
  );
});

test('the other wavefronts wait at their start while it runs, and go on when it commits or cancels', () => {
  for (const ending of ['5000', '5000 cancel']) {
    const { history, counters } = run(transactions([`w0 ${'r1 '.repeat(20)}r1`, `100 w0 ${ending}`]), {
      warpSize: 1,
    });
    const lastOf = (lane) => history.transactions.findLast(({ thread, label }) => thread === lane && !label);
    assert.ok(counters['cycles.serialization'] > 4000);
    assert.ok(lastOf(0).end > lastOf(1).end);
  }
});

test('a body that always strays out of bounds is reported, and leaves the work-group to the others', () => {
  const { problems, commits } = simulate(localTm, transactions(['w0 r999', 'w0']), {
    settings: { warpSize: 1 },
  });
  assert.match(problems.join(), /failed 50 times in a row/);
  assert.equal(commits, 1);
});
