import { libitmCase } from '../bank/libitm.js';
import { contenderNamed, trialCase } from '../bank/trial.js';
import { LMDB, rivalNamed, withPackages, type Addon } from '../harness/packages.js';
import type { Case, Suite } from '../harness/suite.js';

const weft = contenderNamed('weft');
const mutex = contenderNamed('mutex');
const accountLocks = contenderNamed('account-locks');

const SQLITE = { name: 'better-sqlite3', probe: "require('better-sqlite3')(':memory:')" };

function packageCase(name: string, module: string, addon?: Addon): Case {
  return withPackages(trialCase(name, rivalNamed(module), { threads: 1 }), addon);
}

const stores = [
  packageCase('lmdb', 'lmdb', LMDB),
  packageCase('better-sqlite3', 'sqlite', SQLITE),
  packageCase('Effect TxRef', 'effect'),
  trialCase('owner thread', contenderNamed('owner'), { threads: 1 }),
];
const pipelinedStores = [
  packageCase('lmdb, pipelined', 'lmdb-pipelined', LMDB),
  trialCase('owner thread, pipelined', contenderNamed('owner-pipelined'), { threads: 1 }),
];

export const bankSuite: Suite = [
  {
    name: 'single',
    title: 'Transfers, 1 thread',
    cases: [
      trialCase('Weft', weft, { threads: 1 }),
      trialCase('mutex', mutex, { threads: 1 }),
      trialCase('account locks', accountLocks, { threads: 1 }),
    ],
    rows: [
      { title: 'Weft / mutex', figure: 'Weft', against: ['mutex'], target: { atLeast: 0.3 } },
      { title: 'The same, further aim', figure: 'Weft', against: ['mutex'], target: { atLeast: 0.5 } },
      { title: 'Weft / account locks', figure: 'Weft', against: ['account locks'] },
    ],
  },
  {
    name: 'shared',
    title: 'Transfers, 2 threads, all accounts shared',
    cases: [
      trialCase('Weft', weft, { threads: 2 }),
      trialCase('mutex', mutex, { threads: 2 }),
      libitmCase('libitm', 2),
      trialCase('account locks', accountLocks, { threads: 2 }),
    ],
    rows: [
      { title: 'Weft / mutex', figure: 'Weft', against: ['mutex'], target: { atLeast: 1.3 } },
      { title: 'The same, further aim', figure: 'Weft', against: ['mutex'], target: { atLeast: 2 } },
      { title: 'Weft / libitm', figure: 'Weft', against: ['libitm'], target: { atLeast: 2 } },
      { title: 'Weft / account locks', figure: 'Weft', against: ['account locks'] },
    ],
  },
  {
    name: 'own',
    title: 'Transfers, 2 threads, each on its own accounts',
    cases: [
      trialCase('Weft', weft, { threads: 2, ownAccounts: true }),
      trialCase('Weft, 1 thread', weft, { threads: 1 }),
      trialCase('account locks', accountLocks, { threads: 2, ownAccounts: true }),
    ],
    rows: [
      { title: '2 threads / 1', figure: 'Weft', against: ['Weft, 1 thread'], target: { atLeast: 1.7 } },
      { title: 'Weft / account locks', figure: 'Weft', against: ['account locks'] },
    ],
  },
  {
    name: 'audits',
    title: '90% audits of all accounts, 2 threads',
    cases: [
      trialCase('Weft', weft, { threads: 2, auditPercent: 90 }),
      trialCase('mutex', mutex, { threads: 2, auditPercent: 90 }),
      trialCase('mutex, unrolled', contenderNamed('mutex-unrolled'), { threads: 2, auditPercent: 90 }),
    ],
    rows: [
      {
        title: 'Weft / the faster mutex',
        figure: 'Weft',
        against: ['mutex', 'mutex, unrolled'],
        target: { atLeast: 1.3 },
      },
    ],
  },
  {
    name: 'stores',
    title: 'Transfers against other ways to share state, 1 thread',
    cases: [trialCase('Weft', weft, { threads: 1 }), ...stores, ...pipelinedStores],
    rows: [
      {
        title: 'Weft / the best, one transfer at a time',
        figure: 'Weft',
        against: stores.map(({ name }) => name),
        target: { atLeast: 30 },
      },
      {
        title: 'Weft / the best, pipelined',
        figure: 'Weft',
        against: pipelinedStores.map(({ name }) => name),
        target: { atLeast: 30 },
      },
    ],
  },
  {
    name: 'crowded',
    title: 'Transfers, 8 threads, all accounts shared',
    cases: [trialCase('8 threads', weft, { threads: 8 }), trialCase('2 threads', weft, { threads: 2 })],
    rows: [{ title: '8 threads / 2', figure: '8 threads', against: ['2 threads'], target: { atLeast: 0.5 } }],
  },
];
