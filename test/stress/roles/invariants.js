import { nap } from '../nap.js';
import { witnessed } from './witness.js';

export const openCounters = (heap) => [heap.array('floats', 'f64', 2), heap.array('integers', 'i64', 2)];

export function adder(heap, shift, { random }) {
  const [floats, integers] = openCounters(heap);
  return shift.repeat(() => {
    const first = random.below(2);
    heap.atomic(() => {
      floats.add(first, 1);
      integers.add(1 - first, 1n);
      floats.add(1 - first, 1);
      integers.add(first, 1n);
    });
  });
}

export const openRota = (heap) => heap.array('on call', 'i32', 2);

/** Goes off call only while the other doctor is on. Write skew would leave nobody. */
export function doctor(heap, shift, { own, isolation }) {
  const onCall = openRota(heap);
  const takeTurn = (expect) => {
    const other = heap.ensure(() => onCall.get(1 - own));
    const self = onCall.get(own);
    expect(self + other > 0, true);
    onCall.set(own, self === 1 && other === 1 ? 0 : 1);
  };
  return shift.repeat(() => witnessed(heap, takeTurn, { isolation }));
}

export const openTwins = (heap, length) => heap.array('twins', 'f64', length);

/** Raises every cell by one, so that they are always equal. */
export function raiser(heap, shift, { length, random }) {
  const twins = openTwins(heap, length);
  return shift.repeat(() => {
    const start = random.below(length);
    witnessed(heap, (expect) => {
      const level = twins.get(start);
      for (let offset = 1; offset < length; offset++) expect(twins.get((start + offset) % length), level);
      twins.fill(level + 1);
    });
  });
}

export const openQueueing = (heap) => heap.array('queueing', 'f64', 3);

/** Long transactions that all conflict, so that priority passes from one to the next without a gap. */
export function dawdler(heap, shift) {
  const cells = openQueueing(heap);
  return shift.repeat(() =>
    heap.atomic(() => {
      const turns = cells.get(0);
      nap(5);
      cells.set(0, turns + 1);
      cells.set(2, turns + 1);
    }),
  );
}

/** Writes a cell within the dawdlers' footprint. Returns how many of them committed during each write. */
export function bystander(heap, shift) {
  const cells = openQueueing(heap);
  const overtaken = [];
  shift.repeat(() => {
    const before = cells.get(0);
    cells.set(1, before);
    overtaken.push(cells.get(0) - before);
  });
  return overtaken.filter((turns) => turns > 0);
}
