import type { Workload } from '../run/workload.js';
import { atm } from './atm.js';
import { capacity } from './capacity.js';
import { cloth } from './cloth.js';
import { hashtable } from './hashtable.js';
import { kmeans } from './kmeans.js';
import { labyrinth } from './labyrinth/index.js';
import { memcached } from './memcached.js';
import { octree } from './octree.js';
import { probing } from './probing.js';
import { queue } from './queue.js';
import { randomPrograms } from './random-programs.js';
import { eigenbench, randomArray } from './scattered/index.js';
import { bintree, hashmap, list, rbtree } from './sets/index.js';
import { spmv } from './spmv.js';
import { tpcc } from './tpcc/index.js';
import { array, bank } from './transfers.js';
import { vacation } from './vacation/index.js';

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
  spmv,
  vacation,
  kmeans,
  labyrinth,
  randomArray,
  eigenbench,
  memcached,
  probing,
  queue,
  capacity,
  randomPrograms,
];
