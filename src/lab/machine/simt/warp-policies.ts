// Which of its ready warps a scheduler issues. All but `greedy-oldest` and `random` are those of Jianmin Chen's
// dissertation, chapter 4.

import type { Random } from '../../random.js';

export interface Contender {
  /** Lower is older. */
  readonly age: number;
}

/** Each scheduler has its own. */
export interface Policy {
  /** At least one warp is ready. */
  choose<W extends Contender>(ready: readonly W[], last: W | null): W;
  /** Warps are admitted in the order of their ages. */
  admitted?(warp: Contender): void;
  retired?(warp: Contender, now: number): void;
  /** The warp cannot go on before a global load returns. */
  waitsForLoad?(warp: Contender, now: number, until: number): void;
  /** The warp has issued the last load of a memory region. */
  hinted?(warp: Contender, now: number, until: number): void;
}

function oldest<W extends Contender>(warps: readonly W[]): W {
  return warps.reduce((best, warp) => (warp.age < best.age ? warp : best));
}

/** The first in a search that starts at an age, goes on to younger warps, and wraps round. */
function searchFrom<W extends Contender>(start: number, warps: readonly W[]): W {
  const later = warps.filter(({ age }) => age >= start);
  return oldest(later.length > 0 ? later : warps);
}

const nextInTurn: Policy['choose'] = (ready, last) => searchFrom((last?.age ?? -1) + 1, ready);

function greedily(otherwise: Policy['choose']): Policy {
  return { choose: (ready, last) => (last !== null && ready.includes(last) ? last : otherwise(ready, last)) };
}

/** The search starts at the warp that holds the priority. Only that warp can pass it on. */
class ShiftingPriority implements Policy {
  /** Every warp of the scheduler, oldest first, with the time until which it has no use for the priority. */
  readonly #declinesUntil = new Map<Contender, number>();
  /** Null only while there is no warp. */
  #holder: Contender | null = null;

  choose<W extends Contender>(ready: readonly W[]): W {
    return searchFrom((this.#holder as Contender).age, ready);
  }

  admitted(warp: Contender): void {
    this.#declinesUntil.set(warp, 0);
    this.#holder ??= warp;
  }

  retired(warp: Contender, now: number): void {
    this.#declinesUntil.delete(warp);
    this.#passOn(warp, now);
  }

  protected decline(warp: Contender, now: number, until: number): void {
    this.#declinesUntil.set(warp, until);
    this.#passOn(warp, now);
  }

  /** A warp that has declined is skipped, or the priority would rest with it for the whole of its load. */
  #passOn(from: Contender, now: number): void {
    if (from !== this.#holder) return;
    const all = [...this.#declinesUntil.keys()];
    const willing = all.filter((warp) => (this.#declinesUntil.get(warp) as number) <= now);
    this.#holder = all.length === 0 ? null : searchFrom(from.age + 1, willing.length > 0 ? willing : all);
  }
}

class SimplePriority extends ShiftingPriority {
  readonly waitsForLoad = this.decline;
}

class RegionPriority extends ShiftingPriority {
  readonly hinted = this.decline;
}

export const WARP_POLICIES: Readonly<Record<string, (random: Random) => Policy>> = {
  'greedy-oldest': () => greedily(oldest),
  'round-robin': () => ({ choose: nextInTurn }),
  'greedy-round-robin': () => greedily(nextInTurn),
  'oldest-first': () => ({ choose: oldest }),
  'simple-priority': () => new SimplePriority(),
  'region-priority': () => new RegionPriority(),
  random: (random) => ({ choose: (ready) => random.pick(ready) }),
};
