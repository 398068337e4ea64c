// How the package's other entry points get behind a `Heap`, with no member on it that programs could come to use.

import type { Transactions } from './transactions.js';

const registered = new WeakMap<object, Transactions>();

export function register(heap: object, transactions: Transactions): void {
  registered.set(heap, transactions);
}

export function transactionsOf(heap: object): Transactions | undefined {
  return registered.get(heap);
}
