// How long accesses take: coalescing, each core's L1 and scratchpad, the crossbar, and the partitions' L2 and DRAM.
// It holds no data. Every method takes the time at which something starts, and returns the time at which it is done.

import { bankDecoderOf } from './bank-decoder.js';
import { Cache, Lookup } from './cache.js';
import { Port } from './events.js';
import { KIB, LINE_BYTES, LINE_WORDS, type SimtOptions, WORD_BYTES } from './options.js';

const FLIT_BYTES = 32;
const HEADER_BYTES = 8;
const SECTOR_WORDS = FLIT_BYTES / WORD_BYTES;
const L1_WAYS = 4;
const L2_WAYS = 8;

export const enum Use {
  /** Goes past L1, as a volatile load does. */
  Load,
  Store,
  Atomic,
  CachedLoad,
  /** A store to memory that only its thread uses, which stays in L1. */
  PrivateStore,
}

interface Endpoint {
  readonly sender: Port;
  readonly receiver: Port;
  readonly cache: Cache;
  /** A core's load-store unit, or a partition's L2 bank. */
  readonly unit: Port;
  /** A core's scratchpad, or a partition's DRAM channel. */
  readonly store: Port;
}

function endpoints(count: number, cacheKiB: number, ways: number): Endpoint[] {
  return Array.from({ length: count }, () => ({
    sender: new Port(),
    receiver: new Port(),
    cache: new Cache((cacheKiB * KIB) / LINE_BYTES, ways),
    unit: new Port(),
    store: new Port(),
  }));
}

function bitCount(bits: number): number {
  return bits === 0 ? 0 : 1 + bitCount(bits & (bits - 1));
}

export class MemorySystem {
  readonly counts = {
    memoryRequests: 0,
    uncoalescedAccesses: 0,
    l1Hits: 0,
    l1Misses: 0,
    l2Hits: 0,
    l2Misses: 0,
    dramLines: 0,
    flits: 0,
    atomics: 0,
    scratchpadAccesses: 0,
    bankConflicts: 0,
  };
  /** Which bank a word of the scratchpad is in. */
  readonly bankOf: (word: number) => number;
  /** If it is given a list, the words of each access to a scratchpad are added to it. */
  scratchpadTrace: (readonly number[])[] | null = null;
  readonly #scratchpadLatency: number;
  readonly #cores: Endpoint[];
  readonly #partitions: Endpoint[];
  /** What is left of a hit's latency after the crossbar. */
  readonly #bankLatency: number;

  constructor(private readonly options: SimtOptions) {
    const decoder = bankDecoderOf(options);
    this.bankOf = decoder.bankOf;
    this.#scratchpadLatency = options.scratchpadCycles + decoder.cycles;
    this.#cores = endpoints(options.cores, options.l1KiB, L1_WAYS);
    this.#partitions = endpoints(options.partitions, options.l2KiB, L2_WAYS);
    this.#bankLatency = Math.max(options.l2Cycles - 2 * options.networkCycles, 0);
  }

  /** Lines are dealt to the partitions in turn. */
  partitionOf(address: number): number {
    return Math.floor(address / LINE_WORDS) % this.options.partitions;
  }

  toPartition(core: number, partition: number, bytes: number, time: number): number {
    return this.#send(this.#cores[core], this.#partitions[partition], bytes, time);
  }

  toCore(partition: number, core: number, bytes: number, time: number): number {
    return this.#send(this.#partitions[partition], this.#cores[core], bytes, time);
  }

  /** An access from within the address's partition, which occupies the bank `turns` times. */
  accessL2(address: number, writes: boolean, time: number, turns: number = 1): number {
    const { options, counts } = this;
    const { unit, cache, store } = this.#partitions[this.partitionOf(address)];
    const start = unit.reserve(time, turns * options.l2BankCycles) + (turns - 1) * options.l2BankCycles;
    const lookup = cache.access(Math.floor(address / LINE_WORDS / options.partitions), writes);
    if (lookup === Lookup.Hit) {
      counts.l2Hits++;
      return start + this.#bankLatency;
    }
    const lines = lookup === Lookup.Miss ? 1 : 2;
    counts.l2Misses++;
    counts.dramLines += lines;
    return store.reserve(start, lines * options.dramLineCycles) + options.dramCycles + this.#bankLatency;
  }

