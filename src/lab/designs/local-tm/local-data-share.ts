// The unit that serves a work-group's scratchpad: transactional accesses and rollbacks, and the time that they take.
// As everywhere on the machine, an instruction takes effect when it is issued.

import type { WarpCall } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import { Abort, type DesignContext } from '../../run/design.js';
import { Claim, Directory, type Rules, type Scratchpad } from './directory.js';
import type { ShadowArea } from './shadow-area.js';
import type { WorkItem } from './work-item.js';

/** What an access to the shadow area adds, for the state bits (the paper's section 4). */
const STATE_CYCLES = 1;
/** There is one scratchpad, even if a stretched work-group has been spread over several cores. */
const CORE = 0;

/** Accesses that the banks serve side by side. */
export interface Pass {
  readonly words: readonly number[];
  readonly isShadow: boolean;
}

export class LocalDataShare {
  readonly #scratchpad: Scratchpad;
  readonly #directory: Directory;

  constructor(
    private readonly context: DesignContext<unknown, Simt>,
    private readonly area: ShadowArea,
    rules: Rules,
  ) {
    const { machine, items } = context;
    // The machine's own scratchpads cannot grow, or serve several blocks, as a stretched one must.
    const start = machine.allocate('local memory', area.words);
    this.#scratchpad = {
      peek: (word) => machine.words.peek(start + word),
      poke: (word, value) => machine.words.poke(start + word, value),
    };
    this.#directory = new Directory(items, area, this.#scratchpad, rules);
  }

  /**
   * One instruction, whose items are its lanes' arguments. The banks find all its conflicts before any loser is rolled
   * back, so two lanes that want each other's words both lose.
   */
  access(workItems: readonly WorkItem[], writes: boolean): Pass[] {
    const { area } = this;
    const owners: number[] = [];
    const data: number[] = [];
    const backups: number[] = [];
    const losers: WorkItem[] = [];
    for (const workItem of workItems) {
      if (workItem.abort !== null) continue;
      const item = workItem.lane.operation.value;
      const claim = this.#directory.claim(workItem, item, writes);
      owners.push(area.ownerWordOf(item));
      if (claim === Claim.Refused) {
        workItem.disable(this.#conflictOver(item));
        losers.push(workItem);
        continue;
      }
      data.push(item);
      if (claim === Claim.GrantedWithBackup) backups.push(area.backupOf(item));
      if (writes) this.#scratchpad.poke(item, workItem.version);
      else workItem.lane.result = this.#scratchpad.peek(item);
    }
    this.context.count('backups', backups.length);
    return [inShadow(owners), inData(data), inShadow(backups), ...this.rollBack(losers)];
  }

  rollBack(workItems: readonly WorkItem[]): Pass[] {
    const { area } = this;
    const owners = workItems.flatMap(({ held }) => Array.from(held, (item) => area.ownerWordOf(item)));
    const restored = workItems.flatMap((workItem) => this.#directory.restore(workItem));
    for (const workItem of workItems) this.release(workItem);
    this.context.count('restores', restored.length);
    return [inShadow(owners), inShadow(restored.map((item) => area.backupOf(item))), inData(restored)];
  }

  release(workItem: WorkItem): void {
    this.#directory.release(workItem);
  }

  /** Makes the passes one after the other. A bank serves one lane at a time, even if several want the same word. */
  spend(passes: readonly Pass[], finish: (time: number) => void): void {
    const { events, memorySystem } = this.context.machine;
    const [pass, ...rest] = passes.filter(({ words }) => words.length > 0);
    if (pass === undefined) return finish(events.now);
    const served = memorySystem.accessScratchpad(CORE, pass.words, true, events.now);
    events.at(served + (pass.isShadow ? STATE_CYCLES : 0), () => this.spend(rest, finish));
  }

  /** Ends an instruction that does nothing but these passes. */
  complete(call: WarpCall, passes: readonly Pass[]): void {
    this.spend(passes, (time) => call.finish(time, 'scratchpad'));
  }

  #conflictOver(item: number): Abort {
    const { itemName, threadName } = this.context;
    const owner = this.#directory.soleOwnerOf(item);
    return new Abort(
      'conflict',
      owner === undefined
        ? `${itemName(item)} is shared by readers`
        : `${threadName(owner)} owns ${itemName(item)}`,
    );
  }
}

function inShadow(words: readonly number[]): Pass {
  return { words, isShadow: true };
}

function inData(words: readonly number[]): Pass {
  return { words, isShadow: false };
}
