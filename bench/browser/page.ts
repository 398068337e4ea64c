// The page's side of a checked run. Each function returns operations a second.
import { ACCOUNTS } from '../../examples/bank/ledger.js';
import { Scoreboard } from '../../examples/bank/scoreboard.js';
import { checkOutcome } from '../bank/check.js';
import type { Tally } from '../bank/teller.js';
import { WARM_UP } from '../harness/window.js';
import { CONTENDERS, type ContenderName } from './contenders.js';
import type { BankOrder, MapOrder } from './worker.js';

function start(order: BankOrder | MapOrder): Worker {
  const worker = new Worker('worker.js', { type: 'module' });
  worker.postMessage(order);
  return worker;
}

function answerOf<T>(worker: Worker): Promise<T> {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
  });
}

function sleep(seconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, seconds * 1000));
}

export async function transfers(contender: ContenderName, threads: number, seconds: number): Promise<number> {
  const { shared } = CONTENDERS[contender].share(ACCOUNTS);
  const scoreboard = Scoreboard.create(threads);
  const workers = Array.from({ length: threads }, (_, id) => {
    const duty = { id, accounts: ACCOUNTS, first: 0, count: ACCOUNTS, auditPercent: 0 };
    return start({ contender, shared, duty, scores: scoreboard.words });
  });
  await Promise.all(workers.map(answerOf));
  const rate = sleep(seconds * WARM_UP)
    .then(() => scoreboard.rateDuring(() => sleep(seconds)))
    .finally(() => scoreboard.stop());
  const tallies = await Promise.all(workers.map(answerOf<Tally>));
  const branch = await CONTENDERS[contender].open(ACCOUNTS, shared);
  const balances = Array.from(await branch.balances());
  checkOutcome({ accounts: ACCOUNTS, operations: scoreboard.operations(), tallies, balances });
  return rate;
}

export function mapCalls(workload: MapOrder['workload'], seconds: number): Promise<number> {
  return answerOf(start({ workload, seconds }));
}
