// Fermi's lock bits, with its load-and-lock and store-and-unlock instructions, and tiny-lock's three operations on them.
//
// A core must hold one block at a time, since a word's place in its block is taken as its place in the core.

import type { Stall } from '../../machine/machine.js';
import type { Operation, Steps } from '../../machine/operation.js';
import { type Collective, type Lane, SCRATCHPAD, type WarpCall } from '../../machine/simt/lane.js';
import { WORD_BYTES } from '../../machine/simt/options.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Warp } from '../../machine/simt/warp.js';
import { type Attempt, retry } from './instructions.js';
import { Ledger } from './ledger.js';

export const LOCK_BITS = 1024;
/** In place of an address: the lane's predicate is false, so it goes through the instruction and does nothing. */
export const OFF = 0;

/** Bits 2 to 11 of the address. */
export function lockBitOf(byteAddress: number): number {
  return Math.floor(byteAddress / WORD_BYTES) % LOCK_BITS;
}

export class LockUnit {
  /** Attempts that found their bit set. */
  refusals = 0;
  /** The bits of all the cores, one core after the other. They have no owners. */
  readonly #isSet: Uint8Array;
  readonly #bitsUsed = new Set<number>();
  /** Each lane's predicate register. */
  readonly #wasTaken: boolean[];
  readonly #ledger: Ledger;

  constructor(readonly machine: Simt) {
    this.#isSet = new Uint8Array(machine.options.cores * LOCK_BITS);
    this.#wasTaken = machine.threads.map(() => false);
    this.#ledger = new Ledger(machine);
  }

  /** How many of a core's bits have ever been set. */
  get bitsUsed(): number {
    return this.#bitsUsed.size;
  }

  /** The paper's Lock: one attempt, which gives the word even if it fails. Of the lanes that want one bit, the lowest gets it. */
  *tryLock(lane: Lane, address: number): Steps<Attempt> {
    const value = yield instruction(lane, this.#loadAndLock, address, 0);
    return { value, isTaken: this.#wasTaken[lane.id] };
  }

  /** The paper's Waitlock, which gives the word. A lane that has the lock then waits for the rest of its warp. */
  *waitLock(lane: Lane, address: number): Steps<number> {
    const attempt = yield* retry(lane, this.machine, () => this.tryLock(lane, address));
    return attempt.value;
  }

  /** Any lane may free any bit, but not without storing to the word. */
  unlock(lane: Lane, address: number, value: number): Operation {
    return instruction(lane, this.#storeAndUnlock, address, value);
  }

  explain(stall: Stall): Stall | undefined {
    return this.#ledger.explain(stall);
  }

  readonly #loadAndLock: Collective = (call) => {
    for (const { id } of call.lanes) this.#wasTaken[id] = false;
    this.#access(call, false, (lane, word, bit) => {
      const isFree = this.#isSet[bit] === 0;
      this.#isSet[bit] = 1;
      this.#wasTaken[lane.id] = isFree;
      lane.result = this.machine.words.peek(word);
      if (isFree) this.#bitsUsed.add(bit % LOCK_BITS);
      else this.refusals++;
      this.#ledger.noteRequest(lane, bit, lane.operation.address, isFree);
    });
  };

  readonly #storeAndUnlock: Collective = (call) => {
    this.#access(call, true, (lane, word, bit) => {
      this.machine.words.poke(word, lane.operation.value);
      this.#isSet[bit] = 0;
      this.#ledger.noteRelease(bit);
    });
  };

  /** The bit is reached alongside the word, so this takes the time of a plain access. */
  #access(call: WarpCall, takeTurns: boolean, act: (lane: Lane, word: number, bit: number) => void): void {
    const { events, memorySystem, options } = this.machine;
    const warp = this.machine.warpOf(call.lanes[0]) as Warp;
    const offsets: number[] = [];
    for (const lane of call.lanes) {
      const { address } = lane.operation;
      if (address === OFF) continue;
      const offset = address - SCRATCHPAD;
      if (offsets.push(offset) === 1) warp.lastAddress = address;
      act(lane, warp.locate(address), call.core * LOCK_BITS + lockBitOf(offset * WORD_BYTES));
    }
    if (offsets.length === 0) return call.finish(events.now + options.issueCycles, 'compute');
    call.finish(memorySystem.accessScratchpad(call.core, offsets, takeTurns, events.now), 'scratchpad');
  }
}

function instruction(lane: Lane, handler: Collective, address: number, value: number): Operation {
  const operation = lane.together(handler, value);
  operation.address = address;
  return operation;
}
