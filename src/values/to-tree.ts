import { describe, WeftError } from '../errors.js';
import { describeClass, storableKind } from './kinds.js';
import { isInt32, isPrimitive, packPrimitive, type Primitive } from './leaves.js';
import { bytesOfLength } from './lengths.js';
import { checkValueBytes, MAX_VALUE_DEPTH, MAX_VALUE_ITEMS } from './limits.js';
import type { Packed } from './packed.js';
import { propertyStep, Refusal, refuseExtraProperties, refuseSymbolKeys, refuseType } from './refusal.js';
import { shapeOf, type Shape } from './shapes.js';
import { Kind, type Tree } from './tree.js';
import { packTypedArray } from './typed-arrays.js';

/** Up to here, searching a list is quicker than building a map. */
const MOST_LISTED_OBJECTS = 32;
/** From here on, a typed array is quicker than the codec. */
const FEWEST_DIRECT_NUMBERS = 128;
const HOLE: Tree = [Kind.Hole];

let walks = 0;

/**
 * One walk over a value, which checks it and copies it to a tree. Only the walk runs the value's getters, so
 * the codec sees just what was checked. from-tree.ts must meet objects, shapes and leaves in the same order.
 */
export class TreeBuilder {
  /** What is stored after the tree. */
  readonly parts: Packed[] = [];
  partBytes = 0;
  hasReferences = false;
  private readonly walk = walks++;
  private nextShapeKind: number = Kind.FirstShape;
  private items = 0;
  private depth = 0;
  private listed: object[] | undefined = undefined;
  private numbers: Map<object, number> | undefined = undefined;

  build(value: unknown): Tree {
    // The codec would drop the sign of -0.
    if (typeof value === 'number' ? !Object.is(value, -0) : typeof value === 'boolean') return value as Tree;
    if (typeof value === 'object' && value !== null) return this.object(value);
    if (typeof value === 'function' || typeof value === 'symbol') throw refuseType(`a ${typeof value}`);
    return this.leaf(packPrimitive(value as Primitive));
  }

  private addPart(part: Packed, bytes: number): void {
    this.parts[this.parts.length] = part;
    this.partBytes += bytes;
  }

  private leaf(leaf: Packed): Tree {
    checkValueBytes(this.partBytes + leaf.length);
    this.addPart(leaf, bytesOfLength(leaf.length) + leaf.length);
    return null;
  }

  private kindOfShape(shape: Shape): number {
    if (shape.walk !== this.walk) {
      shape.walk = this.walk;
      shape.kind = this.nextShapeKind++;
      this.addPart(shape.packed, shape.packed.length);
    }
    return shape.kind;
  }

  private countItems(count: number): void {
    this.items += count;
    if (this.items <= MAX_VALUE_ITEMS) return;
    throw new WeftError(
      'TOO_LARGE',
      `The value has more than ${MAX_VALUE_ITEMS} elements, properties and entries. Split it, or use typed arrays.`,
    );
  }

  /** The object's number if it was met before. Otherwise gives it the next one, and returns -1. */
  private meet(object: object): number {
    const { listed } = this;
    if (listed === undefined) {
      this.listed = [object];
      return -1;
    }
    if (listed.length < MOST_LISTED_OBJECTS) {
      for (let i = 0; i < listed.length; i++) if (listed[i] === object) return i;
      listed.push(object);
      return -1;
    }
    const numbers = (this.numbers ??= new Map(listed.map((known, number) => [known, number])));
    const number = numbers.get(object);
    if (number === undefined) numbers.set(object, numbers.size);
    return number ?? -1;
  }

  private object(object: object): Tree {
    const number = this.meet(object);
    if (number >= 0) {
      this.hasReferences = true;
      return [number, Kind.Reference];
    }
    const prototype: object | null = Object.getPrototypeOf(object);
    const kind = storableKind(object, prototype);
    if (kind === undefined) throw refuseType(describeClass(prototype));
    refuseSymbolKeys(object);
    switch (kind) {
      case 'Object':
      case 'Array':
      case 'Map':
      case 'Set':
        return this.container(object, kind, prototype);
      case 'Date':
        refuseExtraProperties(object, kind);
        return [Date.prototype.getTime.call(object), Kind.Date];
      default:
        return this.leaf(packTypedArray(object as ArrayBufferView, kind));
    }
  }

