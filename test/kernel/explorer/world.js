// One run of a scenario under one schedule, in a new heap, with all the checks that follow it.
//
// A scenario has a `name`, and `threads`: generators that take a Thread and what `setUp(owner, threads)`
// returned. It may also have:
//
//   check(threads)   further assertions, for runs in which nobody died
//   tearDown(owner)  frees what is on no shelf and no peg
//   warm             true if the threads' first commits may be quick ones
//   opening          turns (turns.js) that every schedule starts with, to bring about a rare state
//   outsiders        the names of the threads that attach by themselves
//   pages            the size of the heap
//   grows            true if the memory starts small
//   mayFill          true if a full heap is no failure
//   rubbish          what to fill freed pages with (freed-pages.js), if not a mixture

import assert from 'node:assert/strict';
import { Failure, PAGE_TABLE_ADDRESS } from '../../../dist/kernel/abi.js';
import { Random } from '../../random.js';
import { SHELVES } from './attempt.js';
import { describeSite } from './build.js';
import { FreedPages } from './freed-pages.js';
import { History } from './history.js';
import { Refusal } from './instance.js';
import { Machine } from './machine.js';
import { Thread } from './thread.js';
import { formatTurns } from './turns.js';

const NAMES = 'ABCDEFG';
const DEFAULT_PAGES = 96;
const TURNS_DESCRIBED = 12;
const MOST_STEPS = 300_000;
// In a word of the page table.
const KIND_MASK = 7;
const SLAB_OF_OBJECTS = 4;

/** A check has failed. The message has the schedule, which `Script` plays again. */
export class Violation extends Error {}

export class World {
  history = new History();
  /** Every block that any attempt has made, by its stamp. */
  blocks = new Map();
  /** Every object, by its reference. */
  objects = new Map();
  /** The pegs that any attempt has set out to write. */
  pegsInUse = new Set();
  time = 0;
  threads = [];
  /** The turns taken so far. */
  turns = [];
  #scenario;
  #schedule;
  #pages;
  #owner;
  #programs = new Map();
  #freedPages = null;
  #values = new Random(0);
  #steps = 0;
  #latestSite;
  /** Null while a thread runs undisturbed. */
  #turn = null;

