// Every engine is serializable. For one of them: node scripts/with-adapter.js --test-name-pattern=^auto THIS_FILE

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FIRST_SEED, LARGE, scaled, unlessLarge } from '../effort.js';
import { CONFIGURATIONS, ENGINE_DEFAULTS, titleOf } from './support/configurations.js';
import { ARRAY_LENGTH } from './support/programs.js';
import { Replay } from './support/replay.js';

/** Without a serial drain a hot spot takes a round for each commit, so the hotter batches are the shorter. */
const CONTENTIONS = [
  { span: 2, count: 40 },
  { span: 60, count: 200 },
  { span: 4000, count: 1200 },
];
const LARGEST_ROUND = 65_536;

async function withReplay(configuration, options, use) {
  const replay = await Replay.create(configuration, FIRST_SEED, options);
  await use(replay).finally(() => replay.gpu.destroy());
}

for (const configuration of CONFIGURATIONS) {
  const title = titleOf(configuration);
  const isDefault = ENGINE_DEFAULTS.includes(configuration);
  const skip = !isDefault && unlessLarge('compiles a variant of an engine');

  test(`${title}: random programs replay in the reported order`, { skip }, (t) =>
    withReplay(configuration, {}, async (replay) => {
      const [updates, queries] = await Promise.all([
        replay.defineInterpreter(),
        replay.defineInterpreter({ readOnly: true }),
      ]);
      const repeatedly = (name, check) =>
        t.test(`${title}: ${name}`, async () => {
          for (let pass = 0; pass < scaled(1); pass++) await check();
        });

      for (const style of ['free', 'writeSkew', 'blindWrites', 'mostlyAdds']) {
        await repeatedly(`in the style ${style}, at any contention`, async () => {
          for (const contention of CONTENTIONS) await replay.check(updates({ ...contention, style }));
        });
      }

      await repeatedly('with faults that depend on what was read', async () => {
        const { failures } = await replay.check(updates({ span: 200, count: 500, style: 'faulty' }));
        assert.deepEqual(
          new Set(failures.map(({ cause }) => cause)),
          new Set(['index', 'maxReads', 'maxWrites']),
        );
      });

      await repeatedly('in mixed batches, some read-only and one empty', async () => {
        for (const { span, count } of CONTENTIONS) {
          await replay.check(
            queries({ span, count }),
            updates({ span, count: count / 2 }),
            updates({ span, count: 0 }),
            updates({ span, count: count / 4, style: 'writeSkew' }),
            queries({ span, count: 7 }),
          );
        }
      });

      await repeatedly('in batches of 0, 1, and sizes that fill no workgroup', async () => {
        for (const count of [0, 1, 2, 31, 33, 63, 65, 257]) {
          await replay.check(updates({ span: 300, count }));
          await replay.check(queries({ span: 300, count }));
        }
      });
    }),
  );

  if (!isDefault) continue;

  test(`${title}: a generated body replays in a batch that no round can hold, in workgroups of 256`, () =>
    withReplay({ ...configuration, workgroupSize: 256 }, {}, async (replay) => {
      const skews = await replay.defineGenerated('writeSkew');
      await replay.check(skews({ span: 100, count: 300 }));
      await replay.check(skews({ span: ARRAY_LENGTH, count: LARGEST_ROUND + 1001 }));
    }));

  test(`${title}: generated bodies replay while the counters wrap, in workgroups of 32`, () =>
    withReplay({ ...configuration, workgroupSize: 32 }, { age: 5 }, async (replay) => {
      const kinds = await Promise.all([
        replay.defineGenerated('withoutAdds'),
        ...Array.from({ length: scaled(1) }, () => replay.defineGenerated('free')),
      ]);
      for (const contention of CONTENTIONS.toReversed())
        await replay.check(...kinds.map((kind) => kind(contention)));
      for (const kind of kinds) await replay.check(kind({ span: 300, count: 300 }));
    }));
}

for (const [logs, limits, style] of [
  ['in registers', { maxReads: 4, maxWrites: 4 }, 'short'],
  ['with filters of several words', { maxReads: 100, maxWrites: 70, oneArray: !LARGE }, 'free'],
]) {
  test(`random programs replay with logs ${logs}`, () =>
    withReplay({}, {}, async (replay) => {
      const updates = await replay.defineInterpreter(limits);
      for (const { span, count } of CONTENTIONS)
        await replay.check(updates({ span, count: scaled(5 * count), style }));
    }));
}