  private container(object: object, kind: string, prototype: object | null): Tree {
    if (++this.depth > MAX_VALUE_DEPTH) {
      throw new WeftError('TOO_LARGE', `The value is nested more than ${MAX_VALUE_DEPTH} deep. Flatten it.`);
    }
    let tree: Tree;
    if (kind === 'Object') tree = this.plainObject(object as Record<string, unknown>, prototype);
    else if (kind === 'Array') tree = this.array(object as unknown[]);
    else if (kind === 'Map') tree = this.map(object as Map<unknown, unknown>);
    else tree = this.set(object as Set<unknown>);
    this.depth--;
    return tree;
  }

  private plainObject(object: Record<string, unknown>, prototype: object | null): Tree {
    const names = Object.keys(object);
    const { length } = names;
    this.countItems(length);
    const shape = prototype === null ? undefined : shapeOf(names);
    if (shape === undefined) return this.namedObject(object, names, prototype);
    // Read before any is walked, to know whether the whole value is a record.
    const values = new Array<unknown>(length + 1);
    let isRecord = this.depth === 1;
    for (let i = 0; i < length; i++) if (!isPrimitive((values[i] = object[names[i]]))) isRecord = false;
    values[length] = this.kindOfShape(shape);
    if (isRecord) {
      for (let i = 0; i < length; i++) this.leaf(packPrimitive(values[i] as Primitive));
      return null;
    }
    for (let i = 0; i < length; i++) values[i] = this.property(values[i], names[i]);
    return values as Tree[];
  }

  private namedObject(
    object: Record<string, unknown>,
    names: readonly string[],
    prototype: object | null,
  ): Tree {
    const tree: Tree[] = [];
    for (const name of names) tree.push(this.build(name), this.property(object[name], name));
    if (prototype === null) tree.push(Kind.NullPrototypeObject);
    else tree.push(names.some((name) => name in Object.prototype) ? Kind.ShadowingObject : Kind.Object);
    return tree;
  }

  private property(value: unknown, name: string): Tree {
    try {
      return this.build(value);
    } catch (error) {
      throw Refusal.within(error, propertyStep(name));
    }
  }

  private array(array: unknown[]): Tree {
    const { length } = array;
    this.countItems(length);
    const tree = new Array<Tree>(length + 1);
    tree[length] = Kind.Array;
    let holes = 0;
    let index = 0;
    try {
      for (; index < length; index++) {
        const element = array[index];
        const isHole = element === undefined && !(index in array);
        if (isHole) holes++;
        tree[index] = isHole ? HOLE : this.build(element);
      }
    } catch (error) {
      throw Refusal.within(error, `[${index}]`);
    }
    refuseExtraProperties(array, 'Array', length - holes);
    return length < FEWEST_DIRECT_NUMBERS ? tree : this.numbersOr(tree, length);
  }

  private numbersOr(tree: Tree[], length: number): Tree {
    let areInt32 = true;
    for (let i = 0; i < length; i++) {
      const element = tree[i];
      if (typeof element !== 'number') return tree;
      areInt32 &&= isInt32(element);
    }
    const numbers = areInt32 ? new Int32Array(length) : new Float64Array(length);
    for (let i = 0; i < length; i++) numbers[i] = tree[i] as number;
    return [this.leaf(packTypedArray(numbers, numbers.constructor.name)), Kind.Numbers];
  }

  private map(map: Map<unknown, unknown>): Tree {
    refuseExtraProperties(map, 'Map');
    this.countItems(map.size);
    const tree: Tree[] = [];
    // A copy, because a getter may add to the map while it is walked.
    Array.from(map).forEach(([key, value], index) => {
      tree.push(this.member(key, index));
      try {
        tree.push(this.build(value));
      } catch (error) {
        throw Refusal.within(error, `.get(${describe(key)})`);
      }
    });
    tree.push(Kind.Map);
    return tree;
  }

  private set(set: Set<unknown>): Tree {
    refuseExtraProperties(set, 'Set');
    this.countItems(set.size);
    const tree = Array.from(set).map((member, index) => this.member(member, index));
    tree.push(Kind.Set);
    return tree;
  }

  private member(key: unknown, index: number): Tree {
    try {
      return this.build(key);
    } catch (error) {
      throw Refusal.within(error, `.keys()[${index}]`);
    }
  }
}
