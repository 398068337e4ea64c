// A browser's worker, which runs the same tellers and clerks as Node's do.
import { Heap } from 'weft-stm';
import { Scoreboard } from '../../examples/bank/scoreboard.js';
import { Teller, type Duty } from '../bank/teller.js';
import { windowOf } from '../harness/window.js';
import type { Workload } from '../maps/clerk.js';
import { KEYS } from '../maps/tour.js';
import { open } from '../maps/weft.js';
import { CONTENDERS, type ContenderName } from './contenders.js';

export interface BankOrder {
  readonly contender: ContenderName;
  readonly shared: unknown;
  readonly duty: Duty;
  readonly scores: Int32Array;
}

export interface MapOrder {
  readonly workload: Workload;
  readonly seconds: number;
}

function nextMessage<T>(): Promise<T> {
  return new Promise((resolve) => addEventListener('message', ({ data }) => resolve(data), { once: true }));
}

async function serveBank({ contender, shared, duty, scores }: BankOrder): Promise<void> {
  const branch = await CONTENDERS[contender].open(duty.accounts, shared);
  const teller = new Teller(duty);
  const scoreboard = new Scoreboard(scores);
  postMessage('ready');
  while (!scoreboard.stopped) {
    void branch.serve(teller);
    scoreboard.reportBatch(duty.id);
  }
  postMessage(teller.tally);
}

function useMap({ workload, seconds }: MapOrder): void {
  const clerk = open({ id: 0, size: KEYS, kind: 'numbers', handle: Heap.create().handle });
  clerk.fill();
  const { rate, steps } = clerk.work(workload, windowOf(seconds));
  clerk.audit([steps]);
  postMessage(rate);
}

nextMessage<BankOrder | MapOrder>()
  .then((order) => ('workload' in order ? useMap(order) : serveBank(order)))
  .catch(reportError);
