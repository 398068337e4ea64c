// The default engine on plain transfers: against the unsafe kernel, under contention, and at ten times the batch.

import { bank, type BankOptions } from '../../examples/workloads/bank.js';
import type { Case, Group, Reading } from '../harness/suite.js';
import { hardware, largestBufferDuring, sharedDevice } from './device.js';
import { type Count, countName } from './figures.js';
import { LARGE_BANK, SMALL_BANK } from './sizes.js';
import { unsafeCase } from './unsafe-case.js';
import { WorkloadCase } from './workload-case.js';

const TRANSFERS = 262_144;
const HANDFUL = 5;

function transferCase(name: string, options: Omit<BankOptions, 'count'>, count = TRANSFERS): WorkloadCase {
  return new WorkloadCase(name, () => bank({ ...options, count }));
}

const transfers: Group = {
  name: 'gpu-transfers',
  title: '262,144 transfers on the default engine',
  hardware,
  cases: [
    unsafeCase('unsafe atomic adds', () => bank({ accounts: LARGE_BANK, count: TRANSFERS })),
    transferCase('2.5M accounts', { accounts: LARGE_BANK }),
    transferCase('6,000 accounts', { accounts: SMALL_BANK }),
    transferCase('2 accounts', { accounts: 2 }),
  ],
  rows: [
    {
      title: '2.5M accounts / unsafe atomic adds',
      figure: '2.5M accounts',
      against: ['unsafe atomic adds'],
      target: { atLeast: 0.2 },
    },
    {
      title: '2.5M accounts, % committed in parallel rounds',
      figure: countName('2.5M accounts', 'in parallel'),
      target: { atLeast: 95 },
    },
    ...['6,000 accounts', '2 accounts'].map((figure) => ({
      title: `${figure} / 2.5M accounts`,
      figure,
      against: ['2.5M accounts'],
      target: { atLeast: 1 / 3 },
    })),
  ],
};

const LEVELS = [
  ...[2, 16, 128, 512, 2048, SMALL_BANK, 65_536, LARGE_BANK].map((accounts) =>
    transferCase(`${accounts.toLocaleString('en-US')} accounts`, { accounts }),
  ),
  ...[0.7, 0.99, 1.5].map((skew) =>
    transferCase(`2.5M accounts, Zipf ${skew}`, { accounts: LARGE_BANK, skew }),
  ),
];

/** The counts are the same in every run, so the levels need not alternate, and one heap at a time will do. */
const everyLevel: Case = {
  name: 'every level of contention',
  prepare: async () => void (await sharedDevice()),
  async run(seconds) {
    const readings: Reading[] = [];
    for (const level of LEVELS) {
      await level.prepare();
      readings.push(...(await level.run(seconds)));
      level.release();
    }
    const worst = (count: Count): Reading => {
      const names = LEVELS.map(({ name }) => countName(name, count));
      const [most] = readings.filter(({ name }) => names.includes(name)).sort((a, b) => b.value - a.value);
      return { ...most, name: countName('the worst', count) };
    };
    return [...readings, worst('attempts'), worst('read-backs')];
  },
};

const contention: Group = {
  name: 'gpu-contention',
  title: '262,144 transfers over a range of contention',
  repeats: 1,
  hardware,
  cases: [everyLevel],
  rows: [
    { title: 'most attempts a commit', figure: countName('the worst', 'attempts'), target: { atMost: 2 } },
    {
      title: 'most read-backs a batch',
      figure: countName('the worst', 'read-backs'),
      target: { atMost: HANDFUL },
    },
  ],
};

/** Also reports the time of a batch, and the size of the buffer that holds its logs. */
function batchCase(name: string, count: number): Case {
  const timed = transferCase(name, { accounts: LARGE_BANK }, count);
  let logBytes = 0;
  return {
    name,
    async prepare() {
      logBytes = await largestBufferDuring(await sharedDevice(), 'weft logs', () => timed.prepare());
    },
    async run(seconds) {
      const [rate, ...counts] = await timed.run(seconds);
      return [
        rate,
        ...counts,
        { name: `${name}, time`, unit: 'ms', value: (1000 * count) / rate.value },
        { name: `${name}, logs`, unit: 'KiB', value: logBytes / 1024 },
      ];
    },
    release: () => timed.release(),
  };
}

const tenTimes: Group = {
  name: 'gpu-batch',
  title: 'Ten times the batch, on 2.5M accounts',
  hardware,
  cases: [batchCase('262,144 transfers', TRANSFERS), batchCase('2,621,440 transfers', 10 * TRANSFERS)],
  rows: Object.entries({ time: 12, logs: 1 }).map(([gauge, atMost]) => ({
    title: `${gauge} at ten times the batch`,
    figure: `2,621,440 transfers, ${gauge}`,
    against: [`262,144 transfers, ${gauge}`],
    target: { atMost },
  })),
};

export const TRANSFER_GROUPS: readonly Group[] = [transfers, contention, tenTimes];
