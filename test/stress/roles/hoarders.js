import assert from 'node:assert/strict';
import { randomValue } from '../../collections/models.js';
import { upTo } from '../../collections/support.js';

export const hoardNames = (hoarders) => [
  'hoard',
  'sorted hoard',
  ...upTo(hoarders).map((id) => `hoarded by ${id}`),
];

export const openHoard = (heap, id) => [
  heap.map('hoard'),
  heap.sortedMap('sorted hoard'),
  heap.queue(`hoarded by ${id}`),
];

/**
 * Adds entries under keys of its own until it is refused, then removes some, starting with any that an earlier
 * hoarder of its `id` left. Returns how often it was refused.
 */
export function hoarder(heap, shift, { id, random }) {
  const [map, sorted, queue] = openHoard(heap, id);
  const [held, mark] = [[], random.word()];
  let inherited = queue.size;
  const add = (key) => {
    const value = randomValue(random);
    heap.atomic(() => [map.set(key, value), sorted.set(key, value), queue.push(key)]);
    held.push([key, value]);
  };
  const remove = () => {
    const removed = heap.atomic(() => {
      const key = queue.take();
      return [key, map.get(key), sorted.get(key), map.delete(key) && sorted.delete(key)];
    });
    const [key, value] = inherited-- > 0 ? removed : held.shift();
    assert.deepEqual(removed, [key, value, value, true]);
  };
  let [refusals, surplus] = [0, 0];
  shift.repeat((round) => {
    try {
      if (surplus-- > 0 && queue.size > 0) remove();
      else add(`${round} of ${id}, ${mark}`);
    } catch (error) {
      if (error.code !== 'HEAP_FULL') throw error;
      refusals++;
      surplus = random.below(queue.size + 1);
    }
  });
  return refusals;
}
