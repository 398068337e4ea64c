/**
 * What the codec is given: arrays, numbers and booleans. Each array stands for an object, and ends with a `Kind`.
 * Null stands for the next leaf, which is stored after the tree.
 */
export type Tree = null | boolean | number | Tree[];

/** The last item of an array in a tree, and what comes before it. */
export const enum Kind {
  /** The elements. */
  Array,
  /** A leaf: the typed array that holds the elements, which are all numbers. */
  Numbers,
  /** Nothing: the array has no element here. */
  Hole,
  /** The number of an object met before. Objects of all kinds are numbered as they are first met. */
  Reference,
  /** The time. */
  Date,
  /** The members. */
  Set,
  /** Keys and values in turn. */
  Map,
  /** Names and values in turn; as for the next two. */
  Object,
  /** One with a name that objects inherit, such as `__proto__`, which an assignment might not make its own. */
  ShadowingObject,
  NullPrototypeObject,
  /**
   * The values of an object of the first shape. Those after it stand for the further shapes. Each shape is stored
   * among the leaves, where it is first needed.
   */
  FirstShape,
}
