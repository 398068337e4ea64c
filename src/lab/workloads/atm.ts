// Transfers between two of many accounts: ATM in Fung and others, "Hardware Transactional Memory for GPU
// Architectures" (2011). The paper gives three reads and two writes; here the third read is the payer's credit limit.
//
// Invariant: each balance is what the transfers leave, and none is past its limit. The limits never change, and a
// transfer writes both balances, so there is no write skew.

import type { Steps } from '../machine/operation.js';
import { type Client, defineWorkload, type Transaction } from '../run/workload.js';
import { anotherBelow, onSimt, transactionsOption } from './choices.js';
import { Layout } from './layout.js';

const FIELDS = ['balance', 'limit'];
const [BALANCE, LIMIT] = FIELDS.keys();
const OPENING_BALANCE = 1000;
const CREDIT_LIMIT = 500;
const LARGEST_AMOUNT = 100;

/** To step the loop, load an order's three words, and find both accounts; to test the funds; to add and subtract. */
const INSTRUCTIONS = { fetch: 9, test: 3, move: 2 };

const PAPER_THREADS = 23_040;
const PAPER_COMMITS = 122_880;

interface Payment {
  readonly from: number;
  readonly to: number;
  readonly amount: number;
}

export const atm = defineWorkload({
  id: 'atm',
  summary: 'Transfers between two of many accounts, if the funds allow',
  options: {
    accounts: { default: 25_000, paper: 1_000_000, min: 2, help: 'How many accounts there are' },
    transactions: {
      ...transactionsOption(100),
      fractional: true,
      help: 'Transactions for each thread; a fraction gives the first threads one more',
    },
  },
  on: onSimt(
    { threads: 384, transactions: 2 },
    { threads: PAPER_THREADS, transactions: PAPER_COMMITS / PAPER_THREADS, blockThreads: 192 },
  ),
  create({ options, threads, lineWords, instructionCycles }) {
    const layout = new Layout(lineWords);
    const accounts = layout.table('account', FIELDS, options.accounts, false);
    const initial = layout.newItems();
    for (let row = 0; row < accounts.rows; row++) {
      initial[accounts.at(row) + BALANCE] = OPENING_BALANCE;
      initial[accounts.at(row) + LIMIT] = CREDIT_LIMIT;
    }
    const orders = Math.round(threads * options.transactions);

    function* transfer(tx: Transaction, client: Client, { from, to, amount }: Payment): Steps<boolean> {
      const left = (yield* tx.read(from + BALANCE, 'payer')) - amount;
      const limit = yield* tx.read(from + LIMIT, 'limit');
      yield client.work(INSTRUCTIONS.test * instructionCycles);
      if (left < -limit) return false;
      const balance = yield* tx.read(to + BALANCE, 'payee');
      yield client.work(INSTRUCTIONS.move * instructionCycles);
      yield* tx.write(from + BALANCE, left, 'debit');
      yield* tx.write(to + BALANCE, balance + amount, 'credit');
      return true;
    }

    return {
      initial,
      itemName: layout.itemName,
      *program(client) {
        const { random } = client;
        const paid: Payment[] = [];
        for (let order = client.id; order < orders; order += threads) {
          const payer = random.below(accounts.rows);
          const from = accounts.at(payer);
          const to = accounts.at(anotherBelow(random, accounts.rows, payer));
          const amount = 1 + random.below(LARGEST_AMOUNT);
          yield client.work(INSTRUCTIONS.fetch * instructionCycles);
          const payment = { from, to, amount };
          yield* client.post(
            (tx) => transfer(tx, client, payment),
            { label: 'transfer', locks: [from, to] },
            (isPaid) => isPaid && paid.push(payment),
          );
        }
        return paid;
      },
      check(final, summaries) {
        const expected = initial.slice();
        const paid = summaries.flat();
        for (const { from, to, amount } of paid) {
          expected[from + BALANCE] -= amount;
          expected[to + BALANCE] += amount;
        }
        const overdrawn = paid.find(({ from }) => expected[from + BALANCE] < -CREDIT_LIMIT);
        if (overdrawn) return `${layout.itemName(overdrawn.from + BALANCE)} is past its limit.`;
        return layout.difference(final, expected, 'transfers');
      },
    };
  },
});