  /** One instruction's accesses to global memory. Those to one line go as one request. */
  access(core: number, addresses: readonly number[], use: Use, time: number): number {
    const lines: number[] = [];
    const sectors: number[] = [];
    const lanes: number[] = [];
    for (const address of addresses) {
      const line = Math.floor(address / LINE_WORDS);
      let at = lines.lastIndexOf(line);
      if (at < 0) {
        at = lines.push(line) - 1;
        sectors.push(0);
        lanes.push(0);
      }
      sectors[at] |= 1 << ((address % LINE_WORDS) / SECTOR_WORDS);
      lanes[at]++;
    }
    if (lines.length > Math.ceil(addresses.length / LINE_WORDS)) this.counts.uncoalescedAccesses++;
    let done = time;
    for (let at = 0; at < lines.length; at++) {
      done = Math.max(
        done,
        this.#request(core, lines[at], bitCount(sectors[at]) * FLIT_BYTES, lanes[at], use, time),
      );
    }
    return done;
  }

  /** One instruction's accesses to the scratchpad. Lanes share a word for nothing, unless they update it atomically. */
  accessScratchpad(core: number, words: readonly number[], atomic: boolean, time: number): number {
    const { issueCycles } = this.options;
    this.scratchpadTrace?.push(words);
    const loads = new Map<number, number>();
    let degree = 1;
    for (const word of atomic ? words : new Set(words)) {
      const bank = this.bankOf(word);
      const load = (loads.get(bank) ?? 0) + 1;
      loads.set(bank, load);
      degree = Math.max(degree, load);
    }
    this.counts.scratchpadAccesses++;
    this.counts.bankConflicts += degree - 1;
    return (
      this.#cores[core].store.reserve(time, degree * issueCycles) +
      (degree - 1) * issueCycles +
      this.#scratchpadLatency
    );
  }

  #request(core: number, line: number, bytes: number, lanes: number, use: Use, time: number): number {
    const { counts, options } = this;
    const { unit, cache } = this.#cores[core];
    const start = unit.reserve(time, 1);
    const address = line * LINE_WORDS;
    const partition = this.partitionOf(address);
    counts.memoryRequests++;
    if (use === Use.CachedLoad || use === Use.PrivateStore) {
      const lookup = cache.access(line, use === Use.PrivateStore);
      if (lookup === Lookup.Hit) counts.l1Hits++;
      else counts.l1Misses++;
      // The victim's address is not kept, so its write-back is charged to this line's partition.
      if (lookup === Lookup.MissWithWriteBack) this.toPartition(core, partition, LINE_BYTES, start);
      if (lookup === Lookup.Hit || use === Use.PrivateStore) return start + options.l1Cycles;
      bytes = LINE_BYTES;
    }
    const writes = use === Use.Store || use === Use.Atomic;
    if (writes) cache.invalidate(line);
    if (use === Use.Atomic) counts.atomics += lanes;
    const arrival = this.toPartition(core, partition, HEADER_BYTES + (writes ? bytes : 0), start);
    const served = this.accessL2(address, writes, arrival, use === Use.Atomic ? lanes : 1);
    // Ports serve in the order of asking, so the reply takes its turn as of the request's arrival. If it waited for
    // DRAM in the port, it would hold up the hits behind it.
    return (
      this.toCore(partition, core, use === Use.Store ? HEADER_BYTES : bytes, arrival) + (served - arrival)
    );
  }

  #send(from: Endpoint, to: Endpoint, bytes: number, time: number): number {
    const { flitCycles, networkCycles } = this.options;
    const flits = Math.max(Math.ceil(bytes / FLIT_BYTES), 1);
    this.counts.flits += flits;
    const sent = from.sender.reserve(time, flits * flitCycles);
    return to.receiver.reserve(sent, flits * flitCycles) + (flits - 1) * flitCycles + networkCycles;
  }
}
