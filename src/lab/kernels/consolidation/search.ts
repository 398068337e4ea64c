// Looks keys up in a wide tree, a team for each and a thread for each branch of a node. It has barriers but no
// scratchpad: the thread that finds the branch says so in global memory.

import type { Steps } from '../../machine/operation.js';
import type { Arrays } from './arrays.js';
import type { Problem, Program } from './program.js';
import { type Team, WARP } from './team.js';

const BLOCK_WARPS = 4;
const BRANCHES = BLOCK_WARPS * WARP;
const KEYS = BRANCHES ** 2;
const COMPARISONS = 2;

function setUp(arrays: Arrays, count: number): Problem {
  const { random } = arrays;
  // Each level ends in a bound that is above every query.
  const keys = arrays.input('keys', KEYS + 1, (index) => index + random.fraction());
  const root = arrays.input('root', BRANCHES + 1, (index) => keys.values[index * BRANCHES]);
  const queries = arrays.input('queries', count, () => 1 + random.fraction() * (KEYS - 1));
  const output = arrays.output(count);

  function* run(team: Team, job: number): Steps {
    const { lane } = team;
    const query = yield lane.loadCached(queries.address + job);
    let node = 0;
    for (const level of [root, keys]) {
      const children = team.shareOf(BRANCHES).map((branch) => node * BRANCHES + branch);
      const bounds = yield* team.loadAll(
        children.flatMap((child) => [level.address + child, level.address + child + 1]),
      );
      for (const [at, child] of children.entries()) {
        yield* team.compute(COMPARISONS);
        yield* lane.when(bounds[2 * at] <= query && query < bounds[2 * at + 1], function* () {
          yield lane.store(output + job, child);
        });
      }
      if (level === keys) return;
      yield* team.synchronize();
      node = yield lane.load(output + job);
      // All must have read it before the next level's finder overwrites it.
      yield* team.synchronize();
    }
  }

  const expected = queries.values.map((query) => keys.values.findIndex((key) => key > query) - 1);
  return { run, output, expected };
}

export const SEARCH: Program = {
  id: 'warp-search',
  summary: 'Searches of a wide tree, with barriers between its levels and no scratchpad',
  blockWarps: BLOCK_WARPS,
  aggregation: 'coarsen',
  // Two bounds, for each further thread that a lane stands for.
  resources: (teamSize) => ({ extraRegisters: 2 * (BRANCHES / teamSize - 1) }),
  setUp,
};
