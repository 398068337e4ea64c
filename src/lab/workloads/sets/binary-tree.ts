// A binary search tree that is never balanced. A node with two children is removed by taking its successor's key.
//
// No node is used twice and none moves down, so no mixture of states has a cycle. Under snapshot isolation, a guarded
// removal writes both links of each node whose key it takes. That suffices: the keys that belong at an empty link only
// grow in number until the link is written.

import type { Steps } from '../../machine/operation.js';
import type { Transaction } from '../../run/workload.js';
import type { Layout, Table } from '../layout.js';
import { type Build, type KeySet, NIL } from './key-set.js';

const FIELDS = ['key', 'left', 'right'];
const [KEY, LEFT, RIGHT] = FIELDS.keys();

/** `link` holds `node`. */
interface Place {
  readonly link: number;
  readonly node: number;
}

/** The node that has the key, or else NIL where it would be. */
function* search(tx: Transaction, root: number, key: number): Steps<Place> {
  for (let link = root; ;) {
    const node = yield* tx.read(link, 'search: link');
    const met = node === NIL ? key : yield* tx.read(node + KEY, 'search: key');
    if (met === key) return { link, node };
    link = node + (key < met ? LEFT : RIGHT);
  }
}

function* leftmost(tx: Transaction, top: Place): Steps<Place> {
  for (let place = top; ;) {
    const link = place.node + LEFT;
    const node = yield* tx.read(link, 'remove: successor');
    if (node === NIL) return place;
    place = { link, node };
  }
}

function* guard(tx: Transaction, node: number, left: number, right: number): Steps {
  yield* tx.write(node + LEFT, left, 'remove: guard');
  yield* tx.write(node + RIGHT, right, 'remove: guard');
}

export class BinaryTree implements KeySet {
  readonly nodes: Table;
  readonly #layout: Layout;
  /** The item that links to the root. */
  readonly #root: number;
  readonly #guarded: boolean;

  constructor({ layout, nodes, padded, guarded }: Build) {
    this.#layout = layout;
    this.#root = layout.table('the tree', ['root'], 1).at(0);
    this.nodes = layout.table('node', FIELDS, nodes, padded);
    this.#guarded = guarded;
  }

  fill(items: Float64Array, keys: readonly number[], nodeOf: (index: number) => number): void {
    // The shape comes from inserting the nodes in the order of their allocation.
    for (const index of [...keys.keys()].sort((a, b) => nodeOf(a) - nodeOf(b))) {
      let link = this.#root;
      while (items[link] !== NIL)
        link = items[link] + (keys[index] < items[items[link] + KEY] ? LEFT : RIGHT);
      items[link] = nodeOf(index);
      items[nodeOf(index) + KEY] = keys[index];
    }
  }

  lockOf(): number {
    return this.#root;
  }

  *contains(tx: Transaction, key: number): Steps<boolean> {
    return (yield* search(tx, this.#root, key)).node !== NIL;
  }

  *insert(tx: Transaction, key: number, fresh: number): Steps<boolean> {
    const { link, node } = yield* search(tx, this.#root, key);
    if (node !== NIL) return false;
    // A node's links are NIL until it is used.
    yield* tx.write(fresh + KEY, key, 'insert: new node');
    yield* tx.write(link, fresh, 'insert: link in');
    return true;
  }

  *remove(tx: Transaction, key: number): Steps<boolean> {
    const { link, node } = yield* search(tx, this.#root, key);
    if (node === NIL) return false;
    const left = yield* tx.read(node + LEFT, 'remove: child');
    const right = yield* tx.read(node + RIGHT, 'remove: child');
    if (this.#guarded) yield* guard(tx, node, left, right);
    if (left === NIL || right === NIL) {
      yield* tx.write(link, left === NIL ? right : left, 'remove: unlink');
      return true;
    }
    const successor = yield* leftmost(tx, { link: node + RIGHT, node: right });
    const rest = yield* tx.read(successor.node + RIGHT, "remove: successor's child");
    if (this.#guarded) yield* guard(tx, successor.node, NIL, rest);
    yield* tx.write(node + KEY, yield* tx.read(successor.node + KEY, 'remove: move key'), 'remove: move key');
    yield* tx.write(successor.link, rest, 'remove: unlink successor');
    return true;
  }

  keysIn(items: ArrayLike<number>): number[] | string {
    const keys: number[] = [];
    const pending = [{ link: this.#root, low: -Infinity, high: Infinity }];
    for (const { link, low, high } of pending) {
      const node = items[link];
      if (node === NIL) continue;
      if (!this.nodes.has(node)) return `${this.#layout.itemName(link)} leads to no node.`;
      const key = items[node + KEY];
      if (!(key > low && key < high)) return `key ${key} is out of order.`;
      keys.push(key);
      pending.push({ link: node + LEFT, low, high: key }, { link: node + RIGHT, low: key, high });
    }
    return keys;
  }
}
