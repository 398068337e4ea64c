import { WeftError } from '../errors.js';
import type { Bytes } from './bytes.js';
import { readLeaf } from './leaves.js';
import { ESCAPE, Escape, type Tree, type TreeObject } from './tree.js';

/** The index of the first item after `ESCAPE` and the kind. */
const FIRST_OPERAND = 2;

function isEscape(tree: Tree): tree is Tree[] {
  return Array.isArray(tree) && tree.length >= FIRST_OPERAND && tree[0] === ESCAPE;
}

/** A wrong length would otherwise copy gigabytes, or a neighbour's bytes. */
export function endOfPart(start: number, length: number, end: number): number {
  if (Number.isInteger(length) && length > 0 && start + length <= end) return start + length;
  throw new WeftError('BAD_VALUE', "A stored value is damaged. Only Weft may write to a heap's memory.");
}

/** Undoes the escapes of a freshly decoded tree, in place, in the order that to-tree.ts made them. */
export class TreeReader {
  private readonly objects: object[] = [];

  constructor(
    private readonly source: Bytes,
    private nextLeaf: number,
    private readonly end: number,
  ) {}

  read(tree: Tree): unknown {
    if (typeof tree !== 'object' || tree === null) return tree;
    if (isEscape(tree)) return this.escaped(tree);
    return Array.isArray(tree) ? this.array(tree) : this.plainObject(tree);
  }

  /** Called before an object is filled, since what it holds may refer to it. */
  private meet<T extends object>(object: T): T {
    this.objects.push(object);
    return object;
  }

  private array(tree: Tree[]): unknown[] {
    const array: unknown[] = this.meet(tree);
    for (let i = 0; i < tree.length; i++) {
      const element = tree[i];
      if (isEscape(element) && element[1] === Escape.Hole) Reflect.deleteProperty(array, i);
      else array[i] = this.read(element);
    }
    return array;
  }

  private plainObject(tree: TreeObject): object {
    const object: Record<string, unknown> = this.meet(tree);
    for (const name in tree) {
      if (!Object.prototype.hasOwnProperty.call(tree, name)) continue;
      const value = tree[name];
      if (typeof value === 'object') object[name] = this.read(value);
    }
    return object;
  }

  private escaped(tree: Tree[]): unknown {
    switch (tree[1] as Escape) {
      case Escape.Leaf:
        return this.leaf(tree[FIRST_OPERAND] as number);
      case Escape.Reference:
        return this.objects[tree[FIRST_OPERAND] as number];
      case Escape.Date:
        return this.meet(new Date(tree[FIRST_OPERAND] as number));
      case Escape.Set:
        return this.set(tree);
      case Escape.Map:
        return this.map(tree);
      case Escape.Object:
        return this.properties(tree, {});
      default:
        return this.properties(tree, Object.create(null));
    }
  }

  private leaf(length: number): unknown {
    const start = this.nextLeaf;
    this.nextLeaf = endOfPart(start, length, this.end);
    const leaf = readLeaf(this.source, start, this.nextLeaf);
    return typeof leaf === 'object' && leaf !== null ? this.meet(leaf) : leaf;
  }

  private set(tree: Tree[]): Set<unknown> {
    const set = this.meet(new Set());
    for (let i = FIRST_OPERAND; i < tree.length; i++) set.add(this.read(tree[i]));
    return set;
  }

  private map(tree: Tree[]): Map<unknown, unknown> {
    const map = this.meet(new Map());
    for (let i = FIRST_OPERAND; i < tree.length; i += 2) map.set(this.read(tree[i]), this.read(tree[i + 1]));
    return map;
  }

  private properties(tree: Tree[], object: object): object {
    this.meet(object);
    const operands = tree.slice(FIRST_OPERAND).map((operand) => this.read(operand));
    const count = operands.length / 2;
    for (let i = 0; i < count; i++) {
      const value = operands[i];
      const name = operands[count + i] as string;
      // Assigning to `__proto__` would set the prototype.
      Object.defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true });
    }
    return object;
  }
}
