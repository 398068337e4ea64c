// The public face of a heap: its transactions (heap/) and the containers built on them (collections/).

import { openArray } from './collections/array.js';
import { openCache } from './collections/cache.js';
import type { Home } from './collections/collection.js';
import { dismantle } from './collections/dismantle.js';
import type { ElementType } from './collections/element-types.js';
import type {
  SharedCache,
  SharedKey,
  SharedMap,
  SharedPriorityQueue,
  SharedQueue,
  SharedRef,
  SharedSet,
  SharedSortedMap,
} from './collections/interfaces.js';
import { isArray } from './collections/kinds.js';
import { openMap } from './collections/map.js';
import { openPriorityQueue } from './collections/priority-queue.js';
import { openQueue } from './collections/queue.js';
import { openRef } from './collections/ref.js';
import { openSet } from './collections/set.js';
import type { SharedArray } from './collections/shared-array.js';
import { openSortedMap } from './collections/sorted-map.js';
import { checkCallback, checkOptions, WeftError } from './errors.js';
import { checkBody, type Synchronous } from './heap/body.js';
import { Name } from './heap/directory.js';
import { Graveyard } from './heap/graveyard.js';
import type { HeapHandle } from './heap/handle.js';
import { Member } from './heap/member.js';
import { createMemory, handleOf, memoryOf } from './heap/memory.js';
import { openSnapshot } from './heap/open-snapshot.js';
import {
  type AsyncOptions,
  type AtomicOptions,
  type CacheOptions,
  checkAsyncOptions,
  checkAtomicOptions,
  checkCapacity,
  type HeapOptions,
  queueCapacity,
  type QueueOptions,
} from './heap/options.js';
import { register } from './heap/registry.js';
import type { Snapshot } from './heap/snapshot.js';
import { Transactions } from './heap/transactions.js';
import { atomicAsync, orElse, retry, within } from './heap/waiting.js';

/** Totals over all the threads that have used the heap. */
export interface HeapStats {
  /** Atomic blocks and lone writes that have committed. */
  commits: number;
  /** Attempts that lost a conflict and ran again. */
  aborts: number;
  bytesUsed: number;
  /** The size of the shared memory, which never shrinks. */
  bytesReserved: number;
}

/** One thread's access to memory that threads share through transactions. */
export class Heap {
  readonly #transactions: Transactions;
  readonly #graveyard: Graveyard;

