// Sorted, singly linked chains: one is a list, and many are a hash map. Key k belongs to chain k modulo their number.

import type { Steps } from '../../machine/operation.js';
import type { Transaction } from '../../run/workload.js';
import type { Layout, Table } from '../layout.js';
import { type Build, type KeySet, NIL } from './key-set.js';

const KEY = 0;
const NEXT = 1;

/** Where a key is or would be: `link` holds `node`, the first whose key is no smaller. */
interface Place {
  readonly link: number;
  readonly node: number;
  readonly found: boolean;
}

/** Only a design that is not opaque shows keys out of order. Stopping there rules out going round a cycle. */
function ascending(previous: number, key: number): number {
  if (!(key > previous)) throw new Error(`key ${key} comes after key ${previous}`);
  return key;
}

export class Chains implements KeySet {
  readonly nodes: Table;
  readonly #layout: Layout;
  readonly #heads: Table;
  readonly #guarded: boolean;

  constructor(name: string, chains: number, { layout, nodes, padded, guarded }: Build) {
    this.#layout = layout;
    this.#heads = layout.table(name, ['head'], chains, padded);
    this.nodes = layout.table('node', ['key', 'next'], nodes, padded);
    this.#guarded = guarded;
  }

  fill(items: Float64Array, keys: readonly number[], nodeOf: (index: number) => number): void {
    for (let index = keys.length - 1; index >= 0; index--) {
      const node = nodeOf(index);
      const head = this.#headOf(keys[index]);
      items[node + KEY] = keys[index];
      items[node + NEXT] = items[head];
      items[head] = node;
    }
  }

  lockOf(key: number): number {
    return this.#headOf(key);
  }

  *contains(tx: Transaction, key: number): Steps<boolean> {
    return (yield* this.#find(tx, key, 'lookup: link')).found;
  }

  *insert(tx: Transaction, key: number, fresh: number): Steps<boolean> {
    const { link, node, found } = yield* this.#find(tx, key, 'insert: link');
    if (found) return false;
    yield* tx.write(fresh + KEY, key, 'insert: new node');
    yield* tx.write(fresh + NEXT, node, 'insert: new node');
    yield* tx.write(link, fresh, 'insert: link in');
    return true;
  }

  *remove(tx: Transaction, key: number): Steps<boolean> {
    const { link, node, found } = yield* this.#find(tx, key, 'remove: link');
    if (!found) return false;
    yield* tx.write(link, yield* tx.read(node + NEXT, "remove: removed node's link"), 'remove: unlink');
    // Line 10 of SI-TM's Listing 2. Whoever inserts or removes just after this node writes the same link.
    if (this.#guarded) yield* tx.write(node + NEXT, NIL, 'remove: guard');
    return true;
  }

  /** Empties the chain that this key belongs to, and gives the keys that it had. */
  *clear(tx: Transaction, key: number): Steps<number[]> {
    const head = this.#headOf(key);
    const keys: number[] = [];
    for (let link = head; ;) {
      const node = yield* tx.read(link, 'clear: link');
      // Any insert or removal in this chain writes one of these links.
      if (this.#guarded) yield* tx.write(link, NIL, 'clear: guard');
      if (node === NIL) break;
      keys.push(ascending(keys.at(-1) ?? -1, yield* tx.read(node + KEY, 'key')));
      link = node + NEXT;
    }
    if (keys.length > 0) yield* tx.write(head, NIL, 'clear: unlink');
    return keys;
  }

  keysIn(items: ArrayLike<number>): number[] | string {
    const { itemName } = this.#layout;
    const keys: number[] = [];
    for (let chain = 0; chain < this.#heads.rows; chain++) {
      const head = this.#heads.at(chain);
      for (let link = head, previous = -1; items[link] !== NIL; link = items[link] + NEXT) {
        if (!this.nodes.has(items[link])) return `${itemName(link)} leads to no node.`;
        const key = items[items[link] + KEY];
        if (!(key > previous)) return `key ${key} comes after key ${previous}.`;
        if (this.#headOf(key) !== head) return `key ${key} is in the chain from ${itemName(head)}.`;
        keys.push(key);
        previous = key;
      }
    }
    return keys;
  }

  #headOf(key: number): number {
    return this.#heads.at(key % this.#heads.rows);
  }

  *#find(tx: Transaction, key: number, site: string): Steps<Place> {
    for (let link = this.#headOf(key), previous = -1; ;) {
      const node = yield* tx.read(link, site);
      if (node === NIL) return { link, node, found: false };
      const met = yield* tx.read(node + KEY, 'key');
      if (met >= key) return { link, node, found: met === key };
      previous = ascending(previous, met);
      link = node + NEXT;
    }
  }
}
