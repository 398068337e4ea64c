import type { Workload } from '../run/workload.js';
import { atm } from './atm.js';
import { capacity } from './capacity.js';
import { cloth } from './cloth.js';
import { hashtable } from './hashtable.js';
import { memcached } from './memcached.js';
import { octree } from './octree.js';
import { randomPrograms } from './random-programs.js';
import { eigenbench, randomArray } from './scattered/index.js';
import { bintree, hashmap, list, rbtree } from './sets/index.js';
import { tpcc } from './tpcc/index.js';
import { array, bank } from './transfers.js';

export const WORKLOADS: readonly Workload[] = [
  bank,
  array,
  list,
  bintree,
  rbtree,
  hashmap,
  tpcc,
  atm,
  hashtable,
  cloth,
  octree,
  randomArray,
  eigenbench,
  memcached,
  capacity,
  randomPrograms,
];
