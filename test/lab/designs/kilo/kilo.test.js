import assert from 'node:assert/strict';
import { test } from 'node:test';
import { play } from 'weft-stm/lab';
import { Claims } from '../../../../dist/lab/designs/kilo/claims.js';
import { LAST_WRITERS } from '../../../../dist/lab/designs/kilo/last-writers.js';
import { Random } from '../../../../dist/lab/random.js';
import { FIRST_SEED, repeated } from '../../../effort.js';
import { keepsGuaranteeOnSimt } from '../../support.js';
import { APART, earlyAbort, kilo, once, raise, run, store, warptm, X, Y } from './support.js';

for (const settings of [
  {},
  { lastWriters: '512B', txWarps: 0 },
  { lastWriters: 'signatures' },
  { lastWriters: 'perfect', watchdogCycles: 500 },
]) {
  test(`kilo is strictly serializable with ${JSON.stringify(settings)}`, () =>
    keepsGuaranteeOnSimt(kilo, settings, { seeds: 6 }));
}

test('the family stays right when words keep returning to their old values', () => {
  function* flipper(client) {
    for (let done = 0; done < 4; done++) {
      const [from, to] = [0, 1].map(() => 32 * client.random.below(4));
      const writes = client.random.chance(0.6);
      yield* client.atomic(function* (tx) {
        const bit = (yield* tx.read(from)) ^ (yield* tx.read(to)) ^ 1;
        if (writes) yield* tx.write(to, bit);
      });
    }
  }
  for (const design of [kilo, warptm, earlyAbort]) {
    for (let shape = 0; shape < repeated(4); shape++) {
      const settings = { warpSize: 4, blockThreads: 4, jitter: 300 + 500 * shape, watchdogCycles: 1500 };
      assert.deepEqual(run(design, Array(14).fill(flipper), settings).problems, []);
    }
  }
});

test('Figure 3: only the lanes that fail run again, and then the warp reconverges', () => {
  const running = [];
  const lane = function* (client, machine) {
    const note = () =>
      client.id === 6 && running.push(machine.warpOf(machine.threads[6]).stack.regions().at(-1));
    yield* client.atomic(function* (tx) {
      note();
      yield* tx.write(client.id, (yield* tx.read(client.id % 6)) + 1);
    });
    note();
  };
  const { tries, problems } = run(kilo, Array(8).fill(lane));
  const all = [0, 1, 2, 3, 4, 5, 6, 7];
  assert.deepEqual(
    { tries, running, problems },
    { tries: [1, 1, 1, 1, 1, 1, 2, 2], running: [all, [6, 7], all], problems: [] },
  );
});

test('of two increments that validate together, the younger has a hazard, fails again, and retries', () => {
  const { tries, final, counters } = run(kilo, [once(raise(X)), once(raise(X))]);
  assert.deepEqual([tries, final[X], counters.hazards], [[1, 2], 2, 1]);
});

test('a hazard costs no attempt if the older transaction fails at another unit', () => {
  const loser = function* (tx) {
    yield* tx.read(Y);
    yield* raise(X)(tx);
  };
  const { tries, final, counters } = run(kilo, [once(store(1, Y)), once(loser), once(raise(X))]);
  assert.deepEqual([tries, final[X], counters.hazards], [[1, 2, 1], 2, 2]);
});

test('a word that changes and changes back does no harm', () => {
  const slow = function* (tx, client) {
    const x = yield* tx.read(X);
    yield client.work(10_000);
    yield* tx.write(Y, x + 5);
  };
  const { tries, final, problems, history } = run(
    kilo,
    [once(slow), once(store(1, X), 1000), once(store(0, X), 4000)],
    APART,
  );
  assert.deepEqual([tries, final[Y], problems], [[1, 1, 1], 5, []]);
  const firstAccessOf = (id) => history.transactions.find(({ thread }) => thread === id).accesses[0];
  assert.equal(firstAccessOf(0).version, firstAccessOf(2).version, 'it counts as run last');
});

/** Reads one word twice, with another thread's commit in between. */
const twice = (then) =>
  function* (tx, client) {
    const before = yield* tx.read(X);
    yield client.work(5000);
    yield* then(tx, (yield* tx.read(X)) - before, client);
  };

test('a word that is logged with two values aborts', () => {
  const { tries, final } = run(
    kilo,
    [once(twice((tx, change) => tx.write(Y, change))), once(store(1, X), 1000)],
    APART,
  );
  assert.deepEqual([tries, final[Y]], [[2, 1], 0]);
});

test('the watchdog ends a loop that such a word has caused, and a stray access costs one attempt', () => {
  const loop = function* (tx, change) {
    while (change !== 0) yield* tx.read(Y);
  };
  const stray = (tx, change) => tx.read(-change * 100 + Y);
  for (const design of [kilo, warptm, earlyAbort]) {
    const { abortsByCause, problems } = run(
      design,
      [once(twice(loop)), once(twice(stray)), once(store(1, X), 1000)],
      APART,
    );
    assert.deepEqual([abortsByCause, problems], [{ watchdog: 2 }, []]);
  }
});

test('the watchdog ends such a loop even if it makes no access', () => {
  const loop = function* (tx, change, client) {
    while (change !== 0) yield client.work(100);
  };
  for (const design of [kilo, warptm, earlyAbort]) {
    const programs = [once(twice(loop)), once(store(1, X), 1000)];
    const { abortsByCause, problems } = run(design, programs, { ...APART, patience: 20_000 });
    assert.deepEqual([abortsByCause, problems], [{ watchdog: 1 }, []]);
  }
});

