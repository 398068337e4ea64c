// A map's quick ways: a lone read with no transaction around it, and a set of a key that the attempt has got.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Heap } from 'weft-stm';
import { assertCode, rolledBack } from '../support/heaps.js';
import { attachHooked, attemptsAgainst, forSeeds, ISOLATIONS, upTo } from './support.js';

/** A map whose thread has read and written it, as the quick ways need. */
function usedMap(heap, name = 'map') {
  const map = heap.map(name);
  map.set('key', 1);
  map.set('other', 1);
  return map;
}

function kernelCalls(hook, action) {
  const calls = [];
  hook.before = (name) => calls.push(name);
  action();
  hook.before = null;
  return calls;
}

test('a lone get is one probe, and so is a get with a set of the same key', (t) => {
  const [heap, hook] = attachHooked(t, Heap.create());
  const map = heap.map('map').set('key', 1).set('key', 2);
  assert.deepEqual(
    kernelCalls(hook, () => assert.equal(map.get('key'), 2)),
    ['hashStaged', 'findQuickly'],
  );
  assert.deepEqual(
    kernelCalls(hook, () => heap.atomic(() => map.set('key', map.get('key') + 1))),
    ['hashStaged', 'findQuickly', 'writeNumber', 'commit'],
  );
  assert.equal(map.get('key'), 3);
});

for (const [use, touch] of Object.entries({ size: (map) => map.size, get: (map) => map.get('key') })) {
  test(`a lone read says that another thread has dropped a map, of which it has only used ${use}`, () => {
    const heap = Heap.create();
    usedMap(heap);
    for (const read of ['get', 'has']) {
      const map = Heap.attach(heap.handle).map('map');
      touch(map);
      heap.drop('map');
      usedMap(heap);
      assertCode('DROPPED', () => map[read]('key'));
    }
  });
}

const CHANGES = {
  'deleted it': (map) => map.delete('key'),
  'cleared the map': (map) => map.clear(),
  'given it a long value': (map) => map.set('key', 'long'.repeat(20)),
  'set it to zero': (map) => map.set('key', 0),
  'moved it to another segment': (map) => upTo(400).forEach((key) => map.set(key, 1)),
};

for (const [what, change] of Object.entries(CHANGES)) {
  test(`a set counts after the attempt has got the key and ${what}, through another handle`, () => {
    const heap = Heap.create();
    const [map, twin] = [usedMap(heap), heap.map('map')];
    map.set('other', 2);
    twin.set('other', 3);
    heap.atomic(() => {
      map.get('key');
      change(twin);
      map.set('other', 4);
      map.set('key', 5);
    });
    assert.equal(map.get('key'), 5);
    assert.equal(map.size, [...map].length);
  });
}

test('a set counts after a block that set and got the key was rolled back', () => {
  const heap = Heap.create();
  const map = usedMap(heap);
  heap.atomic(() => {
    rolledBack(heap, () => map.set('key', 2).get('key'));
    map.set('other', 2);
    map.set('key', 3);
  });
  assert.equal(map.get('key'), 3);
});

test('a second set of a key that was got changes nothing if it fails, at whichever call of the kernel', (t) => {
  const [heap, hook] = attachHooked(t, Heap.create());
  const failure = new RangeError('out of stack');
  for (let step = 0, hasFailed = true; hasFailed; step++) {
    const map = usedMap(heap, `map ${step}`);
    heap.atomic(() => {
      map.set('key', map.get('key') + 1);
      let calls = 0;
      hook.before = () => calls++ === step && assert.fail(failure);
      try {
        map.set('key', 3);
        hasFailed = false;
      } catch (error) {
        assert.equal(error, failure);
      }
      hook.before = null;
    });
    assert.equal(map.get('key'), hasFailed ? 2 : 3);
  }
});

test('a second set of a key that was got changes nothing if the heap is too full to log it', () => {
  const heap = Heap.create({ maxBytes: 2 ** 18 });
  const [map, cells] = [usedMap(heap), heap.array('cells', 'f64', 64)];
  assertCode('HEAP_FULL', () => upTo(64).forEach((index) => heap.array(`ballast ${index}`, 'f64', 1)));
  const fill = (count) => upTo(count).forEach((index) => cells.set(index, 1));
  // Each cell that a nested block sets again takes a place in the log for undoing it.
  for (let count = 0, isRefused = false; !isRefused; count++) {
    rolledBack(heap, () => {
      map.set('key', map.get('key') + 1);
      fill(count);
      heap.atomic(() => {
        fill(count);
        try {
          map.set('key', 3);
        } catch (error) {
          assert.equal(error.code, 'HEAP_FULL');
          isRefused = true;
        }
        assert.equal(map.get('key'), isRefused ? 2 : 3);
      });
    });
  }
});

test('what one transaction or one map has found is not used for another', () => {
  const heap = Heap.create();
  const [map, second] = [usedMap(heap), usedMap(heap, 'second')];
  const rival = Heap.attach(heap.handle).map('map');
  map.set('other', 2);
  heap.atomic(() => second.set('key', map.get('key') + 1));
  rival.delete('key');
  heap.atomic(() => map.set('key', 3));
  assert.deepEqual([map.get('key'), second.get('key')], [3, 2]);
});

for (const isolation of ISOLATIONS) {
  test(`no update between a get and its set is lost, with isolation '${isolation}'`, () => {
    const heap = Heap.create();
    const [map, rival] = [usedMap(heap), Heap.attach(heap.handle).map('map')];
    // The number is in the entry's bytes at first, and then in its cell.
    for (const expected of [12, 23]) {
      const raise = (target, by) => () => target.set('key', target.get('key') + by);
      assert.equal(attemptsAgainst(heap, raise(map, 1), raise(rival, 10), { isolation }), 2);
      assert.equal(map.get('key'), expected);
    }
  });
}

test('a snapshot refuses a set of a key that it has got', () => {
  const heap = Heap.create();
  const map = usedMap(heap);
  heap.atomic(() => {
    map.set('key', map.get('key') + 1);
    assertCode('READ_ONLY', () => heap.snapshot(() => map.set('key', map.get('key') + 1)));
  });
  assert.equal(map.get('key'), 2);
});

test('short transactions on a few counters do as a Map does', (t) => {
  forSeeds(t, 3, (random) => {
    const heap = Heap.create();
    const [map, model] = [heap.map('map'), new Map()];
    const calls = [
      (target, key) => target.get(key),
      (target, key) => target.has(key),
      (target, key, value) => void target.set(key, value),
      (target, key, value) => void target.set(key, value),
      (target, key) => target.delete(key),
    ];
    for (let round = 0; round < 1000; round++) {
      const steps = upTo(6).map(() => [random.pick(calls), random.pick([1, 1n, '1']), random.below(5)]);
      const play = (target) => steps.map(([call, key, value]) => call(target, key, value));
      assert.deepEqual(
        heap.atomic(() => play(map)),
        play(model),
      );
    }
    assert.deepEqual(new Map(map), model);
  });
});
