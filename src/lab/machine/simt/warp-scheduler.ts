// One of a core's schedulers. It issues one instruction at a time, of a warp that is ready.

import type { Random } from '../../random.js';
import type { Events } from './events.js';
import type { SimtOptions } from './options.js';
import type { Tally } from './tally.js';
import { type Contender, type Policy, WARP_POLICIES } from './warp-policies.js';

export interface Issuable extends Contender {
  /** Does its next instruction, and returns how long that occupies the scheduler. */
  issue(): number;
}

export class WarpScheduler {
  readonly policy: Policy;
  readonly #ready: Issuable[] = [];
  readonly #searchCycles: number;
  #warps = 0;
  #last: Issuable | null = null;
  /** Every cycle before this one is accounted for: as busy, as a stall, or as having no warp. */
  #freeAt = 0;
  #planned = false;

  constructor(
    private readonly events: Events,
    private readonly tally: Tally,
    options: SimtOptions,
    random: Random,
  ) {
    this.policy = WARP_POLICIES[options.warpPolicy](random);
    this.#searchCycles = options.schedulerCycles;
  }

  admit(warp: Issuable): void {
    if (this.#warps++ === 0) this.#freeAt = Math.max(this.#freeAt, this.events.now);
    this.policy.admitted?.(warp);
  }

  retire(warp: Issuable): void {
    if (--this.#warps === 0) this.#stallUntilNow();
    this.policy.retired?.(warp, this.events.now);
  }

  /** The warp is ready. */
  add(warp: Issuable): void {
    this.#ready.push(warp);
    if (this.#planned) return;
    this.#stallUntilNow();
    this.#plan();
  }

  /** Counts the searches that have found nothing, the last of which may still be under way. */
  #stallUntilNow(): void {
    const idle = this.events.now - this.#freeAt;
    if (idle <= 0) return;
    const stalled = Math.ceil(idle / this.#searchCycles) * this.#searchCycles;
    this.tally.schedulerStalls += stalled;
    this.#freeAt += stalled;
  }

  #plan(): void {
    this.#planned = this.#ready.length > 0;
    if (this.#planned) this.events.at(this.#freeAt, this.#issue);
  }

  readonly #issue = (): void => {
    const warp = (this.#last = this.policy.choose(this.#ready, this.#last));
    this.#ready.splice(this.#ready.indexOf(warp), 1);
    this.#freeAt = this.events.now + Math.max(warp.issue(), this.#searchCycles);
    this.#plan();
  };
}
