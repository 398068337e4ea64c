// Insertion into a hash table from a small pool of keys, after the hash-table benchmark of Wang, Fussell and Lin. Each
// key has a chain, and a transaction puts a node at its head and returns the old head.

import { Random } from './random.js';
import { demand, type Workload } from './workload.js';

export interface KeyPoolOptions {
  keys: number;
  count: number;
  seed?: number;
}

/** Nodes count from 1, and 0 ends a chain. Each insertion has a node of its own. */
export type Chains = { heads: Uint32Array; links: Uint32Array };

const INSERT = /* wgsl */ `
  let head = heads_get(args.key);
  links_set(args.node, head);
  heads_set(args.key, args.node);
  return head;`;

export function keyPool({ keys, count, seed = 1 }: KeyPoolOptions): Workload<Chains> {
  const random = new Random(seed);
  const key = Uint32Array.from({ length: count }, () => random.below(keys));
  const node = key.map((_, index) => index + 1);
  return {
    count,
    arrays: { heads: new Uint32Array(keys), links: new Uint32Array(count + 1) },

    async batches(gpu) {
      const insert = await gpu.define({ args: { key: 'u32', node: 'u32' }, returns: 'u32', body: INSERT });
      return [insert.batch({ key, node })];
    },

    replay({ heads, links }, index) {
      links[node[index]] = heads[key[index]];
      heads[key[index]] = node[index];
      return links[node[index]];
    },

    checkInvariant({ heads, links }) {
      let found = 0;
      heads.forEach((head, own) => {
        for (let at = head; at !== 0; at = links[at])
          demand(key[at - 1] === own && ++found <= count, `The node ${at} is a repeat or a stray`);
      });
      demand(found === count, `The table has ${found} of ${count} nodes`);
    },
  };
}
