// Workers that are there to be terminated. Each spends its time in a different part of the kernel.

import { openBank, transfer } from './bank.js';

export { auditor, historian, rotator, teller } from './bank.js';

export const openTally = (heap) => heap.array('tally', 'f64', 1000);

/**
 * Raises every cell by one in each commit, so the cells count the commits that were applied. Nearly all
 * of its time goes on the commit, which is where a termination matters most.
 */
export function tallier(heap, shift, { accounts, random }) {
  const [tally, balances] = [openTally(heap), openBank(heap, accounts)];
  shift.repeat(() =>
    heap.atomic(() => {
      tally.fill(tally.get(0) + 1);
      transfer(heap, balances, random);
    }),
  );
}

export function builder(heap, shift, { random }) {
  shift.repeat(() =>
    heap.atomic(() => {
      heap.drop('site');
      heap.array('site', 'f64', 1 + random.below(3000)).fill(1, 0, 100);
    }),
  );
}
