// What a round of the soak is made of. A scene sets up its containers, and gives:
//
//   names           the containers that it may leave behind
//   job(seat)       `[role, options]` for the next worker in one of its seats, which count from 0
//   observe()       checks its invariants inside a snapshot, and returns what it saw
//   conclude(past)  checks what can be known only once its workers, `past`, are gone; may return a count of attempts
//   accompany()     what the main thread does meanwhile, over and over

import assert from 'node:assert/strict';
import { checkHistory } from 'weft-stm/lab';
import { upTo } from '../collections/support.js';
import { GUARANTEES, registerHistory } from '../stress/register-history.js';
import { openBank } from '../stress/roles/bank.js';
import { NAMES as DROPPED_ARRAYS } from '../stress/roles/containers.js';
import { assertAllThere, audit, NAMES as DEPOT, openDepot, stock } from '../stress/roles/depot.js';
import { Diary, newCounters, noteRegisters, openRegisters, REGISTERS } from '../stress/roles/diarists.js';
import { hoardNames, openHoard } from '../stress/roles/hoarders.js';
import { openCounters, openRota, openTwins } from '../stress/roles/invariants.js';
import { batonPass, openTexts, TEXTS } from '../stress/roles/messages.js';
import { BALLAST } from '../stress/roles/squeezers.js';
import { openTally } from '../stress/roles/victims.js';

const ISOLATIONS = Object.keys(GUARANTEES);
const CELL_BYTES = 16;
/** A registrar then retires, which keeps a round's history small. */
const ROUNDS_IN_A_DIARY = 3000;

function assertLevel(values, what) {
  assert.equal(new Set(Array.from(values, Number)).size, 1, `a commit to ${what} was applied in part`);
  return Number(values[0]);
}

/** Each worker of `role` may have been killed between a commit and its note of it. */
function assertCounted(count, past, role) {
  const workers = past.filter((worker) => worker.role === role);
  const noted = workers.reduce((sum, { shift }) => sum + shift.rounds, 0);
  assert.ok(
    count >= noted && count <= noted + workers.length,
    `${role}s noted ${noted} commits, and made ${count}`,
  );
}

function depot({ heap, random }) {
  stock(heap);
  const { shelves, belts, recent, moves } = openDepot(heap);
  return {
    names: DEPOT,
    job: (seat) => [
      seat === 0 ? 'mover' : random.pick(['mover', 'mover', 'restocker', 'depotAuditor', 'demolisher']),
      { isolation: random.pick(ISOLATIONS) },
    ],
    observe() {
      audit(heap);
      return [
        [...shelves, recent].map((each) => new Map(each)),
        belts.map((belt) => belt.peek()),
        moves.get(),
      ];
    },
    conclude: () => assertAllThere(heap),
  };
}

function registers({ heap, random }) {
  const [isolation, counters] = [random.pick(ISOLATIONS), newCounters()];
  const diaries = [];
  const newDiary = () => diaries[diaries.push(new Diary()) - 1];
  openRegisters(heap);
  return {
    names: REGISTERS,
    job: () => ['registrar', { isolation, counters, rounds: ROUNDS_IN_A_DIARY, diary: newDiary().buffer }],
    conclude() {
      noteRegisters(heap, { counters, diary: newDiary() });
      const history = registerHistory(diaries.flatMap((diary) => diary.entries()));
      const { valid, message } = checkHistory(history, GUARANTEES[isolation]);
      assert.ok(valid, message);
      return history.transactions.length;
    },
  };
}

function bank({ heap, random }) {
  const accounts = random.pick([4, 200, 5000]);
  const [balances, tally] = [openBank(heap, accounts), openTally(heap)];
  const roles = ['teller', 'tallier', 'tallier', 'rotator', 'bankAuditor', 'historian'];
  return {
    names: ['balances', 'tally'],
    job: () => [random.pick(roles), { accounts, isolation: random.pick(ISOLATIONS) }],
    observe() {
      assert.equal(balances.sum(), 0, 'money was made or lost');
      return [balances.slice(), assertLevel(tally.slice(), 'the tally')];
    },
    conclude: (past) => assertCounted(tally.get(0), past, 'tallier'),
  };
}

function counters({ heap, random }) {
  const length = random.pick([3, 40]);
  const [sums, twins, rota] = [openCounters(heap), openTwins(heap, length), openRota(heap)];
  rota.fill(1);
  return {
    names: ['floats', 'integers', 'twins', 'on call'],
    job: (seat) => [
      random.pick(['adder', 'raiser', 'doctor']),
      { length, own: seat % 2, isolation: random.pick(ISOLATIONS) },
    ],
    observe() {
      assert.ok(rota.sum() > 0, 'write skew left nobody on call');
      const added = sums.flatMap((array) => [...array.slice()]);
      return [assertLevel(added, 'the sums'), assertLevel(twins.slice(), 'the twins'), rota.slice()];
    },
    conclude(past) {
      assertCounted(sums[0].get(0), past, 'adder');
      assertCounted(twins.get(0), past, 'raiser');
    },
  };
}

function texts({ heap, random }) {
  const holders = openTexts(heap);
  return {
    names: TEXTS,
    job: (seat) => [seat === 0 ? 'scribe' : random.pick(['scribe', 'proofreader'])],
    observe: () => holders.map((holder) => holder.get(0)),
  };
}

function drops({ random }) {
  return {
    names: [...DROPPED_ARRAYS, 'litter', 'site'],
    job: (seat) => [seat === 0 ? 'user' : random.pick(['dropper', 'builder'])],
  };
}

function models({ seats }) {
  const names = upTo(seats).map((seat) => `model ${seat}`);
  return { names, job: (seat) => ['modeller', { name: names[seat] }] };
}

/** The main thread awaits the baton, and the workers sleep for it. */
function relay({ heap, seats }) {
  const players = seats + 1;
  const batons = heap.map('batons').set(0, 'baton');
  const pass = batonPass(heap, seats, players);
  return {
    names: ['batons'],
    job: (own) => ['relay', { own, players }],
    observe() {
      assert.equal(batons.size, 1, 'the baton was lost or copied');
      return [...batons];
    },
    accompany: (signal) => heap.atomicAsync(pass, { signal }),
  };
}

function hoard({ heap, seats }) {
  const [map, sorted] = openHoard(heap, 0);
  const queues = upTo(seats).map((id) => openHoard(heap, id)[2]);
  return {
    names: hoardNames(seats),
    job: (id) => ['hoarder', { id }],
    observe() {
      const queued = queues.reduce((sum, { size }) => sum + size, 0);
      assert.deepEqual([map.size, sorted.size], [queued, queued], 'the hoards differ in size');
      return [queued, sorted.first(), sorted.last()];
    },
  };
}

function squeeze({ maxBytes }) {
  return { names: BALLAST, job: () => ['squeezer', { mostCells: maxBytes / CELL_BYTES / 2 }] };
}

/** Scenes that fill the heap. */
export const PRESSURES = { hoard, squeeze };
export const SCENES = { depot, registers, bank, counters, texts, drops, models, relay };
