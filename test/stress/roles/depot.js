// Parcels that move between containers of every kind. Each is always in exactly one, and the index says which.

import assert from 'node:assert/strict';
import { witnessed } from './witness.js';

export const NAMES = ['map', 'sorted', 'cache', 'queue', 'urgent', 'shelved', 'moves', 'scratch'];
export const PARCELS = 600;
const CACHE_CAPACITY = 50;

const labelOf = (id) => `${id} `.repeat(id % 50 === 0 ? 900 : 1 + (id % 9));

export function openDepot(heap) {
  return {
    shelves: [heap.map('map'), heap.sortedMap('sorted')],
    belts: [heap.queue('queue', { capacity: PARCELS / 2 }), heap.priorityQueue('urgent')],
    shelved: heap.set('shelved'),
    recent: heap.cache('cache', { capacity: CACHE_CAPACITY }),
    moves: heap.ref('moves', { count: 0 }),
  };
}

export function stock(heap) {
  const { shelves, shelved } = openDepot(heap);
  for (let id = 0; id < PARCELS; id++) {
    shelves[0].set(id, labelOf(id));
    shelved.add(id);
  }
}

/** The flow turns now and then, so that the tables split and merge. */
export function mover(heap, shift, { isolation, random }) {
  const { shelves, belts, shelved, recent } = openDepot(heap);
  return shift.repeat(() => {
    const [id, shelf, belt] = [random.below(PARCELS), random.pick(shelves), random.pick(belts)];
    const toBelt = (expect) => {
      const holders = shelves.filter((each) => each.has(id));
      expect(holders.length, Number(shelved.delete(id)));
      if (holders.length === 0) return;
      const label = holders[0].get(id);
      expect(label, labelOf(id));
      holders[0].delete(id);
      heap.orElse(
        () => belt.push({ id, label }, id % 5),
        () => belts[1].push({ id, label }, 0),
      );
    };
    const toShelf = (expect) => {
      const parcel = belt.tryTake();
      if (parcel === undefined) return;
      expect(shelved.has(parcel.id), false);
      shelved.add(parcel.id);
      for (const target of [shelf, recent]) target.set(parcel.id, parcel.label);
    };
    const isEbb = Date.now() % 150 < 110;
    witnessed(heap, random.chance(isEbb ? 0.99 : 0.1) ? toBelt : toShelf, { isolation });
    assert.equal(recent.get(id) ?? labelOf(id), labelOf(id));
  });
}

/** Empties a shelf at a stroke, and puts everything back. */
export function restocker(heap, shift, { random }) {
  const { shelves, recent, moves } = openDepot(heap);
  return shift.repeat(() => {
    const shelf = random.pick([...shelves, recent]);
    const restock = () => {
      const entries = [...shelf];
      shelf.clear();
      for (const [id, label] of entries) shelf.set(id, label);
      moves.update(({ count }) => ({ count: count + 1 }));
    };
    heap.atomic(restock, { isolation: random.pick(['serializable', 'snapshot']) });
    heap.snapshot(() => audit(heap));
  });
}

export function audit(heap) {
  const { shelves, belts, shelved, recent } = openDepot(heap);
  const entries = shelves.flatMap((shelf) => [...shelf]);
  assert.deepEqual(new Set(entries.map(([id]) => id)), new Set(shelved));
  assert.deepEqual([shelves[0].size + shelves[1].size, shelved.size], [entries.length, entries.length]);
  assert.equal(entries.length + belts[0].size + belts[1].size, PARCELS);
  assert.ok([...entries, ...recent].every(([id, label]) => label === labelOf(id)));
  assert.ok(recent.size <= CACHE_CAPACITY && recent.size === [...recent.keys()].length);
}

export function auditor(heap, shift) {
  return shift.repeat(() => {
    const view = heap.openSnapshot();
    heap.snapshot(() => audit(heap));
    view.read(() => audit(heap));
    view.close();
  });
}

/** Spends most of its time taking dropped containers apart. */
export function demolisher(heap, shift, { random }) {
  shift.repeat(() => {
    heap.atomic(() => {
      const scratch = heap[random.pick(['map', 'sortedMap', 'queue', 'priorityQueue'])](`scratch`);
      for (let id = 0; id < 300; id++) (scratch.set ?? scratch.push).call(scratch, labelOf(id), id);
      heap.drop('scratch');
    });
  });
}

/** Waits for what never comes, on cells that others write or do not. */
export function idler(heap, shift, { random }) {
  const { belts, shelves } = openDepot(heap);
  const read = random.pick([() => belts[0].size, () => shelves[1].last()]);
  shift.repeat((round) => round > 0 && heap.atomic(() => (read(), heap.retry())));
}

export function assertAllThere(heap) {
  audit(heap);
  const { belts, shelved } = openDepot(heap);
  const ids = [...shelved, ...belts.flatMap((belt) => belt.drain()).map(({ id }) => id)];
  assert.deepEqual([ids.length, new Set(ids).size], [PARCELS, PARCELS]);
}
