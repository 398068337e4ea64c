// One round of the soak: it fills an empty heap with scenes, kills their workers at random, and checks what is left.

import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { upTo } from '../collections/support.js';
import { Random } from '../random.js';
import { Crew } from '../stress/crew.js';
import { Shift } from '../stress/shift.js';
import { PRESSURES, SCENES } from './scenes.js';

const ROLES = new URL('./roles.js', import.meta.url);
const MOST_VIEWS = 3;
const LONGEST_LULL = 150;
const POLL = 5;
/** A worker that neither finishes a step nor is refused one for this long is stuck, even on a busy machine. */
const PATIENCE = 60_000;

/** The seats of each scene: eight in all. Scenes take turns, so any four seeds in a row use every one. */
export function castOf(seed) {
  const random = new Random(seed);
  const names = Object.keys(SCENES);
  const due = upTo(2).map((index) => names[(2 * seed + index) % names.length]);
  const guest = random.pick(names.filter((name) => !due.includes(name)));
  const cast = { [due[0]]: 2, [due[1]]: 2, [guest]: 2 };
  cast[random.pick(Object.keys(cast))]++;
  return { ...cast, [random.pick(Object.keys(PRESSURES))]: 1 };
}

const refusalsIn = ({ past, ownRefusals }) =>
  past.reduce((sum, { shift }) => sum + shift.refusals, ownRefusals);

export class Round {
  counts = { kills: 0, refusals: 0, snapshots: 0, attempts: 0, fullest: 0 };
  #heap;
  #random;
  #scenes;
  #crew;
  #dismissCrew;
  #views = [];
  #over = new AbortController();
  #failures = [];

  constructor(heap, { seed, maxBytes }) {
    this.#heap = heap;
    this.#random = new Random(seed);
    this.#crew = new Crew({ after: (dismiss) => (this.#dismissCrew = dismiss) }, heap, ROLES);
    this.#scenes = Object.entries(castOf(seed)).map(([name, seats]) => {
      const random = new Random(this.#random.word());
      const scene = { ...SCENES, ...PRESSURES }[name]({ heap, random, seats, maxBytes });
      return { ...scene, seats, random, past: [], ownRefusals: 0 };
    });
  }

  get names() {
    return this.#scenes.flatMap(({ names }) => names);
  }

  /** Goes on for `milliseconds` after every seat has been seen to work. No worker or snapshot outlives it. */
  async play(milliseconds) {
    const workers = this.#scenes.flatMap((scene) => upTo(scene.seats).map((seat) => this.#hire(scene, seat)));
    const company = this.#scenes.filter(({ accompany }) => accompany).map((scene) => this.#accompany(scene));
    try {
      await this.#seeAllProgress(workers);
      const end = performance.now() + milliseconds;
      do {
        this.#turnViews();
        await delay(this.#random.below(LONGEST_LULL));
        await this.#replaceOne(workers);
      } while (performance.now() < end);
      await this.#seeAllProgress(workers);
    } finally {
      this.#over.abort();
      await Promise.all([this.#dismissCrew(), ...company]);
    }
    this.#throwFailure();
    this.#conclude();
  }

  #hire(scene, seat) {
    const [role, options] = scene.job(seat);
    const shift = new Shift();
    shift.expectRefusals();
    shift.begin();
    const { worker, done } = this.#crew.hire(role, options, { shift, seed: scene.random.word() });
    const hired = { scene, seat, role, shift, thread: worker, hasRetired: false };
    worker.on('error', (cause) => this.#failures.push(new Error(`A ${role} failed`, { cause })));
    // A rejection repeats that error, but later.
    done.then(
      () => (hired.hasRetired = true),
      () => {},
    );
    scene.past.push(hired);
    return hired;
  }

  async #accompany(scene) {
    const { signal } = this.#over;
    while (!signal.aborted) {
      await scene.accompany(signal).catch((error) => {
        if (error.code === 'HEAP_FULL') scene.ownRefusals++;
        else if (error.code !== 'ABORTED') this.#failures.push(error);
      });
      await delay(1);
    }
  }

  #throwFailure() {
    if (this.#failures.length > 0) throw this.#failures[0];
  }

  /** A worker may be waiting for another thread of its scene, so their refusals count too. */
  async #seeProgress(worker) {
    const steps = () => worker.shift.rounds + refusalsIn(worker.scene);
    const [before, deadline] = [steps(), performance.now() + PATIENCE];
    while (steps() === before && !worker.hasRetired && !this.#over.signal.aborted) {
      this.#throwFailure();
      assert.ok(performance.now() < deadline, `A ${worker.role} has been stuck for ${PATIENCE / 1000} s`);
      await delay(POLL);
    }
  }

  #seeAllProgress(workers) {
    return Promise.all(workers.map((worker) => this.#seeProgress(worker)));
  }

  /** The victim must first get on, whatever the earlier ones left behind. */
  async #replaceOne(workers) {
    const place = this.#random.below(workers.length);
    const victim = workers[place];
    await this.#seeProgress(victim);
    if (!victim.hasRetired) this.counts.kills++;
    await victim.thread.terminate();
    this.#throwFailure();
    workers[place] = this.#hire(victim.scene, victim.seat);
  }

  #observe() {
    return this.#scenes.map((scene) => scene.observe?.());
  }

  /** Checks the present state, and opens or closes a long snapshot, or neither. */
  #turnViews() {
    const view = this.#heap.openSnapshot();
    const seen = view.read(() => this.#observe());
    if (this.#views.length < MOST_VIEWS && this.#random.chance(0.25)) this.#views.push({ view, seen });
    else view.close();
    if (this.#views.length > 0 && this.#random.chance(0.2)) this.#closeView();
    this.counts.fullest = Math.max(
      this.counts.fullest,
      this.#heap.snapshot(() => this.#heap.stats().bytesUsed),
    );
  }

  #closeView() {
    const [{ view, seen }] = this.#views.splice(this.#random.below(this.#views.length), 1);
    assert.deepEqual(
      view.read(() => this.#observe()),
      seen,
      'A long snapshot has changed',
    );
    view.close();
    this.counts.snapshots++;
  }

  #conclude() {
    while (this.#views.length > 0) this.#closeView();
    this.#heap.snapshot(() => this.#observe());
    // The pressure comes last in the cast. It goes first, since the other scenes' checks need room.
    for (const name of this.#scenes.at(-1).names) this.#heap.drop(name);
    for (const scene of this.#scenes) {
      this.counts.attempts += scene.conclude?.(scene.past) ?? 0;
      this.counts.refusals += refusalsIn(scene);
    }
  }
}
