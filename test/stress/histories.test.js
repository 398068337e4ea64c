// The lab's checker, pointed at the thread engine.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { Heap } from 'weft-stm';
import { checkHistory } from 'weft-stm/lab';
import { checkText } from '../../dist/lab/history/check-text.js';
import { repeated, unlessLarge } from '../effort.js';
import { Crew, HANG_GUARD } from './crew.js';
import { GUARANTEES, registerHistory } from './register-history.js';
import { Diary, newCounters } from './roles/diarists.js';

const DIARISTS = new URL('./roles/diarists.js', import.meta.url);
/** As many as a diary has room for. */
const MOST_ROUNDS = 20_000;
const ROUNDS = Math.min(repeated(500), MOST_ROUNDS);

/** Hires one worker for each `[role, options]`, and returns them once all are ready. */
async function hire(context, jobs) {
  const crew = new Crew(context, Heap.create(), DIARISTS);
  const shared = { counters: newCounters(), arrivals: newCounters() };
  const members = jobs.map(([role, options], thread) => {
    const diary = new Diary();
    return {
      diary,
      ...shared,
      ...crew.hire(role, { rounds: ROUNDS, thread, diary: diary.buffer, ...shared, ...options }),
    };
  });
  await crew.assemble();
  return members;
}

const entriesOf = (members) => members.flatMap(({ diary }) => diary.entries());

async function record(context, jobs) {
  const members = await hire(context, jobs);
  for (const { shift } of members) shift.begin();
  await Promise.all(members.map(({ done }) => done));
  return entriesOf(members);
}

function assertValid({ valid, message }) {
  assert.ok(valid, message);
}

const having = ({ transactions }, wanted) => transactions.filter(({ status }) => status === wanted);

for (const [isolation, model] of Object.entries(GUARANTEES)) {
  const onlyFor = (quick) => ({
    ...HANG_GUARD,
    skip: isolation !== quick && unlessLarge('starts more workers'),
  });

  test(
    `registers in an array and two maps keep ${model} under ${isolation} isolation`,
    HANG_GUARD,
    async (t) => {
      const history = registerHistory(await record(t, Array(3).fill(['registrar', { isolation }])));
      assertValid(checkHistory(history, model));
      assert.equal(having(history, 'committed').length, 3 * ROUNDS);
      assert.ok(having(history, 'aborted').length > 0, 'the workers never met');
    },
  );

  test(`appends to lists keep ${model} under ${isolation} isolation`, onlyFor('serializable'), async (t) => {
    const operations = await record(t, Array(2).fill(['appender', { isolation }]));
    const verdict = checkText(JSON.stringify(operations.sort((a, b) => a.index - b.index)), model);
    assertValid(verdict);
    assert.equal(verdict.transactions, 2 * ROUNDS);
  });

  test(
    `the checker finds write skew just where it is allowed: ${isolation} isolation`,
    onlyFor('snapshot'),
    async (t) => {
      const history = registerHistory(
        await record(
          t,
          [0, 1].map((own) => ['skewer', { isolation, own }]),
        ),
      );
      assertValid(checkHistory(history, model));
      assert.equal(
        checkHistory(history).anomaly,
        isolation === 'snapshot' ? 'write skew (G2-item)' : undefined,
      );
    },
  );
}

test('the last transaction of a killed worker happens whole or not at all', HANG_GUARD, async (t) => {
  const members = await hire(t, [
    ['casualty', { commits: true }],
    ['casualty', { commits: false }],
    ['registrar', { rounds: MOST_ROUNDS }],
    ['registrar'],
  ]);
  const [lucky, unlucky, victim, survivor] = members;
  for (const [before, { shift, arrivals, worker }] of [lucky, unlucky].entries()) {
    shift.begin();
    while (Atomics.load(arrivals, 0) === before) await delay(1);
    await worker.terminate();
  }
  for (const { shift } of [victim, survivor]) shift.begin();
  while (victim.shift.rounds < ROUNDS / 4) await delay(1);
  await Promise.all([victim.worker.terminate(), survivor.done]);

  const history = registerHistory(entriesOf(members));
  assertValid(checkHistory(history, 'opacity'));
  const [committed, abandoned] = having(history, 'unknown');
  const ordered = history.versionOrders.flatMap(({ versions }) => versions);
  assert.deepEqual(
    [committed, abandoned].map(({ accesses }) => ordered.includes(accesses[1].version)),
    [true, false],
  );
  committed.status = 'aborted';
  assert.match(checkHistory(history, 'opacity').anomaly, /G1a/);
});
