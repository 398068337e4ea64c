// Conflict detection and version management: the paper's Table 1, over the data and its shadow area. It takes no time.
//
// DCD is SMDCD with every access taken for a write, so one table serves both, and DCD's valid bit is "not unowned".

import type { ShadowArea } from './shadow-area.js';

/** The bits S and M. */
const enum State {
  Read = 0b00,
  Modified = 0b01,
  Shared = 0b10,
  Unowned = 0b11,
}

export const enum Claim {
  Refused,
  Granted,
  GrantedWithBackup,
}

export interface Rules {
  /** SMDCD, and not DCD. */
  readonly sharesReads: boolean;
  /** The two repairs. */
  readonly backsUpAfterRead: boolean;
  readonly countsReaders: boolean;
}

export interface Holder {
  /** Its number in the work-group. */
  readonly id: number;
  /** The entries that it must give up. Hardware would search the owners for them. */
  readonly held: Set<number>;
}

export interface Scratchpad {
  peek(word: number): number;
  poke(word: number, value: number): void;
}

/** Invariant: an entry is unowned exactly when it has no holder, and only a shared one has more than one. */
export class Directory {
  readonly #states: Uint8Array;
  readonly #holders: Uint32Array;

  constructor(
    items: number,
    private readonly area: ShadowArea,
    private readonly scratchpad: Scratchpad,
    private readonly rules: Rules,
  ) {
    this.#states = new Uint8Array(items).fill(State.Unowned);
    this.#holders = new Uint32Array(items);
  }

  claim(holder: Holder, item: number, writes: boolean): Claim {
    const { rules } = this;
    const state: State = this.#states[item];
    const excludes = writes || !rules.sharesReads;
    if (state === State.Unowned) {
      this.#own(holder, item);
      this.#states[item] = excludes ? State.Modified : State.Read;
      return excludes ? this.#backUp(item) : Claim.Granted;
    }
    if (this.soleOwnerOf(item) === holder.id) {
      if (!excludes || state === State.Modified) return Claim.Granted;
      this.#states[item] = State.Modified;
      return rules.backsUpAfterRead ? this.#backUp(item) : Claim.Granted;
    }
    if (excludes || state === State.Modified) return Claim.Refused;
    this.#states[item] = State.Shared;
    if (rules.countsReaders) this.#hold(holder, item);
    return Claim.Granted;
  }

  /** Of an entry that is held. Undefined once it has been shared. */
  soleOwnerOf(item: number): number | undefined {
    const { area, scratchpad } = this;
    if (this.#states[item] === State.Shared) return undefined;
    return area.ownerIn(scratchpad.peek(area.ownerWordOf(item)), item);
  }

  /** Puts the holder's backups in place, and returns their items. */
  restore({ held }: Holder): number[] {
    const { area, scratchpad } = this;
    const modified = [...held].filter((item) => this.#states[item] === State.Modified);
    for (const item of modified) scratchpad.poke(item, scratchpad.peek(area.backupOf(item)));
    return modified;
  }

  release({ held }: Holder): void {
    for (const item of held) if (--this.#holders[item] === 0) this.#states[item] = State.Unowned;
    held.clear();
  }

  #own(holder: Holder, item: number): void {
    const { area, scratchpad } = this;
    const word = area.ownerWordOf(item);
    scratchpad.poke(word, area.withOwner(scratchpad.peek(word), item, holder.id));
    this.#hold(holder, item);
  }

  #hold({ held }: Holder, item: number): void {
    if (held.has(item)) return;
    held.add(item);
    this.#holders[item]++;
  }

  #backUp(item: number): Claim {
    this.scratchpad.poke(this.area.backupOf(item), this.scratchpad.peek(item));
    return Claim.GrantedWithBackup;
  }
}