  private constructor(member: Member) {
    if (!(member instanceof Member)) {
      throw new WeftError('BAD_ARGUMENT', 'Use Heap.create() or Heap.attach(handle), not new Heap().');
    }
    this.#transactions = new Transactions(member, () => this.#graveyard.clear());
    this.#graveyard = new Graveyard(this.#transactions, dismantle);
    register(this, this.#transactions);
  }

  static create(options: HeapOptions = {}): Heap {
    checkOptions(options, 'Heap.create', ['maxBytes']);
    return new Heap(new Member(createMemory(options.maxBytes)));
  }

  /** Joins the heap that `handle` came from. */
  static attach(handle: HeapHandle): Heap {
    const heap = new Heap(new Member(memoryOf(handle)));
    heap.#transactions.member.share(heap.#transactions);
    return heap;
  }

  /** Pass this to another thread, for `Heap.attach`. */
  get handle(): HeapHandle {
    const transactions = this.#transactions;
    transactions.checkOpen();
    transactions.member.share(transactions);
    return handleOf(transactions.member.memory);
  }

  /** Creates an array of zeros, or opens the one of that name. */
  array<T extends ElementType>(name: string, type: T, length: number): SharedArray<T> {
    return openArray(this.#transactions, new Name(this.#transactions, name), type, length);
  }

  /** Creates a ref that holds `initial`, or opens the one of that name. */
  ref<T>(name: string, initial: T): SharedRef<T> {
    return openRef(this.#homeOf(name), initial);
  }

  /** Creates an empty map, or opens the one of that name. The calls below do likewise. */
  map<K extends SharedKey = SharedKey, V = unknown>(name: string): SharedMap<K, V> {
    return openMap(this.#homeOf(name));
  }

  set<K extends SharedKey = SharedKey>(name: string): SharedSet<K> {
    return openSet(this.#homeOf(name));
  }

  sortedMap<K extends SharedKey = SharedKey, V = unknown>(name: string): SharedSortedMap<K, V> {
    return openSortedMap(this.#homeOf(name));
  }

  cache<K extends SharedKey = SharedKey, V = unknown>(
    name: string,
    options: CacheOptions,
  ): SharedCache<K, V> {
    checkOptions(options, 'cache', ['capacity']);
    return openCache(this.#homeOf(name), checkCapacity(options.capacity));
  }

  queue<T = unknown>(name: string, options: QueueOptions = {}): SharedQueue<T> {
    return openQueue(this.#homeOf(name), queueCapacity(options, 'queue'));
  }

  priorityQueue<T = unknown>(name: string, options: QueueOptions = {}): SharedPriorityQueue<T> {
    return openPriorityQueue(this.#homeOf(name), queueCapacity(options, 'priorityQueue'));
  }

  /** Frees a container, for every thread. False if there is none of that name. */
  drop(name: string): boolean {
    const transactions = this.#transactions;
    const listed = new Name(transactions, name);
    return transactions.atomic(() => {
      transactions.checkWritable();
      transactions.revokePasses();
      const listing = listed.unlist();
      if (listing === null) return false;
      if (isArray(listing.kind)) transactions.kernel.free(listing.header);
      else this.#graveyard.bury(listing);
      return true;
    });
  }

  /**
   * Runs `body` until it commits, and returns its value. If it throws, its writes are undone and the error
   * propagates. It may run more than once, so keep side effects in `afterCommit`.
   */
  atomic<T>(body: () => Synchronous<T>, options?: AtomicOptions): T {
    checkBody(body);
    if (options === undefined) return this.#transactions.atomic(body);
    const { isolation, timeout } = checkAtomicOptions(options);
    return this.#transactions.isolated(within(this.#transactions, timeout, body), isolation);
  }

  /** As `atomic`, but while it waits for a change the thread is free. The first attempt runs before it returns. */
  atomicAsync<T>(body: () => Synchronous<T>, options: AsyncOptions = {}): Promise<T> {
    const transactions = this.#transactions;
    if (transactions.isOpen() && transactions.isRunning()) {
      throw new WeftError(
        'IN_TRANSACTION',
        'A body cannot await, so it cannot call atomicAsync. Nest heap.atomic instead, or use heap.afterCommit.',
      );
    }
    return (async () => {
      checkBody(body);
      const { isolation, timeout, signal } = checkAsyncOptions(options);
      return atomicAsync(transactions, within(transactions, timeout, body), isolation, signal);
    })();
  }

  /** Abandons the attempt, and runs the transaction again once something that it read has changed. */
  retry(): never {
    return retry(this.#transactions);
  }

  /** Runs `first`; if that retries, undoes its writes and runs `second`. If both retry, waits for either's reads. */
  orElse<A, B = A>(first: () => Synchronous<A>, second: () => Synchronous<B>): A | B {
    checkBody(first);
    checkBody(second);
    return orElse(this.#transactions, first, second);
  }

  /** Under snapshot isolation, makes the reads in `body` conflict with other threads' writes again. */
  ensure<T>(body: () => Synchronous<T>): T {
    checkBody(body);
    return this.#transactions.ensure(body);
  }

  /** Runs a read-only `body` once, on one consistent state. It never aborts, and holds up no writer. */
  snapshot<T>(body: () => Synchronous<T>): T {
    checkBody(body);
    return this.#transactions.snapshot(body);
  }

  /** Freezes a view that can be read many times, across `await`s. */
  openSnapshot(): Snapshot {
    return openSnapshot(this.#transactions);
  }

  /** Runs `callback` once, after the running transaction commits; outside one, at once. */
  afterCommit(callback: () => void): void {
    checkCallback(callback, 'afterCommit');
    this.#transactions.afterCommit(callback);
  }

  stats(): HeapStats {
    const transactions = this.#transactions;
    const { kernel } = transactions;
    if (!transactions.isRunning()) {
      transactions.clearUp();
      kernel.shelveObjectSlabs();
    }
    return {
      commits: kernel.commits(),
      aborts: kernel.aborts(),
      bytesUsed: kernel.bytesInUse(),
      bytesReserved: kernel.bytesReserved(),
    };
  }

  /** Detaches this thread, and closes its open snapshots. The data stays, for the other threads. */
  close(): void {
    this.#transactions.close();
  }

  #homeOf(name: string): Home {
    return {
      transactions: this.#transactions,
      graveyard: this.#graveyard,
      name: new Name(this.#transactions, name),
    };
  }
}