  constructor(build, scenario, schedule) {
    this.build = build;
    this.mayFill = scenario.mayFill ?? false;
    this.#scenario = scenario;
    this.#schedule = schedule;
    this.#pages = scenario.pages ?? DEFAULT_PAGES;
    this.machine = Machine.blank(build, this.#pages, scenario.grows);
    this.#owner = new Thread(this, 'owner', 0);
  }

  run() {
    try {
      const emptyBytes = this.#setUp();
      while (this.#programs.size > 0) this.#takeTurn();
      if (!this.threads.some((thread) => thread.dead)) this.#scenario.check?.(this.threads);
      this.undisturbed(this.#tearDown());
      assert.ok(this.history.isOpaque(), 'no serial order explains what was read');
      assert.ok(this.history.lostNoWakeUp(), 'a thread slept on although what it read had changed');
      this.#freedPages.checkAll();
      assert.equal(this.#owner.kernel.bytesInUse(), emptyBytes, 'memory was not given back');
      return this;
    } catch (cause) {
      throw new Violation(this.#report(cause), { cause });
    }
  }

  #setUp() {
    const { threads, setUp, warm, outsiders = '' } = this.#scenario;
    const owner = this.#owner;
    owner.kernel.format(0, this.#pages);
    const emptyBytes = owner.kernel.bytesInUse();
    this.undisturbed(owner.attach());
    const cast = threads.map(() => this.#addThread());
    for (const thread of cast) if (!outsiders.includes(thread.name)) this.undisturbed(thread.attach());
    const props = this.undisturbed(setUp(owner, cast));
    if (warm) for (const thread of cast) if (thread.attached) thread.warmUp();
    cast.forEach((thread, index) => this.#programs.set(thread.name, threads[index](thread, props)));
    this.#freedPages = new FreedPages(this.machine.memory, this.#pages, this.#scenario.rubbish);
    this.#freedPages.watch(0);
    return emptyBytes;
  }

  #addThread() {
    const thread = new Thread(this, NAMES[this.threads.length], this.threads.length + 1);
    this.threads.push(thread);
    return thread;
  }

  /** Sleepers time out when nobody is left to wake them. */
  #runnable() {
    const unfinished = this.threads.filter(({ name }) => this.#programs.has(name));
    if (unfinished.every(({ asleepOn }) => asleepOn !== null))
      unfinished.forEach((thread) => thread.timeOut());
    return unfinished.filter(({ asleepOn }) => asleepOn === null).map(({ name }) => name);
  }

  #takeTurn() {
    const runnable = this.#runnable();
    const name = this.#schedule.choose(runnable);
    const alone = this.#programs.size === 1;
    const turn = (this.#turn = { name, runnable, alone, steps: 0, site: null, ending: null });
    for (const thread of this.threads) if (thread.name !== name) thread.seeProgress();
    this.#latestSite = this.turns.findLast((earlier) => earlier.name === name)?.site;
    this.turns.push(turn);
    if (this.#programs.get(name).next().done) this.#programs.delete(name);
    this.#turn = null;
    this.#freedPages.watch(this.#steps);
    if (turn.ending === null || turn.ending === 'pause') return;

    this.#programs.delete(name);
    this.threads[NAMES.indexOf(name)].die();
    if (turn.ending === 'stop') return;
    const heir = this.#addThread();
    this.#programs.set(heir.name, this.#inherit(heir, turn.ending));
  }

  /** A new thread clears up after the dead, while the others go on. */
  *#inherit(heir, way) {
    yield* way === 'succeed' ? heir.succeed() : heir.attach();
    if (!heir.attached) return;
    yield* heir.reap();
    yield* heir.snapshot(readEverything);
  }

  /** The state is read before any recovery call as well as after, so both must fit the same history. */
  *#tearDown() {
    const owner = this.#owner;
    yield* owner.snapshot(readEverything);
    if (this.pegsInUse.size > 0 && !this.threads.some((thread) => thread.dead))
      yield* this.#checkVacancyCounts();
    yield* owner.reap();
    yield* this.#scenario.tearDown?.(owner) ?? [];
    for (const thread of this.threads) if (thread.attached) yield* thread.detach();
    yield* owner.atomic(function* (attempt) {
      yield* readEverything(attempt);
      for (let shelf = 0; shelf < SHELVES; shelf++) yield* attempt.drop(shelf);
      yield* removeObjects(attempt);
    });
    yield* owner.detach();
    for (let slot = owner.kernel.slotsInUse() - 1; slot >= 0; slot--) {
      assert.equal(owner.kernel.ownerOf(slot), 0n, `slot ${slot} was not given back`);
    }
  }

  /** Unless a thread has died, slabs must go without the sweep of the whole heap that a thread makes as it leaves. */
  *#checkVacancyCounts() {
    const owner = this.#owner;
    const attached = [owner, ...this.threads].filter((thread) => thread.attached);
    for (const thread of attached) for (const view of thread.views) yield* thread.closeView(view);
    yield* owner.atomic(removeObjects);
    for (const thread of attached) yield* thread.call('shelveObjectSlabs');
    yield* owner.closeView(yield* owner.openView());
    const table = new Uint32Array(this.machine.memory.buffer, PAGE_TABLE_ADDRESS, this.#pages);
    const page = table.findIndex((word) => (word & KIND_MASK) === SLAB_OF_OBJECTS);
    assert.equal(page, -1, `the empty slab at page ${page} was overlooked`);
  }

  /** Runs a thread's generator to its end, with no other thread in between. */
  undisturbed(program) {
    const turn = this.#turn;
    this.#turn = null;
    const { value } = program.next();
    this.#turn = turn;
    return value;
  }

  /** The hook before every shared access. */
  pausesAt(site) {
    if (++this.#steps > MOST_STEPS) assert.fail('the threads make no progress');
    if (this.#latestSite?.writes && this.#latestSite.file === 'pages.ts')
      this.#freedPages?.watch(this.#steps);
    this.#latestSite = this.build.sites[site];
    const turn = this.#turn;
    if (turn === null) return false;
    turn.ending = this.#schedule.endingAt(++turn.steps, site, this.build.sites);
    if (turn.ending === null) return false;
    turn.site = this.#latestSite;
    return true;
  }

  /** Large and scattered, so that no two sums of different values are likely to agree. */
  freshValue() {
    return 2 ** 32 + this.#values.below(2 ** 32);
  }

  isDead(identity) {
    return this.threads.some((thread) => thread.dead && thread.identity === identity);
  }

  longestLoss() {
    return Math.max(...this.threads.map((thread) => thread.longestLoss));
  }

  #report(cause) {
    const interrupted = this.turns.filter(({ site }) => site !== null).slice(-TURNS_DESCRIBED);
    return [
      cause instanceof Refusal ? `the kernel refused a call: ${Failure[cause.failure]}` : cause.message,
      `Scenario: ${this.#scenario.name}`,
      `Schedule: ${formatTurns(this.turns)}`,
      ...interrupted.map((turn) => `  ${formatTurns([turn])} before an access in ${describeSite(turn.site)}`),
      `History:\n${this.history}`,
    ].join('\n');
  }
}

function* readEverything(attempt) {
  for (let shelf = 0; shelf < SHELVES; shelf++) {
    const cells = yield* attempt.open(shelf);
    if (cells.length > 0) yield* attempt.slice(cells);
  }
  for (const peg of attempt.pegsInUse()) yield* attempt.getEach((yield* attempt.fetch(peg))?.cells ?? []);
}

function* removeObjects(attempt) {
  for (const peg of attempt.pegsInUse()) yield* attempt.remove(peg);
}
