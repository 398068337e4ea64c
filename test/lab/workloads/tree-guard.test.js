// Write skew in the tree is rare, so this plays snapshot isolation directly, with many updates open at once.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Random } from '../../../dist/lab/random.js';
import { Layout } from '../../../dist/lab/workloads/layout.js';
import { BinaryTree } from '../../../dist/lab/workloads/sets/binary-tree.js';
import { RedBlackTree } from '../../../dist/lab/workloads/sets/red-black-tree.js';
import { FIRST_SEED, repeated } from '../../effort.js';

const NODES = 400;
const OPEN_UPDATES = 8;

const redBlack = (build) => new RedBlackTree('the tree', build);
const unbalanced = (build) => new BinaryTree(build);

/** How the tree first goes wrong, if it does. `omits` sees the name of each item that a guard would write. */
function firstProblem(seed, omits, plant = redBlack) {
  const random = new Random(seed);
  const range = 6 + random.below(60);
  const layout = new Layout(1);
  const tree = plant({ layout, nodes: NODES, padded: false, guarded: true });
  const items = layout.newItems();
  const keys = new Set();
  let used = 0;
  const begin = () => {
    const key = random.below(range);
    const writes = new Map();
    const tx = {
      *read(item) {
        yield* [];
        return writes.get(item) ?? items[item];
      },
      write(item, value, site) {
        if (!(site.endsWith('guard') && omits(layout.itemName(item), site))) writes.set(item, value);
        return [];
      },
    };
    const inserts = !keys.has(key);
    (inserts ? tree.insert(tx, key, tree.nodes.at(used++)) : tree.remove(tx, key)).next();
    return { key, inserts, writes };
  };
  for (let open = []; used < NODES - OPEN_UPDATES;) {
    while (open.length < OPEN_UPDATES) open.push(begin());
    const { key, inserts, writes } = random.pick(open);
    open = open.filter((other) => ![...writes.keys()].some((item) => other.writes.has(item)));
    for (const [item, value] of writes) items[item] = value;
    if (keys.has(key) === inserts) return `key ${key} was changed twice`;
    keys[inserts ? 'add' : 'delete'](key);
    const held = tree.keysIn(items);
    if (typeof held === 'string') return held;
    if (held.length !== keys.size || !held.every((each) => keys.has(each))) return 'it holds the wrong keys';
  }
  return undefined;
}

test('the tree is red-black after every commit that snapshot isolation allows', () => {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + repeated(30); seed++) {
    assert.equal(
      firstProblem(seed, () => false),
      undefined,
      `seed ${seed}`,
    );
  }
});

for (const [part, omits] of Object.entries({
  "an insert's colours": (name, site) => name.endsWith('colour') && site.startsWith('insert'),
  "a removal's colours": (name, site) => name.endsWith('colour') && site.startsWith('remove'),
  'left links': (name) => name.endsWith('left'),
  'right links': (name) => name.endsWith('right'),
})) {
  test(`the tree breaks if its guard leaves out ${part}`, () => {
    assert.ok(Array.from({ length: 200 }).some((_, seed) => firstProblem(seed, omits) !== undefined));
  });
}

test('the binary tree has the right keys after every commit that snapshot isolation allows', () => {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + repeated(30); seed++) {
    assert.equal(
      firstProblem(seed, () => false, unbalanced),
      undefined,
      `seed ${seed}`,
    );
  }
});

for (const side of ['left', 'right']) {
  test(`the binary tree breaks if its guard leaves out ${side} links`, () => {
    const omits = (name) => name.endsWith(side);
    assert.ok(
      Array.from({ length: 200 }).some((_, seed) => firstProblem(seed, omits, unbalanced) !== undefined),
    );
  });
}
