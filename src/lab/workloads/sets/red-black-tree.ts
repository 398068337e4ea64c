// A red-black tree with parent links, as in Cormen and others, but with no sentinel for all updates to write.
//
// Under snapshot isolation, two updates can each rely on a word that the other changes. So a guarded update writes
// back the colours that it read, and a removal the child links of the nodes whose keys it takes. No other read needs it:
// - The search. A node that stays in the tree, or a link that stays empty, is still the right place for the key.
// - Links read while mending. Whoever changes one has the colour of a node at one end of it, as the reader does, or
//   writes a link that the reader writes, or only puts one black node in the place of another.

import type { Steps } from '../../machine/operation.js';
import type { Transaction } from '../../run/workload.js';
import type { Layout, Table } from '../layout.js';
import { type Build, type KeySet, NIL } from './key-set.js';

const FIELDS = ['key', 'left', 'right', 'parent', 'colour'];
const [KEY, LEFT, RIGHT, PARENT, COLOUR] = FIELDS.keys();
const BLACK = 0;
const RED = 1;
/** No red-black tree of under 2^32 nodes is deeper, so a longer walk has met an impossible state. */
const MOST_DEPTH = 64;

function opposite(side: number): number {
  return LEFT + RIGHT - side;
}

function checkDepth(depth: number): void {
  if (depth > MOST_DEPTH) throw new Error(`the tree is over ${MOST_DEPTH} deep`);
}

function fieldOf(node: number, field: number): number {
  if (node === NIL) throw new Error('the tree lacks a node that balance requires');
  return node + field;
}

/** `link` holds `node`, which has the key or is NIL. */
interface Place {
  readonly parent: number;
  readonly link: number;
  readonly node: number;
}

function* search(tx: Transaction, root: number, key: number): Steps<Place> {
  for (let parent = NIL, link = root, depth = 0; ; checkDepth(++depth)) {
    const node = yield* tx.read(link, 'search: link');
    if (node === NIL) return { parent, link, node };
    const met = yield* tx.read(node + KEY, 'search: key');
    if (met === key) return { parent, link, node };
    parent = node;
    link = node + (key < met ? LEFT : RIGHT);
  }
}

function* leftmost(tx: Transaction, top: number): Steps<number> {
  for (let node = top, depth = 0; ; checkDepth(++depth)) {
    const left = yield* tx.read(node + LEFT, 'search: successor');
    if (left === NIL) return node;
    node = left;
  }
}

/** What one attempt does to the tree once its search is over. */
class Update {
  readonly #reliedOn = new Map<number, number>();
  readonly #written = new Set<number>();

  constructor(
    private readonly tx: Transaction,
    private readonly root: number,
    private readonly label: string,
  ) {}

  *attach(fresh: number, key: number, { parent, link }: Place): Steps {
    // A node's links are NIL until it is used, and it is used once.
    yield* this.#set(fresh, KEY, key);
    yield* this.#set(fresh, PARENT, parent);
    yield* this.#set(fresh, COLOUR, RED);
    yield* this.#write(link, fresh);
    yield* this.#mendRed(fresh);
  }

