import type { Bytes } from './bytes.js';
import { decodeMessage } from './codec.js';
import { readLeaf } from './leaves.js';
import { bytesOfLength, readLength } from './lengths.js';
import { damagedValue } from './refusal.js';
import { readShape, type Shape } from './shapes.js';
import { Kind, type Tree } from './tree.js';

function isHole(tree: Tree): boolean {
  return Array.isArray(tree) && tree[tree.length - 1] === Kind.Hole;
}

/** Makes a value from a stored tree, and meets its objects, shapes and leaves in the order that to-tree.ts did. */
export class TreeReader {
  private readonly objects: object[] | undefined;
  private shapes: Shape[] | undefined = undefined;

  constructor(
    private readonly source: Bytes,
    private next: number,
    private readonly end: number,
    hasReferences: boolean,
  ) {
    this.objects = hasReferences ? [] : undefined;
  }

  value(): unknown {
    const start = this.passPart();
    return this.read(decodeMessage(this.source, start, this.next - start) as Tree);
  }

  record(): object {
    const { names } = this.nextShape();
    const object: Record<string, unknown> = {};
    for (let i = 0; i < names.length; i++) object[names[i]] = this.nextLeaf();
    return object;
  }

  private nextLeaf(): unknown {
    const start = this.passPart();
    return readLeaf(this.source, start, this.next);
  }

  private nextShape(): Shape {
    const shape = readShape(this.source, this.next);
    this.next += shape.packed.length;
    return shape;
  }

  /** Returns where the part's bytes start. A wrong length would otherwise copy gigabytes, or a neighbour's bytes. */
  private passPart(): number {
    const length = readLength(this.source, this.next);
    const start = this.next + bytesOfLength(length);
    this.next = start + length;
    if (length > 0 && this.next <= this.end) return start;
    throw damagedValue();
  }

  private read(tree: Tree): unknown {
    if (typeof tree !== 'object') return tree;
    return tree === null ? this.leaf() : this.object(tree);
  }

  /** Called before an object is filled, since what it holds may refer to it. */
  private meet<T extends object>(object: T): T {
    this.objects?.push(object);
    return object;
  }

  private leaf(): unknown {
    const leaf = this.nextLeaf();
    return typeof leaf === 'object' && leaf !== null ? this.meet(leaf) : leaf;
  }

  private object(tree: Tree[]): unknown {
    const kind = tree.pop() as Kind;
    if (kind >= Kind.FirstShape) return this.shapedObject(tree, this.shape(kind - Kind.FirstShape));
    switch (kind) {
      case Kind.Array:
        return this.array(tree);
      case Kind.Numbers:
        return this.meet(this.numbers());
      case Kind.Reference:
        return this.objects?.[tree[0] as number];
      case Kind.Date:
        return this.meet(new Date(tree[0] as number));
      case Kind.Set:
        return this.set(tree);
      case Kind.Map:
        return this.map(tree);
      default:
        return this.namedObject(tree, kind);
    }
  }

  private shape(number: number): Shape {
    const { shapes } = this;
    if (shapes !== undefined && number < shapes.length) return shapes[number];
    const shape = this.nextShape();
    if (shapes === undefined) this.shapes = [shape];
    else shapes.push(shape);
    return shape;
  }

  private shapedObject(tree: Tree[], { names }: Shape): object {
    const object = this.meet<Record<string, unknown>>({});
    for (let i = 0; i < names.length; i++) object[names[i]] = this.read(tree[i]);
    return object;
  }

  private namedObject(tree: Tree[], kind: Kind): object {
    const object = this.meet<Record<string, unknown>>(
      kind === Kind.NullPrototypeObject ? Object.create(null) : {},
    );
    for (let i = 0; i < tree.length; i += 2) {
      const name = this.read(tree[i]) as string;
      const value = this.read(tree[i + 1]);
      if (kind !== Kind.ShadowingObject) object[name] = value;
      else
        Object.defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true });
    }
    return object;
  }

  private array(tree: Tree[]): unknown[] {
    const array: unknown[] = this.meet(tree);
    for (let i = 0; i < tree.length; i++) {
      const element = tree[i];
      if (typeof element !== 'object') continue;
      if (isHole(element)) Reflect.deleteProperty(array, i);
      else array[i] = this.read(element);
    }
    return array;
  }

  private numbers(): number[] {
    const elements = this.nextLeaf();
    if (!(elements instanceof Int32Array || elements instanceof Float64Array)) throw damagedValue();
    const array = new Array<number>(elements.length);
    for (let i = 0; i < array.length; i++) array[i] = elements[i];
    return array;
  }

  private set(tree: Tree[]): Set<unknown> {
    const set = this.meet(new Set());
    for (const member of tree) set.add(this.read(member));
    return set;
  }

  private map(tree: Tree[]): Map<unknown, unknown> {
    const map = this.meet(new Map());
    for (let i = 0; i < tree.length; i += 2) map.set(this.read(tree[i]), this.read(tree[i + 1]));
    return map;
  }
}