test('a body that faults is blamed only if its reads hold, however often it loses', () => {
  const failsIf = (isWrong) =>
    once(twice((tx, change) => (isWrong(change) ? assert.fail('impossible') : tx.read(Y))));
  function* writer(client) {
    for (let done = 0; done < 400; done++) yield* client.atomic(raise(X));
  }
  const starved = run(kilo, [failsIf((change) => change !== 0), writer], APART);
  assert.deepEqual(starved.problems, []);
  assert.ok(starved.abortsByCause.watchdog > 50);
  assert.match(run(kilo, [failsIf(() => true)]).problems[0], /failed 50 times in a row/);
});

test('in a schedule no cap holds a transaction back', () => {
  const schedule = 'r1x r2x r3x c3 c2 c1';
  const waits = (settings) =>
    play(kilo, schedule, { settings }).timeline.some(({ outcome }) => outcome === 'waits');
  assert.deepEqual([waits({ cores: 1 }), waits({ cores: 1, txWarps: 2 })], [false, true]);
});

test('the watchdog lets a long transaction go on if its reads still hold', () => {
  const { tries, counters } = run(kilo, [once(twice(function* () {}))], { watchdogCycles: 3000 });
  assert.deepEqual([tries, counters.watchdogValidations], [[1], 1]);
});

test("a transaction can commit while the watchdog's verdict is still on its way", () => {
  const settings = { watchdogCycles: 1, l2Cycles: 1, flitCycles: 100, partitions: 1 };
  assert.equal(run(kilo, Array(4).fill(once(raise(X))), settings).final[X], 4);
});

test("two blind writes both commit, and the younger's value stays", () => {
  const { tries, final } = run(kilo, [once(store(1, X)), once(store(2, X))]);
  assert.deepEqual([tries, final[X]], [[1, 1], 2]);
});

test('a read sees its own write, which is not validated', () => {
  const own = function* (tx) {
    yield* tx.write(X, 7);
    yield* raise(X)(tx);
  };
  const { final, counters } = run(kilo, [once(own)]);
  assert.deepEqual([final[X], counters.validatedWords], [8, undefined]);
});

test('no more warps of a core are in transactions than the cap allows', () => {
  for (const txWarps of [1, 3]) {
    let [inside, most] = [0, 0];
    const body = function* (tx, client) {
      most = Math.max(most, ++inside);
      yield* tx.read(client.id);
      inside--;
    };
    run(kilo, Array(6).fill(once(body)), { cores: 1, warpSize: 1, txWarps });
    assert.equal(most, txWarps);
  }
});

test('a last-writer history may name a younger writer than the true one, but never an older', () => {
  for (const [name, create] of Object.entries(LAST_WRITERS)) {
    const random = new Random(FIRST_SEED);
    const [history, truth] = [create(), new Map()];
    let overstated = 0;
    for (let cid = 1; cid <= 600; cid++) {
      const asked = random.below(5000);
      const [said, writer] = [history.youngest(asked, 0), truth.get(asked) ?? 0];
      assert.ok(said >= writer && said < cid, name);
      if (said > writer) overstated++;
      for (const item of [0, 1, 2].map(() => random.below(5000))) {
        history.record(item, cid);
        truth.set(item, cid);
      }
    }
    if (name === 'perfect') assert.equal(overstated, 0);
    if (name === '512B') assert.ok(overstated > 0);
  }
});

test("each of the proof's six claims refuses a trace that breaks it", () => {
  const ITEM = 3;
  const decide = (claims, cid) => {
    claims.voted(cid, 0, true, 10);
    claims.voteArrived(cid);
    claims.verdictSent(cid);
    claims.verdictArrived(cid, 0);
  };
  const steps = {
    v: (claims, cid) => claims.validated(cid, 0, ITEM, 10),
    d: decide,
    w: (claims, cid) => claims.wrote(cid, 0, ITEM),
    hastyVote: (claims, cid) => claims.voted(cid, 0, true, 9),
    hastyVerdict: (claims, cid) => claims.verdictSent(cid),
  };
  const playTrace = (trace) => {
    const claims = new Claims(1, 8);
    for (const cid of [1, 2]) claims.entered(cid, 0);
    for (const step of trace.split(' ')) steps[step.slice(0, -1)](claims, Number(step.at(-1)));
  };
  playTrace('v1 v2 d1 w1 v2 d2 w2');
  const broken = {
    'v2 d1 w1 d2': 1,
    'v2 d1 d2 w1': 1,
    'd1 d2 w2 w1': 2,
    'v1 w1': 3,
    'v1 hastyVerdict1': 4,
    'v1 hastyVote1': 5,
    'd1 v1': 5,
    'd2 w2': 6,
  };
  for (const [trace, claim] of Object.entries(broken))
    assert.throws(() => playTrace(trace), { claim }, trace);
});

test('every run is held to those claims: a history that forgets its writers breaks the first', (t) => {
  t.mock.method(LAST_WRITERS, 'perfect', () => ({ record() {}, youngest: () => 0 }));
  assert.throws(() => run(kilo, [once(raise(X)), once(raise(X))], { lastWriters: 'perfect' }), { claim: 1 });
});