  *detach(holder: number): Steps {
    let node = holder;
    let left = yield* this.#relyOn(node, LEFT);
    let right = yield* this.#relyOn(node, RIGHT);
    if (left !== NIL && right !== NIL) {
      node = yield* leftmost(this.tx, right);
      yield* this.#set(holder, KEY, yield* this.tx.read(node + KEY, 'search: key'));
      left = yield* this.#relyOn(node, LEFT);
      right = yield* this.#relyOn(node, RIGHT);
    }
    const child = left === NIL ? right : left;
    // A black leaf stays in place while the tree is mended, and stands for the path that will be short.
    if (child === NIL && !(yield* this.#isRed(node))) yield* this.#mendShort(node);
    yield* this.#replace(node, child);
    // An only child is red, and its parent was black.
    if (child !== NIL) yield* this.#set(child, COLOUR, BLACK);
  }

  *guard(): Steps {
    for (const [item, value] of this.#reliedOn) {
      if (!this.#written.has(item)) yield* this.tx.write(item, value, `${this.label}: guard`);
    }
  }

  /** `red` may have a red parent. */
  *#mendRed(red: number): Steps {
    for (let node = red, depth = 0; ; checkDepth(++depth)) {
      let parent = yield* this.#get(node, PARENT);
      if (parent === NIL) return yield* this.#set(node, COLOUR, BLACK);
      if (!(yield* this.#isRed(parent))) return;
      const grandparent = yield* this.#get(parent, PARENT);
      const side = yield* this.#sideOf(parent, grandparent);
      const uncle = yield* this.#get(grandparent, opposite(side));
      yield* this.#set(grandparent, COLOUR, RED);
      if (!(yield* this.#isRed(uncle))) {
        if ((yield* this.#sideOf(node, parent)) !== side) parent = yield* this.#rotate(parent, side);
        yield* this.#set(parent, COLOUR, BLACK);
        yield* this.#rotate(grandparent, opposite(side));
        return;
      }
      yield* this.#set(parent, COLOUR, BLACK);
      yield* this.#set(uncle, COLOUR, BLACK);
      node = grandparent;
    }
  }

  /** The paths through `short`, which is black, have one black node too few. */
  *#mendShort(short: number): Steps {
    for (let node = short, depth = 0; ; checkDepth(++depth)) {
      const parent = yield* this.#get(node, PARENT);
      if (parent === NIL) return;
      const near = yield* this.#sideOf(node, parent);
      const far = opposite(near);
      let sibling = yield* this.#get(parent, far);
      if (yield* this.#isRed(sibling)) {
        yield* this.#rotateAndSwapColours(parent, near);
        sibling = yield* this.#get(parent, far);
      }
      if (!(yield* this.#isRed(yield* this.#get(sibling, far)))) {
        if (!(yield* this.#isRed(yield* this.#get(sibling, near)))) {
          yield* this.#set(sibling, COLOUR, RED);
          if (yield* this.#isRed(parent)) return yield* this.#set(parent, COLOUR, BLACK);
          node = parent;
          continue;
        }
        sibling = yield* this.#rotateAndSwapColours(sibling, far);
      }
      yield* this.#set(yield* this.#get(sibling, far), COLOUR, BLACK);
      yield* this.#rotateAndSwapColours(parent, near);
      return;
    }
  }

  /** Moves `node` down to that side, and returns the child that takes its place. */
  *#rotate(node: number, side: number): Steps<number> {
    const riser = yield* this.#get(node, opposite(side));
    const inner = yield* this.#get(riser, side);
    yield* this.#replace(node, riser);
    yield* this.#set(node, opposite(side), inner);
    if (inner !== NIL) yield* this.#set(inner, PARENT, node);
    yield* this.#set(riser, side, node);
    yield* this.#set(node, PARENT, riser);
    return riser;
  }

  *#rotateAndSwapColours(node: number, side: number): Steps<number> {
    const riser = yield* this.#rotate(node, side);
    const colour = yield* this.#relyOn(node, COLOUR);
    yield* this.#set(node, COLOUR, yield* this.#relyOn(riser, COLOUR));
    yield* this.#set(riser, COLOUR, colour);
    return riser;
  }

  *#replace(node: number, heir: number): Steps {
    const parent = yield* this.#get(node, PARENT);
    yield* this.#write(parent === NIL ? this.root : parent + (yield* this.#sideOf(node, parent)), heir);
    if (heir !== NIL) yield* this.#set(heir, PARENT, parent);
  }

  *#sideOf(node: number, parent: number): Steps<number> {
    return (yield* this.#get(parent, LEFT)) === node ? LEFT : RIGHT;
  }

  *#isRed(node: number): Steps<boolean> {
    return node !== NIL && (yield* this.#relyOn(node, COLOUR)) === RED;
  }

  *#relyOn(node: number, field: number): Steps<number> {
    const value = yield* this.#get(node, field);
    this.#reliedOn.set(node + field, value);
    return value;
  }

  #get(node: number, field: number): Steps<number> {
    return this.tx.read(fieldOf(node, field), `${this.label}: ${FIELDS[field]}`);
  }

  #set(node: number, field: number, value: number): Steps {
    return this.#write(fieldOf(node, field), value);
  }

  #write(item: number, value: number): Steps {
    this.#written.add(item);
    return this.tx.write(item, value, this.label);
  }
}

export class RedBlackTree implements KeySet {
  readonly nodes: Table;
  readonly #layout: Layout;
  /** The item that links to the root. */
  readonly #root: number;
  readonly #guarded: boolean;

  constructor(name: string, { layout, nodes, padded, guarded }: Build) {
    this.#layout = layout;
    this.#root = layout.table(name, ['root'], 1).at(0);
    this.nodes = layout.table('node', FIELDS, nodes, padded);
    this.#guarded = guarded;
  }

  fill(items: Float64Array, keys: readonly number[], nodeOf: (index: number) => number): void {
    // Halving fills every level but the last, and that one is red.
    const fullLevels = Math.floor(Math.log2(keys.length + 1));
    const subtree = (from: number, to: number, parent: number, depth: number): number => {
      if (from === to) return NIL;
      const middle = (from + to) >>> 1;
      const node = nodeOf(middle);
      items[node + KEY] = keys[middle];
      items[node + LEFT] = subtree(from, middle, node, depth + 1);
      items[node + RIGHT] = subtree(middle + 1, to, node, depth + 1);
      items[node + PARENT] = parent;
      items[node + COLOUR] = depth < fullLevels ? BLACK : RED;
      return node;
    };
    items[this.#root] = subtree(0, keys.length, NIL, 0);
  }

  lockOf(): number {
    return this.#root;
  }

  *contains(tx: Transaction, key: number): Steps<boolean> {
    return (yield* search(tx, this.#root, key)).node !== NIL;
  }

  *insert(tx: Transaction, key: number, fresh: number): Steps<boolean> {
    const place = yield* search(tx, this.#root, key);
    if (place.node !== NIL) return false;
    const update = new Update(tx, this.#root, 'insert');
    yield* update.attach(fresh, key, place);
    if (this.#guarded) yield* update.guard();
    return true;
  }

  *remove(tx: Transaction, key: number): Steps<boolean> {
    const { node } = yield* search(tx, this.#root, key);
    if (node === NIL) return false;
    const update = new Update(tx, this.#root, 'remove');
    yield* update.detach(node);
    if (this.#guarded) yield* update.guard();
    return true;
  }

  keysIn(items: ArrayLike<number>): number[] | string {
    const { itemName } = this.#layout;
    const keys: number[] = [];
    const pending = [{ link: this.#root, parent: NIL, low: -Infinity, high: Infinity, blacks: 0 }];
    let blackHeight: number | undefined;
    for (const { link, parent, low, high, blacks } of pending) {
      const node = items[link];
      if (node === NIL) {
        blackHeight ??= blacks;
        if (blacks === blackHeight) continue;
        return `the path to ${itemName(link)} has ${blacks} black nodes, and another has ${blackHeight}.`;
      }
      if (!this.nodes.has(node)) return `${itemName(link)} leads to no node.`;
      const key = items[node + KEY];
      const isRed = items[node + COLOUR] === RED;
      if (!(key > low && key < high)) return `key ${key} is out of order.`;
      if (items[node + PARENT] !== parent)
        return `${itemName(node + PARENT)} is not the node that links to it.`;
      if (isRed && parent === NIL) return 'the root is red.';
      if (isRed && items[parent + COLOUR] === RED) return `key ${key} and its parent are both red.`;
      keys.push(key);
      const above = isRed ? blacks : blacks + 1;
      pending.push({ link: node + LEFT, parent: node, low, high: key, blacks: above });
      pending.push({ link: node + RIGHT, parent: node, low: key, high, blacks: above });
    }
    return keys;
  }
}
