// The searches throw at the first schedule that breaks a promise (explorer/world.js).

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { EFFORT, FIRST_SEED, scaled } from '../effort.js';
import { buildKernel, describeSite } from './explorer/build.js';
import { Explorer } from './explorer/explorer.js';
import { formatTurns } from './explorer/turns.js';
import { generated } from './scenarios/generated.js';
import { generatedOnTable } from './scenarios/generated-tables.js';
import { scenarios } from './scenarios/index.js';

const GENERATED_SCENARIOS = scaled(1500);
const GENERATED_ON_TABLES = scaled(600);

/** Formatting comes before any sharing, ids are the directory's, and no test runs the clock out. */
const NEVER_STOPPED = /^(format\w*|uniqueId): |^takeSnapshot: store64\(word, 0\)/;

const build = await buildKernel();
const explorer = new Explorer(build);

describe('with a thread woken late or stopped for good at each access, and under random schedules', () => {
  for (const scenario of Object.values(scenarios)) {
    test(scenario.name, () => explorer.explore(scenario, { effort: EFFORT, firstSeed: FIRST_SEED }));
  }

  test('generated programs keep every promise', (t) => {
    const last = FIRST_SEED + GENERATED_SCENARIOS;
    for (let seed = FIRST_SEED; seed < last; seed++) explorer.runRandomly(generated(seed), seed);
    t.diagnostic(`${explorer.schedules} schedules in all, at an effort of ${EFFORT}`);
  });

  test('generated programs on a hash table keep every promise', () => {
    const last = FIRST_SEED + GENERATED_ON_TABLES;
    for (let seed = FIRST_SEED; seed < last; seed++) explorer.runRandomly(generatedOnTable(seed), seed);
  });

  test('those schedules paused a thread, and stopped one, before every shared access in the source', (t) => {
    if (process.execArgv.some((option) => option.startsWith('--test-name-pattern'))) return t.skip();
    const missed = build.sites.filter(
      (site) => !explorer.pausedAt.has(site) || !explorer.stoppedAt.has(site),
    );
    assert.deepEqual(
      missed.filter(({ within, text }) => !NEVER_STOPPED.test(`${within}: ${text}`)).map(describeSite),
      [],
    );
  });
});

test('a seed gives the same run every time, and its schedule plays it again', () => {
  const trace = (world) => `${formatTurns(world.turns)} ${world.time}\n${world.history}`;
  for (let seed = 1; seed <= 50; seed++) {
    const world = explorer.runRandomly(generated(seed), seed);
    assert.equal(trace(explorer.runRandomly(generated(seed), seed)), trace(world));
    assert.equal(trace(explorer.replay(generated(seed), formatTurns(world.turns))), trace(world));
  }
});
