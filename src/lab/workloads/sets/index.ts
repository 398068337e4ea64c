// The workloads on sets, with their papers' parameters.

import { defineWorkload } from '../../run/workload.js';
import { onSimt, transactionsOption } from '../choices.js';
import { BinaryTree } from './binary-tree.js';
import { Chains } from './chains.js';
import { keySetScenario, SET_OPTIONS, UPDATES } from './key-set.js';
import { RedBlackTree } from './red-black-tree.js';

const ELEMENTS = { help: 'How many keys there are at first' } as const;

/** GPU programs pack their nodes, and run one transaction a thread. A step of a search tests and branches twice. */
const GPU_STYLE = { padded: false, transactions: 1, accessWork: 2 };

/** SI-TM, section 6.2. The paper on input acceptance has `elements=256 updates=20 alternate=true`. */
export const list = defineWorkload({
  id: 'list',
  summary: 'Lookups, inserts and removals on a sorted linked list',
  options: {
    elements: { ...ELEMENTS, default: 100, paper: 1000 },
    updates: { ...UPDATES, default: 80 },
    transactions: transactionsOption(30, 1000),
    ...SET_OPTIONS,
  },
  on: onSimt(
    { ...GPU_STYLE, threads: 64, elements: 32 },
    { threads: 100, elements: 0, updates: 100, edits: 'insert' },
  ),
  create: (context) =>
    keySetScenario(context, context.options.elements, (build) => new Chains('the list', 1, build)),
});

/** SI-TM, section 6.2. */
export const rbtree = defineWorkload({
  id: 'rbtree',
  summary: 'Lookups, inserts and removals on a red-black tree',
  options: {
    elements: { ...ELEMENTS, default: 100 },
    updates: { ...UPDATES, default: 50 },
    transactions: transactionsOption(100, 1000),
    ...SET_OPTIONS,
  },
  on: onSimt(
    { ...GPU_STYLE, threads: 128, elements: 500 },
    { threads: 200, elements: 1000, updates: 100, edits: 'mixed' },
  ),
  create: (context) =>
    keySetScenario(context, context.options.elements, (build) => new RedBlackTree('the tree', build)),
});

/** Chen, Peng and Irving, "Accelerating GPU Hardware Transactional Memory with Snapshot Isolation" (2017), Table 3. */
export const bintree = defineWorkload({
  id: 'bintree',
  summary: 'Lookups, inserts and removals on a binary search tree that is not balanced',
  options: {
    elements: { ...ELEMENTS, default: 100, paper: 1000 },
    updates: { ...UPDATES, default: 50 },
    transactions: transactionsOption(100),
    ...SET_OPTIONS,
  },
  on: onSimt(
    { ...GPU_STYLE, threads: 128, elements: 500 },
    { threads: 1000, elements: 1000, updates: 100, edits: 'remove' },
  ),
  create: (context) => keySetScenario(context, context.options.elements, (build) => new BinaryTree(build)),
});

/** SI-HTM, section 4.1. P8TM's large buckets have `perBucket=500`. */
export const hashmap = defineWorkload({
  id: 'hashmap',
  summary: 'Lookups, inserts and removals on a hash map whose buckets are sorted lists',
  options: {
    buckets: { default: 100, paper: 1000, min: 1, help: 'How many buckets there are; few give contention' },
    perBucket: { default: 50, paper: 200, min: 1, help: 'How many keys a bucket has at first, on average' },
    updates: { ...UPDATES, default: 10 },
    transactions: transactionsOption(100),
    ...SET_OPTIONS,
    alternate: { ...SET_OPTIONS.alternate, default: true },
  },
  on: onSimt(
    { ...GPU_STYLE, threads: 256, buckets: 100, perBucket: 8, transactions: 2 },
    { buckets: 1000, perBucket: 200 },
  ),
  create(context) {
    const { buckets, perBucket } = context.options;
    return keySetScenario(context, buckets * perBucket, (build) => new Chains('bucket', buckets, build));
  },
});
