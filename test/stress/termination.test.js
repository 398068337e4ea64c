import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Heap } from 'weft-stm';
import { FIRST_SEED, repeated } from '../effort.js';
import { Random } from '../random.js';
import { Crew, HANG_GUARD } from './crew.js';
import { emptied } from './leftovers.js';
import { openBank, transfer } from './roles/bank.js';
import { openTally } from './roles/victims.js';

const VICTIMS = new URL('./roles/victims.js', import.meta.url);
const ROLES = ['tallier', 'teller', 'rotator', 'builder', 'tallier', 'auditor', 'historian', 'tallier'];
const ARRAYS = ['balances', 'tally', 'site'];
const ACCOUNTS = 200;
const ALIVE_AT_ONCE = 2;
const THREAD_LIMIT = 256;
/** The test runner's time limit cannot end a loop that never yields. */
const LONGEST_SPIN = 60_000;

function spinUntil(condition, what, work) {
  const deadline = performance.now() + LONGEST_SPIN;
  while (!condition()) {
    assert.ok(performance.now() < deadline, `waited in vain for ${what}`);
    work();
  }
}

/** Terminates the victims one by one while it works on their cells. Never yields to the event loop. */
function outlive(heap, victims, random) {
  const [balances, tally] = [openBank(heap, ACCOUNTS), openTally(heap)];
  let ownTallies = 0;
  const work = () => {
    transfer(heap, balances, random);
    if (!random.chance(0.002)) return;
    assert.equal(balances.sum(), 0);
    assert.equal(new Set(tally.slice()).size, 1, 'a commit was applied in part');
    heap.atomic(() => tally.fill(tally.get(0) + 1));
    ownTallies++;
  };
  victims.forEach(({ worker, shift }, index) => {
    for (const next of victims.slice(index, index + ALIVE_AT_ONCE)) next.shift.begin();
    spinUntil(() => shift.rounds > 0, 'a worker to start', work);
    const moment = performance.now() + 10 * random.fraction();
    spinUntil(() => performance.now() > moment, 'its moment', work);
    worker.terminate();
  });
  for (let round = 0; round < 5000; round++) work();
  return ownTallies;
}

async function hireVictims(context, heap) {
  const crew = new Crew(context, heap, VICTIMS);
  const victims = ROLES.map((role) => crew.hire(role, { accounts: ACCOUNTS }));
  await crew.assemble();
  return victims;
}

test(
  'workers terminated at random leave whole commits, and their memory and slots',
  HANG_GUARD,
  async (t) => {
    const random = new Random(FIRST_SEED);
    let heap = Heap.create();
    const before = heap.stats().bytesUsed;
    for (let round = 0; round < repeated(3); round++) {
      const victims = await hireVictims(t, heap);
      const ownTallies = outlive(heap, victims, random);
      await Promise.all(victims.map(({ done }) => done));

      // A tallier may have been terminated between its commit and its note of it.
      const talliers = victims.filter((_, index) => ROLES[index] === 'tallier');
      const noted = talliers.reduce((sum, { shift }) => sum + shift.rounds, ownTallies);
      const unnoted = openTally(heap).get(0) - noted;
      assert.ok(unnoted >= 0 && unnoted <= talliers.length, `the tally is off by ${unnoted}`);
      assert.equal(openBank(heap, ACCOUNTS).sum(), 0);
      heap = emptied(heap, ARRAYS);
      assert.equal(heap.stats().bytesUsed, before);
    }
    const others = Array.from({ length: THREAD_LIMIT - 1 }, () => Heap.attach(heap.handle));
    for (const other of others) other.close();
  },
);

test(
  'a survivor that never yields gets the memory of terminated workers back',
  { ...HANG_GUARD, skip: process.platform !== 'linux' && 'only Linux tells of a death without an event' },
  async (t) => {
    let heap = Heap.create();
    const before = heap.stats().bytesUsed;
    outlive(heap, await hireVictims(t, heap), new Random(FIRST_SEED));
    const isBack = () => heap.stats().bytesUsed === before;
    assert.equal(openBank(heap, ACCOUNTS).sum(), 0);
    spinUntil(isBack, 'the memory', () => (heap = emptied(heap, ARRAYS)));
  },
);
