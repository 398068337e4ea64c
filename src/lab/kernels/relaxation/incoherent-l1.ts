// L1 caches that hold data, as Fermi's do: a store drops its line from its own core's cache and from no other, so the
// others go on reading the old line. The machine's own L1 holds only tags, and cannot be stale.

import { Cache, Lookup } from '../../machine/simt/cache.js';
import type { Collective } from '../../machine/simt/lane.js';
import { Use } from '../../machine/simt/memory-system.js';
import { KIB, LINE_BYTES, LINE_WORDS } from '../../machine/simt/options.js';
import type { Simt } from '../../machine/simt/simt.js';

const WAYS = 4;

interface CoreCache {
  readonly tags: Cache;
  /** Each line as it was when last fetched. It counts only while `tags` has it. */
  readonly copies: Map<number, Float64Array>;
}

export class IncoherentL1 {
  /** Loads that gave a word which memory no longer held. */
  staleLoads = 0;
  #cores: CoreCache[] = [];

  constructor(private readonly machine: Simt) {}

  /** For `lane.together`, with the address as its argument. */
  readonly load: Collective = ({ lanes, core, finish }) => {
    const { events, memorySystem, options, words } = this.machine;
    const { tags, copies } = (this.#cores[core] ??= {
      tags: new Cache((options.l1KiB * KIB) / LINE_BYTES, WAYS),
      copies: new Map(),
    });
    const missed: number[] = [];
    for (const line of new Set(lanes.map(({ operation }) => lineOf(operation.value)))) {
      const isHit = tags.access(line, false) === Lookup.Hit;
      memorySystem.counts[isHit ? 'l1Hits' : 'l1Misses']++;
      if (isHit) continue;
      const addresses = Array.from({ length: LINE_WORDS }, (_, word) => line * LINE_WORDS + word);
      copies.set(line, Float64Array.from(addresses, words.peek, words));
      missed.push(...addresses);
    }
    for (const lane of lanes) {
      const address = lane.operation.value;
      lane.result = (copies.get(lineOf(address)) as Float64Array)[address % LINE_WORDS];
      if (lane.result !== words.peek(address)) this.staleLoads++;
    }
    const fetched = memorySystem.access(core, missed, Use.Load, events.now);
    finish(Math.max(fetched, events.now + options.l1Cycles), 'memory');
  };

  noteStore(core: number, address: number): void {
    this.#cores[core]?.tags.invalidate(lineOf(address));
  }

  /** As between launches. */
  empty(): void {
    this.#cores = [];
  }
}

function lineOf(address: number): number {
  return Math.floor(address / LINE_WORDS);
}
